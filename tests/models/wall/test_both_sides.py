"""Springs on both faces, against a beam of finite differences that SciPy solves."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import root
from support.walls import built, dug, layer, strut, wall

from ot_slope import Study

STAGES, STRUT_AT, PRELOAD, STIFFNESS = (3.0, 5.0, 6.0), 1.0, 160, 2e4


def by_differences(length=11.0, step=0.05, ei=6e4, subgrade=2e4):
    """Dry sand with φ 35° and a surcharge of 10 kPa: each stage's deflection and largest moment."""
    z = np.arange(step / 2, length, step)
    curve = np.diff(np.eye(len(z)), 2, axis=0) / step**2
    at_strut = np.maximum(1 - np.abs(z - STRUT_AT) / step, 0)
    sin, signs = np.sin(np.radians(35)), np.array([[-1], [1]])
    rest = earth = (1 - sin) * 19 * np.array([z, z])
    y, placed, found = 0 * z, None, []
    for level in STAGES:
        vertical = np.array([10 + 19 * z, 19 * (z - level).clip(0)])
        limits = vertical * (1 - sin) / (1 + sin), vertical * (1 + sin) / (1 - sin)
        start = np.clip(earth + (1 - sin) * vertical - rest, *limits) - signs * subgrade * y
        rest = (1 - sin) * vertical

        def unbalanced(y, start=start, limits=limits, placed=placed):
            trial = start + signs * subgrade * y
            earth = np.clip(trial, *limits)
            forces = (ei * curve.T @ (curve @ y) + earth[1] - earth[0]) * step
            slopes = (
                ei * curve.T @ curve + np.diag(subgrade * (earth == trial).sum(0) + 1e-3)
            ) * step
            if placed is not None:
                forces += at_strut * (PRELOAD + STIFFNESS * (at_strut @ y - placed))
                slopes += STIFFNESS * np.outer(at_strut, at_strut)
            return forces, slopes

        y = root(unbalanced, y, jac=True, method="lm").x
        assert np.abs(unbalanced(y)[0]).max() < 1e-4
        earth = np.clip(start + signs * subgrade * y, *limits)
        placed = at_strut @ y if placed is None else placed
        found.append((np.abs(y).max(), ei * np.abs(curve @ y).max()))
    return np.array(found)


def test_ground_that_has_yielded_is_pushed_back_from_where_it_stopped():
    prop = strut("a", STRUT_AT, preload=4 * PRELOAD, stiffness=STIFFNESS)
    stages = dug(wall(STAGES, 11, struts=[prop], springs="both-sides"))
    found = np.array([(stage.max_deflection[0], stage.max_moment[0]) for stage in stages])
    assert found == approx(by_differences(), rel=0.015)


@pytest.mark.parametrize("at_rest", [0.05, 0.5, 9])
def test_nothing_moves_before_digging_whatever_the_pressure_at_rest(at_rest):
    model = wall((1e-6,), layers=[layer(at_rest=at_rest)], surcharge=0, water={"depth": 2})
    assert dug(model | {"springs": "both-sides"})[0].max_deflection[0] < 1e-7


def test_the_default_springs_warn_where_they_move_the_wall_before_any_digging():
    def warned(depth, **inputs):
        return any("both-sides" in text for text in built(wall((depth,), **inputs)).warnings)

    assert warned(0.1) and not warned(0.1, springs="both-sides") and not warned(5)


def test_every_method_runs_on_every_limit_state_and_they_agree_on_the_system():
    soil = layer(
        friction={"mean": 30, "sd": 2.5}, wall_friction=10, unit_weight={"mean": 17, "sd": 1}
    )
    pile = {"bending_stiffness": 6e4, "moment_capacity": {"mean": 220, "cov": 0.15}, "length": 10}
    pile |= {"element_size": 1}
    model = wall(
        (2, 5),
        layers=[soil],
        struts=[strut("a", 1)],
        water={"depth": {"dist": "lognormal", "mean": 2, "sd": 1}},
    )
    model |= {"wall": pile, "springs": "both-sides", "checks": ["embedment", "heave", "piping"]}
    methods = ["fosm", "pem", "mc", "lhs", "form", "sorm", "is", "subset", "sobol", "two-run"]
    analysis = {"methods": methods, "samples": 6000, "system": "series"}
    states = Study.from_dict({"model": model, "analysis": analysis}).run().to_dict()["limit_states"]
    for check in model["checks"]:
        found = states[check]["methods"]
        assert [name for name in methods if found[name]["status"] != "ok"] == ["two-run"]
        assert found["is"]["beta"] == approx(found["form"]["beta"], abs=0.1)
    system = states["system"]["methods"]
    assert system["form"]["beta"] == approx(system["mc"]["beta"], abs=0.12)


def test_form_finds_the_beams_failure_at_the_edge_of_a_toe_failure():
    """Bending grows as the toe nears failure, and then drops to that of the earlier stage."""
    sand = layer(unit_weight=19, friction={"mean": 32, "sd": 2}, wall_friction=15)
    pile = {"bending_stiffness": 45000, "moment_capacity": {"mean": 470, "cov": 0.07}, "length": 11}
    pile |= {"element_size": 0.5}
    model = wall((2, 6), layers=[sand], struts=[strut("a", 1.5)], water={"depth": 2.5})
    model |= {"wall": pile, "springs": "both-sides", "checks": ["embedment", "piping"]}
    study = Study.from_dict({"model": model, "analysis": {"methods": ["form"]}})
    result, bending = study.run(), study.limit_states["bending"]
    states = result.to_dict()["limit_states"]
    assert result.ok and states["piping"]["methods"]["form"]["status"] == "skipped"
    # By brute force: the nearest failing point of a grid in standard normal space.
    u = np.stack(np.meshgrid(*[np.linspace(-12, 0, 121)] * 2), axis=-1).reshape(-1, 2)
    fails = bending.respond(bending.joint.to_physical(u)).margin < 0
    nearest = np.linalg.norm(u[fails], axis=1).min()
    assert nearest - 0.5 < states["bending"]["methods"]["form"]["beta"] <= nearest
