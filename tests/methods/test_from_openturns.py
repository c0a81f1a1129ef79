"""The methods that OpenTURNS runs whole."""

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.stats import norm
from support.study_tables import block_tables, formula_tables

from ot_slope import Study
from ot_slope.methods import FROM_OPENTURNS

NAMES = [method.name for method in FROM_OPENTURNS]
XY = ("x", "y")


def state_of(tables, methods, **analysis):
    tables = tables | {"analysis": {"methods": methods, "samples": 5000} | analysis}
    result = Study.from_dict(tables).run()
    return next(iter(result.to_dict()["limit_states"].values())), result


def found(tables, name, **analysis):
    return state_of(tables, [name], **analysis)[0]["methods"][name]


@pytest.mark.parametrize("beta", [2, -1])
@pytest.mark.parametrize("name", NAMES)
def test_a_plane_of_correlated_variables_in_large_units(name, beta):
    tables = formula_tables({"g": f"1e9 * ({beta} - (x + y) / sqrt(3))"}, XY)
    result = found(tables | {"correlation": [{"between": list(XY), "rho": 0.5}]}, name)
    assert result["beta"] == approx(beta, abs=0.12 if "pf_interval" in result else 0.03)
    assert 0 < result["evaluations"] <= 5000


@pytest.mark.parametrize(
    "name", ["ot-form", "ot-sorm", "directional", "line", "cross-entropy", "kriging"]
)
def test_the_anchored_block_whose_pf_is_6e_8_by_quadrature(name):
    tables = block_tables(anchor={"force": 60, "plunge": 10})
    assert found(tables, name, samples=10_000)["beta"] == approx(5.293, abs=0.05)


def test_taylor_takes_the_second_order_mean():
    assert found(formula_tables({"g": "3 - x + y*y"}, XY), "ot-taylor")["beta"] == approx(4)


@pytest.mark.parametrize("name", ["ot-mc", "directional", "cross-entropy", "chaos"])
def test_the_seed_alone_decides_and_the_generator_is_left_as_it_was(name):
    tables, pfs = formula_tables({"g": "2 - x - sin(y)"}, XY), []
    for own, seed in enumerate((1, 1, 2)):
        ot.RandomGenerator.SetSeed(own)
        expected = ot.RandomGenerator.Generate()
        ot.RandomGenerator.SetSeed(own)
        pfs.append(found(tables, name, seed=seed, samples=2000, budget=40)["pf"])
        assert ot.RandomGenerator.Generate() == expected
    assert pfs[0] == pfs[1] != pfs[2]


def test_kriging_finds_both_sides_within_its_budget():
    calls = []

    def margin(x, y):
        calls.append(x)
        return 9 - x * x + 0 * y

    variables = {name: {"mean": 0, "sd": 1} for name in XY}
    study = Study.from_function(margin, variables, analysis={"methods": ["kriging"], "budget": 60})
    calls.clear()
    result = study.run()
    assert result.pf == approx(2 * norm.sf(3), rel=0.1) and not result.warnings
    assert result.records()[0]["evaluations"] <= len(calls) <= 60 + 1  # and one at the means


def test_chaos_gives_ishigamis_indices():
    tables = formula_tables({"g": "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)"})
    tables["variables"] = {name: {"dist": "uniform", "min": -np.pi, "max": np.pi} for name in "abc"}
    result = found(tables, "chaos")
    assert result["first_order"] == approx({"a": 0.3139, "b": 0.4424, "c": 0}, abs=0.005)
    assert result["total_order"]["c"] == approx(0.2437, abs=0.005)


def test_a_poor_surrogate_says_so_and_is_neither_the_reference_nor_a_pass():
    tables = formula_tables({"g": "2.5 - x + sin(9 * y)"}, XY)
    state, result = state_of(tables, ["fosm", "chaos"], budget=30)
    assert state["methods"]["chaos"]["surrogate_error"] > 0.1 and "is poor" in result.warnings[0]
    assert state["comparison"]["reference"] == "fosm"
    assert state_of(tables, ["chaos"], budget=30, target_beta=0)[1].summary["meets_target"] is None


def test_krigings_error_is_not_measured_where_it_was_fitted():
    tables = formula_tables({"g": "1 - x + 0.5 * sin(20 * y)"}, XY)
    assert found(tables, "kriging", budget=80)["surrogate_error"] > 0.1


def test_a_good_surrogate_is_preferred_to_moments():
    state, result = state_of(formula_tables({"g": "20 - exp(x)"}), ["fosm", "kriging"])
    assert state["comparison"]["reference"] == "kriging" and result.beta == approx(
        np.log(20), abs=0.03
    )


def test_what_openturns_raises_is_one_line(capfd):
    result = found(formula_tables({"g": "3 - x * y"}, XY), "ot-form")
    assert result["status"] == "failed" and result["message"].startswith("OpenTURNS gave no result")
    assert "\n" not in result["message"] and capfd.readouterr() == ("", "")


def test_an_undefined_margin_is_not_safe():
    assert found(formula_tables({"g": "sqrt(x)"}), "ot-mc")["status"] == "failed"
    assert found(formula_tables({"g": "1 + sqrt(x + 2.6)"}), "ot-mc")["pf"] == approx(
        norm.sf(2.6), rel=0.6
    )


@pytest.mark.parametrize("name", ["kriging", "chaos"])
def test_a_fit_that_is_far_steeper_than_the_margin_does_not_pass_for_close(name):
    result = found(formula_tables({"g": "exp(3 * (4 - x)) - 1"}, XY), name, budget=60)
    assert abs(result["beta"] - 4) < 0.1 or result["surrogate_error"] > 0.1


@pytest.mark.parametrize("beta", [1, 4, 7])
@pytest.mark.parametrize("name", ["line", "cross-entropy"])
def test_a_plane_at_a_round_distance(name, beta):
    result = found(formula_tables({"g": f"{beta} - x"}, XY), name, samples=40_000)
    assert result["pf"] == approx(norm.sf(beta), rel=0.002 if name == "line" else 0.06)


def test_directions_from_a_point_on_the_limit_state_surface():
    assert found(formula_tables({"g": "x + y"}, XY), "directional")["pf"] == approx(0.5, abs=0.05)


def test_a_sampler_of_one_mode_does_not_overrule_form_with_two():
    tables = formula_tables({"g": "min(4 - x, 5 * (3.5 + y))"}, XY)
    state, result = state_of(tables, ["form", "line"], samples=20_000)
    assert state["methods"]["line"]["beta"] > 3.8 and state["comparison"]["reference"] == "form"
    assert result.pf == approx(norm.sf(3.5), rel=0.01)
