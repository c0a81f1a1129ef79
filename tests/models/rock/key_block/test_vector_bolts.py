"""Bolts where every sample finds its own mode, against a plain simulation written apart."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support.rock import mine, oriented, pole
from support.surveys import fisher_poles

from ot_slope import Study, load


def model_of(planes, k, beta, **more):
    sets = [
        oriented(*p, name=n, frequency=1, fisher_k=k) for n, p in zip("ABC", planes, strict=True)
    ]
    model = mine(sets=sets, face=oriented(75, 180), friction={"mean": 38, "sd": 4})
    return model | {"bolts": {"plunge": 10, "target_beta": beta}} | more


def designed(model, **tables):
    result = Study.from_dict({"model": model, "analysis": {"methods": []}} | tables).run().to_dict()
    (block,), (state,) = result["details"]["blocks"].values(), result["limit_states"].values()
    return block, state["details"].get("bolts"), result["warnings"]


def simulated_beta(model, trend, ratio, count=150_000):
    """Of all motions along a joint or an edge that enter no joint, the block takes the fastest."""
    sets = [(s["dip_direction"], s["dip"], s["fisher_k"], count) for s in model["sets"]]
    normals = fisher_poles(sets, 1)[0].reshape(3, count, 3).transpose(1, 0, 2)
    inward = normals * np.sign(np.linalg.inv(normals).mT @ pole(**model["face"]))[..., None]
    force = ratio * pole(90 + model["bolts"]["plunge"], trend + 180) - [0, 0, 1]
    driving = np.where((inward @ force >= 0).all(axis=1), np.linalg.norm(force), 0.0)
    pressing = np.zeros(count)
    for touching in (*combinations(range(3), 1), *combinations(range(3), 2)):
        own = inward[:, touching]
        reactions = np.linalg.solve(own @ own.mT, -(own @ force)[..., None])
        motion = force + (reactions * own).sum(axis=1)
        speed = np.linalg.norm(motion, axis=1)
        fastest = (
            (inward @ motion[..., None] > -1e-9).all(axis=(1, 2))
            & (reactions >= 0).all(axis=(1, 2))
            & (speed > driving)
        )
        driving[fastest], pressing[fastest] = speed[fastest], reactions.sum(axis=(1, 2))[fastest]
    needed = np.degrees(np.arctan2(driving, pressing))
    return -ndtri(ndtr((needed - model["friction"]["mean"]) / model["friction"]["sd"]).mean())


MANUAL = [(32, 170), (80, 110), (70, 245)]


def test_the_manuals_example_needs_far_more_than_the_scalar_models_force():
    block, bolts, _ = designed(model := model_of(MANUAL, 100, 3))
    assert simulated_beta(model, block["trend"], bolts["direct_force_ratio"]) == approx(3, abs=0.05)
    by_rule = simulated_beta(model, block["trend"], bolts["force_ratio"])
    assert bolts["beta_with_force"] == approx(by_rule, abs=0.03)
    assert (
        designed(model | {"kinematics": "scalar"})[1]["direct_force_ratio"]
        < bolts["direct_force_ratio"] / 2
    )


def test_random_blocks_reach_their_target():
    rng, tried = np.random.default_rng(4), 0
    while tried < 3:
        planes = np.column_stack([rng.uniform(20, 88, 3), rng.uniform(0, 360, 3)]).tolist()
        beta = rng.uniform(1.5, 2.6)
        block, bolts, _ = designed(model := model_of(planes, rng.uniform(40, 200), beta))
        if bolts and (ratio := bolts["direct_force_ratio"]):
            assert simulated_beta(model, block["trend"], ratio, 80_000) == approx(beta, abs=0.05)
            tried += 1


@pytest.mark.parametrize("beta", [3, 6])
def test_one_plane_without_scatter_in_closed_form(beta):
    _, bolts, _ = designed(model_of([(40, 180), (90, 60), (90, 120)], 1e8, beta))
    dip, friction, plunge = np.radians([40, 38 - 4 * beta, 10])
    assert bolts["direct_force_ratio"] == approx(
        np.sin(dip - friction) / np.cos(dip + plunge - friction), rel=0.01
    )


def test_the_force_follows_a_correlation_and_not_the_order_of_the_sets():
    model = model_of([(55, 130), (55, 230), (85, 0)], 1e6, 3)
    model["sets"] = [each | {"friction": {"mean": 38, "sd": 4}} for each in model["sets"]]
    together = [{"between": ["A.friction", "B.friction"], "rho": 0.95}]
    plain = designed(model)[1]["direct_force_ratio"]
    assert designed(model, correlation=together)[1]["direct_force_ratio"] > 1.1 * plain
    assert designed(model | {"sets": model["sets"][::-1]})[1]["direct_force_ratio"] == approx(plain)


def test_the_weight_of_a_cubes_corner_and_the_force_in_kilonewtons():
    model = model_of([(45, 180), (45, 0), (90, 90)], 100, 2, height=3, unit_weight=26)
    model |= {"face": oriented(90, 135), "bolts": {"plunge": 0, "target_beta": 2}}
    block, bolts, _ = designed(model)
    # Its edges from the apex: 1.5 m east, and 1.5 m south with 1.5 m up or down.
    assert block["weight"] == approx(26 * 1.5 * (1.5 * 2**0.5) ** 2 / 6)
    assert bolts["force"] == approx(bolts["direct_force_ratio"] * block["weight"])


def test_a_block_that_gets_no_force_says_so():
    _, bolts, warnings = designed(model_of(MANUAL, 100, 3, bolts={"plunge": 90, "target_beta": 3}))
    assert bolts["direct_force_ratio"] is None and "a plunge of 90° reaches" in str(warnings)
    roof = model_of([(60, 0), (60, 120), (60, 240)], 100, 3, face=oriented(0, 0, overhanging=True))
    assert "a block that falls" in str(designed(roof)[2])
    stuck = mine("235", bolts={"plunge": 10, "target_beta": 3})
    assert "is missed, but no bolt force" in str(designed(stuck)[2])
    assert "is missed" not in str(
        designed(stuck | {"bolts": {"plunge": 10, "target_beta": 0.1}})[2]
    )


def test_a_bolt_that_points_out_of_the_rock_is_flagged():
    model = model_of(
        [(40, 180), (90, 60), (90, 120)], 1e4, 3, bolts={"plunge": -80, "target_beta": 3}
    )
    assert "does not enter the rock" in str(designed(model)[2])
    assert "does not enter" not in str(designed(model_of(MANUAL, 100, 3))[2])


def test_the_force_allows_for_an_uncertain_mean():
    friction = {"mean": 38, "sd": 3, "mean_cov": 0.15}
    model = model_of([(40, 180), (90, 60), (90, 120)], 1e8, 3, friction=friction)
    dip, plunge, force = *np.radians([40, 10]), designed(model)[1]["direct_force_ratio"]
    sides = np.sin(dip) - force * np.cos(dip + plunge), np.cos(dip) + force * np.sin(dip + plunge)
    pf = ndtr((np.degrees(np.arctan2(*sides)) - 38 * np.array([0.85, 1.15])) / 3).mean()
    assert -ndtri(pf) == approx(3, abs=0.03)
    assert "leaves out mean_cov" in str(designed(model | {"kinematics": "scalar"})[2])


@pytest.mark.parametrize("system", [None, "series"])
def test_the_summary_gives_the_greatest_force_and_not_the_likeliest_blocks(system):
    changes = {"analysis.samples": 5000} | ({"analysis.system": system} if system else {})
    result = load("road-cutting", changes).run()
    states = result.to_dict()["limit_states"]
    forces = {n: s["details"]["bolts"]["force"] for n, s in states.items() if s["details"]}
    name = max(forces, key=forces.get)
    assert name != result.summary["limit_state"]
    assert f"block {name} needs a bolt force of {forces[name]:.0f} kN" in result.summary["basis"]


def test_the_summary_names_a_block_whose_force_is_not_known():
    roof = model_of([(60, 0), (60, 120), (60, 240)], 100, 3, face=oriented(0, 0, overhanging=True))
    study = Study.from_dict({"model": roof, "analysis": {"methods": ["mc"], "samples": 500}})
    assert "The bolts of A+B+C are left open" in study.run().summary["basis"]
