import numpy as np
import pytest
from pytest import approx
from support.formulas import formula_study
from support.rock import mine, pole, run

FRICTION = {"mean": 40, "sd": 10}


def bolts(sets, beta, plunge=10, friction=FRICTION):
    model = mine(sets, friction=friction, bolts={"plunge": plunge, "target_beta": beta})
    (state,) = run(model | {"kinematics": "scalar"}, "fosm")["limit_states"].values()
    return state["details"]["bolts"]


def bolted_beta(sets, force, plunge, friction):
    """FORM on the bolted block's equilibrium, written out."""
    theta, bolt = "theta * pi / 180", f"(theta + {plunge}) * pi / 180"
    if sets == "123":
        angle, normal = {"mean": 35, "sd": 17}, f"cos({theta}) + {force} * sin({bolt})"
    else:
        inward = np.array([pole(67, 10), -pole(88, 330)])
        along = np.cross(*inward)
        slope = np.arcsin(abs(along[2]) / np.linalg.norm(along))
        k = np.linalg.solve(inward @ inward.T, inward[:, 2]).sum()
        angle = {"mean": float(np.degrees(slope)), "sd": 20}
        normal = f"{k} * (1 + {force} * sin({bolt}) / {np.cos(slope)})"
    margin = f"({normal}) * tan(phi * pi / 180) + {force} * cos({bolt}) - sin({theta})"
    study = formula_study(margin, {"phi": friction, "theta": angle}, methods=["form"])
    return study.run().records()[0]["beta"]


@pytest.mark.parametrize(
    ("sets", "plunge", "friction"),
    [
        ("123", 10, FRICTION),
        ("123", -15, {"dist": "lognormal", "mean": 35, "cov": 0.15}),
        ("123", -80, FRICTION),
        ("345", 0, {"mean": 40, "sd": 5}),
    ],
)
def test_the_forces_reach_the_stated_betas_by_form(sets, plunge, friction):
    found = bolts(sets, 2.3, plunge, friction)
    assert bolted_beta(sets, found["direct_force_ratio"], plunge, friction) == approx(2.3, abs=2e-3)
    by_rule = bolted_beta(sets, found["force_ratio"], plunge, friction)
    assert found["beta_with_force"] == approx(by_rule, abs=2e-3)


def test_a_block_that_is_safe_enough_needs_no_force():
    found = bolts("234", 1.0)
    assert (found["force_ratio"], found["direct_force_ratio"]) == (0, 0)
    assert found["beta_with_force"] == approx(2.2394, abs=0.005)


def test_a_bolt_that_cannot_hold_the_block_gets_no_force():
    assert bolts("123", 3.0, plunge=85)["direct_force_ratio"] is None


def test_the_rule_asks_no_force_of_a_safe_block_even_with_an_upward_bolt():
    assert bolts("234", 0.5, plunge=-60)["force_ratio"] == 0
