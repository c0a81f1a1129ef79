"""The one figure to quote, on margins whose Pf is known."""

import re

import pytest
from pytest import approx
from scipy.stats import norm
from support.runs import result_of
from support.study_tables import block_tables, formula_tables

from ot_slope import Study, StudyError, load
from ot_slope.errors import AnalysisError
from ot_slope.methods.sampling.importance import ImportanceSampling

XY = ("x", "y")


def run(states, names=("x",), cases=None, **analysis):
    tables = formula_tables(states, names) | {"cases": cases or {}}
    return Study.from_dict(tables, {f"analysis.{k}": v for k, v in analysis.items()}).run()


@pytest.mark.parametrize(
    ("methods", "margin", "target", "meets"),
    [
        (["mc"], "2 - x", 1.5, True),
        (["mc"], "2 - x", 2.5, False),
        (["mc"], "2 - x", 2.0, None),  # the interval straddles it
        (["mc"], "9 - x", 2.9, True),  # no failure in 2,000 bounds β by 2.97
        (["mc"], "9 - x", 3.0, None),
        (["mc"], "x - 9", 0.0, False),
        (["form"], "2 - x", 1.99, True),
        (["form"], "2 - x", 2.01, False),
        (["fosm", "pem"], "2 - x", 1.0, None),
        (["fosm"], "2 - x", 3.0, None),
        (["fosm", "mc"], "9 - x", 4.0, None),  # FOSM's 9 has no witness
        ([], "2 - x", 1.0, None),
    ],
)
def test_the_verdict(methods, margin, target, meets):
    for goal in ({"target_beta": target}, {"target_pf": norm.sf(target)}):
        assert run({"g": margin}, methods=methods, **goal).summary["meets_target"] is meets


def test_moments_alone_are_unchecked_and_a_bound_has_no_beta():
    moments, bound = (run({"g": "9 - x"}, methods=own) for own in (["fosm"], ["fosm", "mc"]))
    assert moments.beta == approx(9) and "unchecked" in moments.summary["basis"]
    assert "Pf < 1e-12" in repr(moments) and moments.pf == approx(norm.sf(9), rel=1e-6)
    assert (bound.beta, bound.pf) == (None, 0)
    assert bound.summary["pf_interval"] == approx([0, 1 - 0.05 ** (1 / 2000)])


def test_a_small_pf_is_checked_by_importance_sampling():
    """Two design points at 5, so twice FORM's Pf."""
    result = run({"g": "5 - abs(x)"})
    state = result.to_dict()["limit_states"]["g"]
    assert (
        result.pf == approx(2 * norm.sf(5), rel=0.15)
        and "run as a check" in result.summary["basis"]
    )
    assert list(state["methods"]) == ["fosm", "pem", "mc", "form"]
    assert "add the method" not in state["comparison"]["note"]
    assert run({"g": "5 - abs(x)"}, methods=["mc", "form"]).beta == approx(5)


def test_a_limit_state_that_cannot_fail_does_not_keep_another_from_its_check():
    assert "run as a check" in run({"g": "5 - x", "held": "1 + 0 * x"}).summary["basis"]


BOWL = "5.1 - x - 0.09 * (y*y + z*z + w*w)"  # FORM gives 5.1, and quadrature 4.61


@pytest.mark.parametrize("states", [{"b": BOWL}, {"a": "5 - x", "b": BOWL}])
def test_forms_error_passes_no_target_even_where_another_limit_state_seems_to_govern(states):
    for seed in range(3):
        summary = run(states, (*XY, "z", "w"), samples=50_000, seed=seed, target_beta=4.8).summary
        assert summary["limit_state"] == "b" and summary["meets_target"] is not True


def test_a_design_point_in_doubt_meets_no_target():
    two = run({"g": "3.2 - abs(x)"}, methods=["form"], target_beta=3.1).summary  # truly 2.99
    curved = run(
        {"g": "4.5 - x - 0.1 * y*y"}, XY, methods=["form", "sorm"], target_beta=4.4
    ).summary
    assert two["meets_target"] is curved["meets_target"] is None and "SORM gives" in curved["basis"]


def test_a_design_warns_where_the_figure_to_quote_misses_its_target():
    tables = formula_tables({"g": "x"})
    tables |= {
        "variables": {"x": {"mean": 2, "sd": 1, "mean_cov": 0.25}},
        "analysis": {"methods": ["form"]},
    }
    result = Study.from_dict(
        tables | {"design": {"vary": "x", "bounds": [1, 5], "target_beta": 3}}
    ).run()
    beta = norm.isf(norm.sf([2.25, 3.75]).mean())
    assert f"g has β {beta:.2f}, which misses the target" in result.warnings[0]


def test_a_check_that_fails_is_a_warning(monkeypatch):
    def fail(self):
        raise AnalysisError("no luck")

    monkeypatch.setattr(ImportanceSampling, "_solve", fail)
    result = run({"g": "5 - x"})
    assert result.ok and result.beta == approx(5) and "By FORM" in result.summary["basis"]
    assert result.warnings == ["g: the check by importance sampling failed: no luck"]


def test_modes_that_each_meet_the_target_warn_if_their_sum_does_not():
    states, analysis = {"a": "3.1 - x", "b": "3.05 - y"}, {"methods": ["form"], "target_beta": 3}
    alone = run(states, XY, **analysis)
    assert (alone.summary["limit_state"], alone.summary["meets_target"]) == ("b", True)
    assert alone.summary["pf_sum"] == approx(norm.sf([3.1, 3.05]).sum(), rel=1e-3)
    assert "each taken alone" in alone.summary["basis"] and "misses the target" in alone.warnings[0]
    together = run(states, XY, system="series", **analysis)
    assert (together.summary["limit_state"], together.summary["meets_target"]) == ("system", False)


def test_a_limit_state_with_no_figure_is_named_and_bars_a_pass():
    summary = run({"a": "2 - x", "b": "sqrt(x)"}, methods=["mc"], target_beta=1).summary
    assert summary["meets_target"] is None and "No method gave a Pf for b" in summary["basis"]


def test_the_governing_case_is_the_one_that_fails_its_own_target():
    cases = {"weak": {"x.mean": 1}, "strict": {"analysis.target_beta": 3.5}}
    result = run({"g": "3 - x"}, cases=cases, methods=["form"], target_beta=1.5)
    assert result.summary["governing_case"] == "strict" and result.summary["meets_target"]
    assert re.match(
        r"Case strict, with β .*, fails the target of β 3.50", repr(result).splitlines()[-2]
    )
    assert run({"g": "3 - x"}, cases={"weak": cases["weak"]}).summary["governing_case"] == "weak"


def test_with_uncertain_means_it_is_the_mean_pf():
    tables = formula_tables({"g": "x"}) | {
        "variables": {"x": {"mean": 2, "sd": 1, "mean_cov": 0.25}}
    }
    result = Study.from_dict(tables, {"analysis.methods": ["form"]}).run()
    assert result.pf == approx(norm.sf([1.5, 2.5]).mean(), rel=1e-3)


def test_methods_asked_for_with_nothing_random_are_a_warning():
    tables = block_tables(cohesion=10, friction=39)
    assert not Study.from_dict(tables).run().warnings
    result = Study.from_dict(tables, {"analysis.methods": ["form"]}).run()
    assert "no input is random" in result.warnings[0] and (result.beta, result.pf) == (None, None)


def test_two_targets_are_refused():
    with pytest.raises(StudyError, match="analysis: give target_beta or target_pf, not both"):
        run({"g": "2 - x"}, target_beta=3, target_pf=0.001)


def test_a_key_block_is_quoted_as_if_present():
    result = result_of("mine-slope-scalar")
    block = result.to_dict()["details"]["blocks"][result.summary["limit_state"]]
    assert (
        f"P(B), {block['p_b_sampled']:.3g} per m³, is not multiplied in" in result.summary["basis"]
    )


def test_a_governing_deflection_has_the_ultimate_limit_state_beside_it():
    changes = {"wall.max_deflection": 0.001, "analysis.methods": ["fosm"]}
    summary = load("braced-wall", changes).run().summary
    assert summary["limit_state"] == "deflection" and "serviceability" in summary["basis"]
    assert "least reliable ultimate one is" in summary["basis"]


@pytest.mark.parametrize("count", [1, 2])
def test_finite_element_points_are_left_out_of_a_system_with_surfaces(count):
    clay = {"name": "clay", "unit_weight": 19, "friction": 0, "youngs_modulus": 3e4, "poisson": 0.3}
    model = {
        "type": "fem",
        "ground": [[0, 0], [20, 0], [40, 10], [70, 10]],
        "base": -10,
        "mesh_size": 5,
        "layers": [clay | {"cohesion": {"mean": 55, "sd": 6}}],
        "points": [{"name": "deep", "at": [60, -9]}],
        "surfaces": [{"name": f"s{i}", "centre": [26, 19], "radius": 23 + i} for i in range(count)],
    }
    result = Study.from_dict(
        {"model": model, "analysis": {"methods": ["form"], "system": "series"}}
    ).run()
    betas = {row["limit_state"]: row["beta"] for row in result.records()}
    assert betas["system"] == approx(betas["deep"]) and betas["deep"] < betas["s0"] - 1
    assert result.beta == approx(min(betas[f"s{i}"] for i in range(count)), abs=1e-3)
    assert "Points are left out" in result.summary["basis"]


def test_the_basis_names_the_period_and_converts_nothing():
    def basis(x, **report):
        tables = formula_tables({"g": "5 - x"}) | {"variables": {"x": x}, "report": report}
        return Study.from_dict(tables, {"analysis.methods": ["form"]}).run().summary["basis"]

    normal = {"mean": 2, "sd": 1}
    yearly = {"dist": "table", "values": [2, 3], "return_periods": [1, 100]}
    assert "the period that the loads' distributions describe" in basis(normal)
    assert "is for the reference period, 50 years" in basis(normal, reference_period="50 years")
    both = basis(yearly, reference_period="50 years")
    assert "is per year" in both and "not converted to the reference period, 50 years" in both


def test_a_design_stands_beside_the_summary_and_does_not_pass_for_it():
    def summary(high):
        design = {"vary": "x.mean", "bounds": [-high, 0], "target_beta": 3}
        result = Study.from_dict(formula_tables({"g": "2 - x"}) | {"design": design}).run()
        return " ".join(repr(result).split("Summary")[1].split())

    assert "as entered, not as designed. The design: x, mean = -1 gives β 3.00" in summary(2)
    assert "The design has no solution" in summary(0.5)


def test_a_limit_state_that_cannot_fail_is_skipped_beside_one_that_can_and_still_checked():
    states = {"near": "4.5 - x", "never": "2 + atan(y)"}
    result = run(states, XY, target_beta=4, samples=20_000)
    form = result.to_dict()["limit_states"]["never"]["methods"]["form"]
    assert result.ok and form["status"] == "skipped" and "keeps its sign" in form["message"]
    # Monte Carlo's own bound, β 3.6, could not meet this target.
    assert result.summary["meets_target"] is True
    assert not run({"never": states["never"]}, XY).ok


def test_the_table_does_not_say_that_a_bound_agrees():
    printed = repr(run({"g": "5 - x"}, cases={"same": {"x.sd": 1}}, methods=["mc", "form"]))
    rows = printed.split("The cases side by side")[1].split("Summary")[0]
    assert "Agree" in rows and "yes" not in rows


@pytest.mark.parametrize(
    ("means", "meets"), [((0.5, 0.8), True), ((2, 3), False), ((0.5, None), None)]
)
def test_the_base_case_gives_the_verdict_of_every_case(means, meets):
    changes = [{"x.mean": mean} if mean else {"analysis.methods": ["fosm"]} for mean in means]
    cases = dict(zip("ab", changes, strict=True))
    result = run({"g": "4 - x"}, cases=cases, methods=["form"], target_beta=3)
    assert result.summary["meets_target"] and result.summary["every_case_meets_target"] is meets
    assert ("Also failed: a." in repr(result)) == (meets is False)


def test_a_design_says_that_it_leaves_the_other_cases_out():
    design = {"vary": "x.mean", "bounds": [-2, 0], "target_beta": 3}
    tables = formula_tables({"g": "2 - x"}) | {"design": design, "cases": {"wide": {"x.sd": 2}}}
    assert "for the base case alone" in " ".join(repr(Study.from_dict(tables).run()).split())
