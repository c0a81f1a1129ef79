from contextlib import suppress

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from support.walls import any_wall, built, dug, layer, scattered_wall, strut, wall

from ot_slope.errors import StudyError
from ot_slope.models.wall.arrays import DEFLECTION, EARTH, EXCAVATED, LEAST, MOST, RETAINED, WATER
from ot_slope.models.wall.beam import node_at
from ot_slope.models.wall.stages import Excavation

BRACED = wall((2, 6, 8), 14, struts=[strut("a", 1), strut("b", 5)], water={"depth": 3})


def test_a_long_elastic_wall_meets_changs_closed_form():
    # Weightless ground: the surcharge loads the free height, and only shifts the embedded part.
    soil = layer(unit_weight=1e-9, cohesion=1e6, active=1, at_rest=0)
    (stage,) = dug(model := wall((3,), 30, layers=[soil]))
    node = node_at(built(model).excavation.mesh, 3)
    ei, k, force, arm = 6e4, 2e4, 30, 1.5
    beta = (k / 4 / ei) ** 0.25
    t = 1 + 2 * beta * arm
    moment = force / 2 / beta * np.hypot(t, 1) * np.exp(-np.arctan(1 / t))
    at_dig_level = force * (1 + beta * arm) / (2 * ei * beta**3) + 10 / k
    at_top = at_dig_level + 3 * force * t / (2 * ei * beta**2) + 10 * 3**4 / (8 * ei)
    assert stage.max_moment[0] == approx(moment, rel=1e-3)
    assert stage.at_nodes[0, DEFLECTION, node] == approx(at_dig_level, rel=1e-3)
    assert stage.max_deflection[0] == approx(at_top, rel=1e-3)


@pytest.mark.parametrize(("springs", "within"), [("excavated-side", 0.005), ("both-sides", 0.01)])
def test_the_default_mesh_gives_converged_moments(springs, within):
    rng, errors = np.random.default_rng(1), []
    for _ in range(20):
        model = any_wall(rng) | {"springs": springs}
        fine = model | {"wall": model["wall"] | {"element_size": model["wall"]["length"] / 120}}
        with suppress(StudyError):  # some of these walls cannot stand
            ours, converged = (np.max([s.max_moment for s in dug(m)]) for m in (model, fine))
            # Cohesion can leave a wall unloaded, with no moment but rounding.
            errors.append(abs(ours - converged) / max(converged, 1e-3))
    assert len(errors) >= 10 and max(errors) < within


def can_balance(excavation, stage, sample):
    """By linear programming: some earth and strut forces within their limits hold the wall."""
    inputs, z, faces = excavation.inputs, excavation.mesh.depths, stage.faces[sample]
    behind, in_front = (faces + faces[:, [WATER]]) * excavation.mesh.weights
    least, most = behind[LEAST] - in_front[MOST], behind[MOST] - in_front[LEAST]
    if inputs.springs != "both-sides":
        most = np.where(z > stage.depth, np.inf, least)
    struts = [each.depth for each in inputs.struts if each.name in stage.strut_forces]
    at, bounds = np.r_[z, struts], [*zip(least, most, strict=True), *[(None, 0)] * len(struts)]
    return linprog(0 * at, A_eq=[at**0, at], b_eq=[0, 0], bounds=bounds).status == 0


@pytest.mark.parametrize("springs", ["excavated-side", "both-sides"])
@pytest.mark.parametrize("model", [wall(length=8), BRACED], ids=["cantilever", "braced"])
def test_every_sample_with_an_equilibrium_finds_it(model, springs):
    model, values = scattered_wall(model | {"springs": springs}, np.random.default_rng(2), 2000)
    excavation, stable = built(model).excavation, True
    z, weights = excavation.mesh.depths, excavation.mesh.weights
    for stage in dug(model, values):
        stable = stable & (stage.reserve > 0)
        assert np.array_equal(stage.max_moment > 0, stable)
        forces = (stage.faces[:, :, EARTH] + stage.faces[:, :, WATER]) * weights
        net, applied = forces[:, RETAINED] - forces[:, EXCAVATED], forces[:, RETAINED]
        for power in (0, 1):  # forces, then moments about the top
            struts = excavation.inputs.struts
            held = sum(stage.strut_forces.get(s.name, 0) / 4 * s.depth**power for s in struts)
            left = (net @ z**power - held) / (applied @ z**power)
            assert np.abs(left[stable]).max() < 1e-5
        for i in [*np.argsort(np.abs(stage.reserve))[:15], *range(10)]:
            assert can_balance(excavation, stage, i) == (stage.reserve[i] > 0)
    assert 100 < stable.sum() < 1900


def test_a_sample_does_not_depend_on_its_batch():
    model, values = scattered_wall(BRACED, np.random.default_rng(3), 12)
    values["a.preload"][4] = np.nan
    excavation = Excavation(built(model).inputs)
    alone = [excavation.analyse({k: x[[i]] for k, x in values.items()})[-1] for i in range(12)]
    together = excavation.analyse(values)[-1].max_moment
    assert np.isfinite(together[5:]).any()
    np.testing.assert_allclose(together, [stage.max_moment[0] for stage in alone], rtol=1e-7)


def test_a_sliver_of_a_very_stiff_wall_settles():
    def moments(*above):
        layers = [*above, layer(subgrade=500)]
        pile = {"bending_stiffness": {"mean": 1e8, "cov": 0.1}}
        model = wall((2, 6), 12, pile, layers=layers, struts=[strut("a", 1)])
        return dug(model, {"wall.bending_stiffness": np.geomspace(1e6, 1e8, 50)})[-1].max_moment

    assert moments(layer("top", thickness=6.011, subgrade=500)) == approx(moments(), rel=2e-3)


def test_a_strut_with_no_stiffness_carries_its_preload():
    soft = strut("a", 1, stiffness=1e-6, preload=120)
    assert dug(wall((2, 4), struts=[soft]))[1].strut_forces["a"][0] == approx(120)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (wall((5,), 7.5), "toe failure in stage 1.*no equilibrium"),
        (wall((4, 3)), "deeper than the one before"),
        (wall((12,)), "no embedment"),
        (wall(layers=[layer(thickness=5)]), "above the toe"),
        (wall((2, 4), struts=[strut("a", 3)]), "never act"),
        (wall(length=50, pile={"element_size": 0.02}), "give at least 0.1 m"),
    ],
)
def test_refusals(model, message):
    with pytest.raises(StudyError, match=message):
        list(built(model).limit_states)
