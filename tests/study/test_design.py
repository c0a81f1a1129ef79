import pytest
from scipy.special import ndtr, ndtri
from support.study_tables import block_tables, formula_tables

from ot_slope import Study, StudyError


def study_of(states, analysis=None, written=1, **design):
    """Designs the fixed number t, among the standard normals x and y."""
    tables = formula_tables(states if isinstance(states, dict) else {"g": states}, "xy")
    tables["variables"]["t"] = written
    tables["analysis"] = {"methods": [], "samples": 20_000} | (analysis or {})
    target = {} if "target_pf" in design else {"target_beta": 2}
    return Study.from_dict(tables | {"design": {"vary": "t", "bounds": [0, 9]} | target | design})


def designed(*arguments, **keys):
    return study_of(*arguments, **keys).run().to_dict()["design"]


@pytest.mark.parametrize(
    ("method", "tolerance"),
    [("fosm", 1e-5), ("pem", 1e-5), ("form", 1e-5), ("sorm", 1e-3)]
    + [(sampler, 0.08) for sampler in ("mc", "lhs", "is", "subset")],  # four standard errors
)
def test_every_method_finds_the_value(method, tolerance):
    design = designed("t - 0.6*x - 0.8*y", method=method, analysis={"samples": 20_000})
    assert design["value"] == pytest.approx(2, abs=tolerance)


def test_a_target_pf():
    assert designed("t - x", target_pf=1e-7)["value"] == pytest.approx(-ndtri(1e-7), abs=1e-4)


def test_the_factor_and_the_partial_factors_of_a_random_input():
    # (m − 35) / √(10² + 17²) = 3, and each design value lies β·sd²/√389 from its mean.
    mean = 35 + 3 * 389**0.5
    design = designed(
        "t - 35 - 17*x", written={"mean": 40, "sd": 10}, bounds=[40, 120], target_beta=3
    )
    assert design["factor"] == pytest.approx(mean / 40, rel=1e-5)
    assert design["partial_factors"]["t"] == pytest.approx(1 - 300 / 389**0.5 / mean, rel=1e-4)


def test_it_takes_the_system_else_the_weakest_unless_one_is_named():
    states = {"a": "t - x", "b": "t - 1 - y"}
    value = designed(states, {"system": "series"})["value"]
    assert ndtr(value) * ndtr(value - 1) == pytest.approx(ndtr(2), abs=1e-6)
    assert designed(states)["value"] == pytest.approx(3, abs=1e-4)
    assert designed(states, limit_state="a")["value"] == pytest.approx(2, abs=1e-4)


def test_of_several_solutions_it_takes_the_nearest_and_names_the_others():
    result = study_of("2 + (t-1.5)*(t-4)*(t-7.5)/20 - x", written=5).run()
    design = result.to_dict()["design"]
    assert [design["value"], *design["other_values"]] == pytest.approx([4, 1.5, 7.5], abs=1e-4)
    assert "design: t also reaches the target at 1.5, 7.5" in result.warnings


@pytest.mark.parametrize(
    ("margin", "keys", "words"),
    [
        ("t - x", {"bounds": [0, 1]}, "falls short, the nearest being 1"),
        ("t - x", {"bounds": [3, 4]}, "exceeds it, the nearest being 3"),
        ("2 + atan(1e14*(t-4.3)) - x", {}, "jumps past 2 where t is 4.3"),
        ("t - x", {"method": "mc", "target_beta": 3.7}, "samples"),
        ("t - x", {"method": "mc", "target_beta": 4.5}, "samples"),
        ("t - x", {"method": "mc", "target_beta": 8, "bounds": [6, 7]}, "too few samples"),
    ],
)
def test_no_solution_gives_a_reason_and_no_number(margin, keys, words):
    result = study_of(margin, **keys).run()
    design = result.to_dict()["design"]
    assert (design["status"], design["value"]) == ("no solution", None)
    assert words in design["message"] and f"design: {design['message']}" in result.warnings


def test_a_method_that_fails_where_the_target_lies_fails_the_run():
    result = study_of("t - x + 0*sqrt((t-1.2)*(t-3))").run()
    design = result.to_dict()["design"]
    assert design["status"] == "failed" and "values that have no β" in design["message"]
    assert not result.ok


@pytest.mark.parametrize(
    ("vary", "bounds", "value"),
    [("anchor.force", [0, 250], 135.989), ("anchor.force", [-3000, 5000], 135.989)],
)
def test_an_anchor_is_found_among_impossible_and_overwhelming_forces(vary, bounds, value):
    tables = block_tables(
        cohesion={"mean": 10, "sd": 2},
        friction={"mean": 39, "sd": 6},
        anchor={"force": 50, "plunge": 10},
    )
    tables["design"] = {"vary": vary, "bounds": bounds, "target_beta": 3}
    found = Study.from_dict(tables, {"analysis.methods": []}).run().to_dict()["design"]
    assert found["value"] == pytest.approx(value, abs=0.01)  # by an independent calculation


def test_a_scatter_is_designed_from_none_at_all():
    design = designed("3 - t", written={"mean": 0, "sd": 1}, vary="t.sd", bounds=[0, 16])
    assert (design["value"], design["factor"]) == pytest.approx((1.5, 1.5), abs=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"bounds": [2, 1]}, "lower value and then a higher"),
        ({"target_pf": 0.1, "target_beta": 1}, "either target_beta or target_pf"),
        ({"target_pf": 1}, "target_pf"),
        ({"method": "forn"}, "did you mean 'form'"),
        ({"method": "sobol"}, "gives no β"),
        ({"method": "pem", "analysis": {"system": "series"}}, "no β for a system"),
        ({"limit_state": "h"}, "there is no 'h'"),
        ({"vary": "nothing"}, "design: with nothing at 0"),
        ({"vary": "x.spread"}, "design: .*no such key"),
    ],
)
def test_bad_input_is_refused_before_any_run(keys, words):
    with pytest.raises(StudyError, match=words):
        study_of("t - x", **keys)
