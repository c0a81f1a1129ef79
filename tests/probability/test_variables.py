import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support.events import ALL_METHODS, block_state
from support.formulas import STANDARD, formula_state, solved, standard_normals
from support.models import BLOCK

from ot_slope import FOSM, Study, StudyError


def lognormal(cov):
    return {"dist": "lognormal", "mean": 10, "cov": cov}


def pair(a, b, rho):
    return formula_state("a - b", {"a": a, "b": b}, [("a", "b", rho)]).joint


@pytest.mark.parametrize(
    ("first", "second", "rho"), [(0.3, 0.3, -0.5), (1, 1, -0.4), (0.8, 0.1, -0.6), (2, 0.5, 0.7)]
)
def test_nataf_matches_the_closed_form_for_lognormals(first, second, rho):
    joint = pair(lognormal(first), lognormal(second), rho)
    exact = np.log1p(rho * first * second) / np.sqrt(np.log1p(first**2) * np.log1p(second**2))
    assert joint.distribution.getCopula().getParameter()[0] == approx(exact)
    assert joint.pearson[0, 1] == approx(rho)


def test_nataf_matches_the_closed_form_for_uniforms():
    uniform = {"dist": "uniform", "min": 0, "max": 1}
    assert pair(uniform, uniform, 0.6).score_correlation[0, 1] == approx(2 * np.sin(np.pi / 10))


def test_samples_have_the_pearson_correlation_written():
    joint = pair({"dist": "exponential", "mean": 2}, {"mean": 1, "sd": 2, "min": 0}, -0.6)
    u = np.random.default_rng(0).standard_normal((40_000, 2))
    x = joint.to_physical(u)
    assert np.corrcoef(x.T)[0, 1] == approx(-0.6, abs=0.01)
    assert joint.to_standard(x[:20]) == approx(u[:20], abs=1e-7)


def test_a_correlation_out_of_reach_is_refused_with_the_range():
    # Two lognormals with a coefficient of variation of 1 reach exp(−ln 2) − 1.
    with pytest.raises(StudyError, match=r"-0\.500 to 1\.000"):
        pair(lognormal(1), lognormal(1), -0.6)


def test_correlations_that_contradict_each_other_are_refused():
    pairs = [("x1", "x2", 0.9), ("x1", "x3", 0.9), ("x2", "x3", -0.9)]
    with pytest.raises(StudyError, match="positive definite"):
        formula_state("x1 + x2 + x3", standard_normals(3), pairs)


def test_a_name_used_twice_is_one_variable():
    model = BLOCK | {"dip": "angle", "friction": "angle", "cohesion": 10}
    study = Study.from_dict({"variables": {"angle": {"mean": 35, "sd": 3}}, "model": model})
    function = study.limit_states["sliding"].function
    assert list(function.getInputDescription()) == ["angle"]
    # With the dip equal to the friction angle, only cohesion is left in the margin.
    assert function([31.0])[0] == approx(109.6)
    assert function.gradient([31.0])[0, 0] == approx(0, abs=1e-10)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize("fixed", [{"mean": 2, "sd": 0}, lognormal(0) | {"mean": 2}])
def test_no_scatter_is_a_fixed_number(method, fixed):
    result = solved(method, formula_state("r - x", {"r": fixed, "x": STANDARD}).event)
    assert result.beta == approx(2, abs=0.03 if result.pf_interval else 1e-6)
    assert result.importance == {"x": 1}


def test_moment_methods_use_the_moments_after_truncation():
    state = formula_state("x", {"x": {"mean": 10, "sd": 5, "min": 0}})
    assert solved(FOSM, state.event).beta == approx(10.276 / 4.708, abs=1e-3)


def test_no_random_variable_means_no_event():
    with pytest.raises(StudyError, match="no random variable"):
        _ = block_state(cohesion=10, friction=39).event


def test_an_openturns_distribution_without_a_variance_is_refused():
    with pytest.raises(StudyError, match=r"variables\.k.*tails are too heavy"):
        Study.from_function(lambda k: 1 - k, {"k": ot.Frechet(0.1, 1.8)})
