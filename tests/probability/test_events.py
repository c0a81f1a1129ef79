"""Our methods on events that were made with OpenTURNS alone."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import optimize, special, stats
from support.events import ALL_METHODS, foreign_event
from support.formulas import solved

from ot_slope import FORM, FOSM, PEM, AnalysisError, MonteCarlo, StudyError

TINY = ot.JointDistribution([ot.Normal(1e-6, 1e-7), ot.Normal()])
HALF = ot.CorrelationMatrix([[1, 0.5], [0.5, 1]])


def assert_index(method, event, beta):
    if method is MonteCarlo:
        assert solved(method, event, samples=20_000).beta == approx(beta, abs=0.06)
    else:
        assert solved(method, event).beta == approx(beta, abs=1e-5)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize(
    ("operator", "beta"),
    [(ot.Less, -1.2), (ot.LessOrEqual, -1.2), (ot.Greater, 1.2), (ot.GreaterOrEqual, 1.2)],
)
def test_every_operator_with_a_threshold(method, operator, beta):
    assert_index(method, foreign_event("3*a + 4*b + 10", ot.Normal(2), operator, 16.0), beta)


@pytest.mark.parametrize(
    ("operator", "pf"),
    [
        (ot.Less, stats.poisson.cdf(1, 2)),
        (ot.LessOrEqual, stats.poisson.cdf(2, 2)),
        (ot.Greater, stats.poisson.sf(2, 2)),
        (ot.GreaterOrEqual, stats.poisson.sf(1, 2)),
        (ot.Equal, stats.poisson.pmf(2, 2)),
    ],
)
def test_a_discrete_variable_tells_strict_operators_from_the_others(operator, pf):
    event = foreign_event("a", ot.JointDistribution([ot.Poisson(2), ot.Normal()]), operator, 2.0)
    assert solved(MonteCarlo, event, samples=5000).pf == approx(pf, abs=0.025)
    assert solved(FORM, event).status == "skipped"


@pytest.mark.parametrize("method", [FOSM, PEM, FORM])
@pytest.mark.parametrize("function", ["a", ot.PythonFunction(2, 1, lambda x: [x[0]])])
def test_an_equality_has_no_index(method, function):
    event = foreign_event(function, ot.Normal(2), ot.Equal, 2.0)
    assert solved(method, event).status == "skipped"


@pytest.mark.parametrize(
    "function",
    [
        "1/a",
        "min(1/a, 1e9)",  # OpenTURNS cannot differentiate it, and falls back on differences
        ot.PythonFunction(2, 1, lambda x: [1 / x[0]]),
        ot.ParametricFunction(ot.PythonFunction(3, 1, lambda x: [x[2] / x[0]]), [2], [1.0]),
    ],
    ids=["symbolic", "symbolic with min", "python", "parametric"],
)
def test_tiny_units_with_or_without_a_gradient(function, capfd):
    event = foreign_event(function, TINY, ot.Greater, 1.2e6)
    assert_index(FOSM, event, 2)
    assert_index(FORM, event, 5 / 3)
    assert capfd.readouterr() == ("", "")


def test_a_given_gradient_is_used():
    function = ot.PythonFunction(2, 1, lambda x: [2 - x[0]], gradient=lambda x: [[-1], [0]])
    result = solved(FOSM, foreign_event(function, ot.Normal(2)))
    assert (result.beta, result.evaluations, result.gradient_evaluations) == (2, 1, 1)


@pytest.mark.parametrize("method", ALL_METHODS)
def test_nested_composite_vectors(method):
    vector = ot.RandomVector(ot.Normal(1))
    for formula in ("y + 1", "2 * y", "y - 3"):
        vector = ot.CompositeRandomVector(ot.SymbolicFunction("y", formula), vector)
    assert_index(method, ot.ThresholdEvent(vector, ot.Greater(), 1.0), 1)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize(
    "distribution",
    [
        ot.Normal([1, 2], [1, 2], HALF),
        ot.JointDistribution([ot.Normal(1, 1), ot.Normal(2, 2)], ot.NormalCopula(HALF)),
    ],
    ids=["multivariate", "copula"],
)
def test_correlated_normals(method, distribution):
    assert_index(method, foreign_event("a + b", distribution), 3 / np.sqrt(7))


def test_a_clayton_copula():
    distribution = ot.JointDistribution([ot.Normal()] * 2, ot.ClaytonCopula(2))

    def b_given(u1, u2):  # the copula's conditional quantile, in closed form
        p, q = special.ndtr(u1), special.ndtr(u2)
        return special.ndtri(((q ** (-2 / 3) - 1) / p**2 + 1) ** -0.5)

    u1 = np.linspace(-3, -0.8, 441)
    u2 = [optimize.brentq(lambda v, u=u: 3 + u + b_given(u, v), -8, 7) for u in u1]
    assert solved(FORM, foreign_event("3 + a + b", distribution)).beta == approx(
        np.hypot(u1, u2).min(), abs=1e-4
    )
    both_low = foreign_event("max(a, b)", distribution, ot.Less, -1.0)
    assert_index(MonteCarlo, both_low, -special.ndtri((2 / special.ndtr(-1) ** 2 - 1) ** -0.5))
    a, b = np.random.default_rng(0).standard_normal((2, 200_000))
    cornell = 3 / np.std(a + b_given(a, b))
    for method in (FOSM, PEM):
        result = solved(method, foreign_event("3 + a + b", distribution))
        assert result.beta == approx(cornell, abs=0.01)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize("constant", [ot.Dirac(1), ot.Normal(1, 0)], ids=["Dirac", "sd 0"])
def test_a_constant_among_the_variables(method, constant):
    function = ot.PythonFunction(2, 1, lambda x: [2 - x[0] - x[1]])
    assert_index(method, foreign_event(function, ot.JointDistribution([ot.Normal(), constant])), 1)


def test_a_variable_with_no_variance_suits_form_alone():
    event = foreign_event(ot.SymbolicFunction("a", "5 - a"), ot.Student(1.5, 0, 1))
    assert_index(FORM, event, -special.ndtri(stats.t.sf(5, 1.5)))
    assert solved(FOSM, event).status == solved(PEM, event).status == "skipped"


def test_where_a_formula_has_no_value_samples_are_undefined_and_not_safe():
    result = solved(MonteCarlo, foreign_event("sqrt(a + 3) + 1", ot.Normal(2)), samples=20_000)
    assert result.failures == result.special_samples["undefined"] == approx(27, abs=16)


def test_nan_from_a_python_function_is_not_safe():
    function = ot.PythonFunction(2, 1, lambda x: [np.nan if x[0] > 1 else 1.0])
    with pytest.raises(AnalysisError, match="safety margin is undefined in"):
        solved(MonteCarlo, foreign_event(function, ot.Normal(2)), samples=500)


def test_an_error_in_the_function_keeps_its_type():
    function = ot.PythonFunction(2, 1, lambda x: [{}["missing"]])
    with pytest.raises(KeyError):
        solved(MonteCarlo, foreign_event(function, ot.Normal(2)), samples=10)


def test_a_clipped_margin_fails_only_if_zero_does():
    assert_index(FORM, foreign_event("max(2 - a, 0)", ot.Normal(2), ot.LessOrEqual), 2)
    assert_index(FORM, foreign_event("max(-2 - a, 0)", ot.Normal(2), ot.LessOrEqual), -2)
    assert_index(FORM, foreign_event("min(a - 2, 0)", ot.Normal(2)), -2)
    with pytest.raises(AnalysisError, match="no design point"):
        solved(FORM, foreign_event("max(2 - a, 0)", ot.Normal(2)))


@pytest.mark.parametrize("method", ALL_METHODS)
def test_what_is_no_threshold_event_is_refused(method):
    plain = ot.RandomVector(ot.Normal(2))
    output = ot.CompositeRandomVector(ot.SymbolicFunction(["a", "b"], ["a"]), plain)
    union = ot.UnionEvent([ot.ThresholdEvent(output, ot.Less(), t) for t in (0.0, 1.0)])
    outputs = [] if method is FOSM else [output]  # it stands in for TaylorExpansionMoments
    for wrong in (plain, *outputs, union, ot.DomainEvent(output, ot.Interval(1, 2)), "g"):
        with pytest.raises(StudyError, match="ThresholdEvent"):
            method(wrong)
