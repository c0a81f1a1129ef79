"""Where there is water, the elastic law holds between effective stress and strain."""

import numpy as np
import pytest
from pytest import approx
from support.continua import elastic, fem_of, lame_of, peer_mesh, peer_solve
from support.sections import moved, result_of, slope, soil, study_of

TABLE = [[0, 3], [26, 3], [44, 7.5], [70, 8.5]]
BANK = {
    "type": "fem",
    "ground": [[0, 0], [20, 0], [40, 10], [70, 10]],
    "base": -12,
    "water": {"table": TABLE},
    "layers": [
        soil("silt", 18, 10, 30, saturated_unit_weight=20, youngs_modulus=3e4, poisson=0.33)
    ],
    "surfaces": [{"name": "circle", "centre": [25, 17], "radius": 20}],
}


@pytest.mark.parametrize("pond", [0, 5])
def test_level_sand_under_water_has_the_factor_of_safety_by_hand(pond):
    sand = soil("sand", 20, 5, 32)
    level = slope(ground=[[0, 0], [9, 0]], base=-20, layers=[sand])
    water = {"table": [[0, pond], [9, pond]]}
    state = result_of(
        elastic(level, water=water, points=[{"name": "p", "at": [4, -10]}], mesh_size=3.0)
    )
    vertical, phi = (20 - 9.81) * 10, np.radians(32)
    expected = (5 * np.cos(phi) + vertical * 5 / 7 * np.sin(phi)) / (vertical * 2 / 7)
    assert (
        state["limit_states"]["p"]["factor_of_safety"]
        == approx(expected)
        == approx(1.47, abs=0.005)
    )


@pytest.mark.parametrize("facing", [1, -1])
def test_a_river_bank_against_scikit_fem_on_a_mesh_of_its_own(facing):
    points = [{"name": "face", "at": [31 * facing, 0]}, {"name": "crest", "at": [55 * facing, -3]}]
    states = result_of(moved(BANK, (facing, 1)) | {"points": points})["limit_states"]
    found = {name: state["factor_of_safety"] for name, state in states.items()}
    assert found == approx({"face": 1.436, "crest": 1.262, "circle": 1.690}, abs=0.012)
    stress = states["crest"]["details"]["stress"]
    assert (stress["xx"]["mean"], stress["yy"]["mean"]) == approx((161.9, 256.0), abs=1)


def test_seepage_is_a_body_force_down_the_gradient_of_the_pressure():
    """The table lies over all the ground and slopes evenly, so that force is uniform."""
    water = {"table": [[0, 12], [70, 26]], "unit_weight": 10}
    fields = fem_of(
        elastic(slope(layers=[soil(unit_weight=20)], water=water), mesh_size=3.0)
    ).fields
    basis, u = peer_solve(peer_mesh(fields), 1e4, 0.3, 10.0, seismic=0.2)
    (xx, _), (_, yy) = basis.interpolate(u).grad.mean(axis=-1)
    lame, shear = lame_of(1e4, 0.3)
    pressure = 10 * (12 + 0.2 * fields.centroids[:, 0] - fields.centroids[:, 1])
    assert fields.mean("pore_pressure") == approx(pressure)
    assert fields.mean("stress_xx") == approx(
        pressure - lame * (xx + yy) - 2 * shear * xx, abs=1e-6
    )


def test_a_drowned_slope_is_a_dry_one_of_buoyant_weight():
    def effective(weight, **inputs):
        layers = [soil(unit_weight=weight)]
        return study_of(elastic(slope(layers=layers, **inputs), mesh_size=3.0)).fields()

    drowned, dry = effective(20, water={"table": [[0, 14], [70, 14]]}), effective(20 - 9.81)
    for margin in ("shear", "tension"):
        assert drowned.mean(margin) == approx(dry.mean(margin), abs=1e-6)


def test_ru_takes_the_weight_of_each_layer_above_and_replaces_the_table():
    layers = [soil("fill", 17), soil("clay", 21, ru=0.4, top=[[0, -4], [6, -4]])]
    water = {"table": [[0, -1], [6, -1]], "unit_weight": 10}
    level = slope(ground=[[0, 0], [6, 0]], layers=layers, water=water)
    fields = fem_of(elastic(level, mesh_size=1.0)).fields
    depth = -fields.centroids[:, 1]
    expected = np.where(depth > 4, 0.4 * (68 + 21 * (depth - 4)), 10 * (depth - 1).clip(0))
    assert fields.mean("pore_pressure") == approx(expected)
