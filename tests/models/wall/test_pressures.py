"""The limits of the earth pressure, by hand."""

import numpy as np
import pytest
from pytest import approx
from support.walls import built, dug, layer, wall

from ot_slope.models.wall.arrays import EXCAVATED, LEAST, MOST, RETAINED, WATER
from ot_slope.models.wall.pressures import coefficient


def limits(*layers, **inputs):
    model = wall((3,), 14, layers=list(layers), **inputs)
    return built(model).excavation.mesh.depths, dug(model)[0].faces[0]


def test_cohesion_adds_2c_root_k_and_takes_it_away_down_to_zero():
    z, faces = limits(layer(cohesion=20, friction=30), water={"depth": 1, "unit_weight": 10})
    water = 10 * (z - 1).clip(0)
    active = ((10 + 19 * z - water) / 3 - 40 / 3**0.5).clip(0)
    assert faces[RETAINED, WATER] == approx(water) and 0 < np.count_nonzero(active) < len(z)
    assert faces[RETAINED, LEAST] == approx(active)
    assert faces[EXCAVATED, WATER] == approx(10 * (z - 3).clip(0))
    assert faces[EXCAVATED, MOST] == approx((3 * 9 * (z - 3) + 40 * 3**0.5) * (z > 3))


def test_coefficients_that_are_given():
    z, faces = limits(layer(cohesion=20, active=0.4, passive=4, wall_friction=20))
    assert faces[RETAINED, LEAST] == approx(0.4 * (10 + 19 * z))
    assert faces[EXCAVATED, MOST] == approx((4 * 19 * (z - 3) + 80) * (z > 3))


def test_cohesion_changes_from_its_own_layers_top_and_is_never_negative():
    clay = layer("clay", cohesion=180, cohesion_gradient=-20, friction=0)
    z, faces = limits(layer(thickness=4), clay)
    strength = (faces[EXCAVATED, MOST] - 19 * (z - 3)) / 2
    assert strength[z > 4] == approx((180 - 20 * (z[z > 4] - 4)).clip(0), abs=1e-9)


@pytest.mark.parametrize(
    ("delta", "active", "passive"), [(0, 1 / 3, 3), (20, 0.2852, 4.633), (-5, 1 / 3, 3)]
)
def test_annex_c_at_30_degrees(delta, active, passive):
    found = [coefficient(sign, np.radians(30), np.radians(delta)) for sign in (-1, 1)]
    assert found == approx([active, passive], rel=2e-4)


def test_wall_friction_is_cut_to_the_soils_in_a_sample():
    phi = np.radians(30)
    prandtl = (1 + np.sin(phi) * np.cos(np.pi / 2 + phi)) / (1 - np.sin(phi))
    assert coefficient(1, phi, 1.0) == approx(prandtl * np.exp((np.pi / 2 + phi) * np.tan(phi)))
