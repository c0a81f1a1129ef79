"""The model factor, few tests, and the characteristic values that follow from them."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ot_slope import Study, StudyError

FACTOR = {"dist": "lognormal", "mean": 0.9, "cov": 0.15}


def run(model, variables=(), correlation=(), **analysis):
    tables = {"model": model, "variables": dict(variables), "correlation": list(correlation)}
    return Study.from_dict(tables | {"analysis": {"methods": ["form"]} | analysis}).run().to_dict()


def formula(resistance, load):
    return {"type": "formula", "limit_states": {"g": {"resistance": resistance, "load": load}}}


def form(result):
    return next(iter(result["limit_states"].values()))["methods"]["form"]


@pytest.mark.parametrize("each_sample", [False, True])
def test_the_whole_slope_carries_the_model_factor(each_sample):
    # Without friction the least factor of safety is a constant times two lognormal variables.
    clay = {"name": "clay", "unit_weight": 18, "friction": 0}
    clay["cohesion"] = {"dist": "lognormal", "mean": 40, "cov": 0.2}
    model = {"type": "slope", "method": "bishop", "base": -4, "layers": [clay], "slices": 20}
    model["ground"] = [[0, 0], [20, 0], [32, 6], [60, 6]]
    model["surfaces"] = [{"name": "s", "search": "circle", "each_sample": each_sample}]
    plain = run(model, methods=[])["limit_states"]["s"]["factor_of_safety"]
    found = run(model, model_factor=FACTOR, samples=25_000)["limit_states"]["s"]
    variance = np.log1p(0.2**2) + np.log1p(0.15**2)
    beta = (np.log(0.9 * plain) - variance / 2) / variance**0.5
    assert found["factor_of_safety"] == approx(0.9 * plain)
    assert found["methods"]["form"]["beta"] == approx(beta, abs=0.01)
    assert found["whole_slope"]["beta"] == approx(beta, abs=0.06)


def test_the_drawing_says_that_it_leaves_out_the_model_factor(tmp_path):
    block = {"type": "block", "weight": 100, "dip": 20, "length": 1, "cohesion": 0, "friction": 30}
    Study.from_dict({"model": block, "analysis": {"model_factor": 0.5}}).run().save(tmp_path)
    assert "leaves out the model factor" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_users_function_is_not_handed_the_model_factor():
    study = Study.from_function(lambda r: (r, 4.0), {"r": 5.0}, analysis={"model_factor": FACTOR})
    sd = np.log1p(0.15**2) ** 0.5
    assert form(study.run().to_dict())["beta"] == approx(
        np.log(0.9 * 5 / 4) / sd - sd / 2, abs=1e-3
    )


@pytest.mark.parametrize("dist", ["normal", "lognormal"])
@pytest.mark.parametrize("tests", [2, 5])
def test_few_tests_give_students_tail(dist, tests):
    spec = {"dist": dist, "mean": 60, "sd": 9, "tests": tests}
    result = run(formula("r", "35"), {"r": spec}, methods=["form", "fosm"])
    scale = np.log1p(0.15**2) ** 0.5
    score = 25 / 9 if dist == "normal" else np.log(60 / 35) / scale - scale / 2
    widening = (1 + 1 / tests) ** 0.5
    assert form(result)["pf"] == approx(stats.t.sf(score / widening, tests - 1), rel=1e-3)
    assert result["limit_states"]["g"]["methods"]["fosm"]["beta"] == approx(25 / 9 / widening)
    assert "heavy tails" in str(result["warnings"])


def test_few_tests_may_be_truncated_and_correlated():
    spec, below = {"mean": 10, "sd": 4, "tests": 4, "min": 0}, stats.t(3, 10, 4 * 1.25**0.5).cdf
    found = form(run(formula("r", "2"), {"r": spec}))
    assert found["pf"] == approx((below(2) - below(0)) / (1 - below(0)), rel=1e-3)
    pair = {"a": {"mean": 10, "sd": 1, "tests": 3}, "b": {"mean": 5, "sd": 1, "tests": 3}}
    result = run(formula("a", "b"), pair, [{"between": ["a", "b"], "rho": 0.5}], methods=["fosm"])
    assert result["limit_states"]["g"]["methods"]["fosm"]["beta"] == approx(5 / (4 / 3) ** 0.5)


@pytest.mark.parametrize("dip", [25, 38])
def test_a_friction_angle_is_factored_by_its_tangent_whether_or_not_it_fails_at_the_means(dip):
    block = {"type": "block", "weight": 100, "dip": dip, "length": 1, "cohesion": 0}
    found = form(run(block | {"friction": {"mean": 35, "sd": 3}}))
    characteristic = stats.norm.ppf(0.05, 35, 3)
    assert found["characteristic_values"] == approx({"friction": characteristic})
    tangents = np.tan(np.radians([characteristic, dip]))
    assert found["code_factors"]["friction"] == approx(tangents[0] / tangents[1], rel=1e-4)


def test_the_side_follows_a_variables_effect_and_not_where_a_correlation_drags_it():
    pair = {"r": {"mean": 10, "sd": 2}, "s": {"mean": 4, "sd": 0.5}, "idle": {"mean": 1, "sd": 1}}
    found = form(run(formula("r", "s"), pair, [{"between": ["r", "s"], "rho": 0.8}]))
    assert found["design_point"]["s"] < 4
    assert found["characteristic_values"] == approx({"r": 6.710, "s": 4.822}, abs=1e-3)


def test_refusals():
    with pytest.raises(StudyError, match="bare safety margin"):
        run({"type": "formula", "limit_states": {"g": "r - 1"}}, {"r": 2}, model_factor=0.9)
    for more, said in (
        ({"mean_cov": 0.1}, "tests or mean_cov"),
        ({"dist": "gamma"}, "takes no tests"),
    ):
        with pytest.raises(StudyError, match=said):
            run(formula("r", "1"), {"r": {"mean": 3, "sd": 1, "tests": 5} | more})
