"""A wedge on a plane, whose balance of forces is a closed form; and composite circles."""

import numpy as np
import pytest
from pytest import approx
from support.sections import CIRCLE, METHODS, factor_of, slope, soil, state_of

ALONG, ACROSS = np.array([[3, 1], [-1, 3]]) / np.sqrt(10)
TAN = np.tan(np.radians(25))


def expected(force, held=0.0):
    total = np.add(force, [0, -950])
    return (10 * np.hypot(30, 10) - total @ ACROSS * TAN + held) / -(total @ ALONG)


def found(**inputs):
    return factor_of(slope(**inputs), points=[[20, 0], [50, 10]], method="janbu")


@pytest.mark.parametrize(("between", "force"), [([40, 60], 200), ([60, 40], 400)])
def test_a_slide_takes_the_part_of_a_ramp_that_is_over_it(between, force):
    ramp = {"name": "fill", "between": between, "pressure": 10, "end_pressure": 50}
    assert found(loads=[ramp]) == approx(expected([0, -force]))


@pytest.mark.parametrize(("x", "angle"), [(45, 0), (45, 30), (30, -40), (55, 0)])
def test_a_line_load(x, angle):
    load = {"name": "wall", "x": x, "force": 100, "inclination": angle}
    force = 100 * (x < 50) * np.array([np.sin(np.radians(angle)), -np.cos(np.radians(angle))])
    assert found(line_loads=[load]) == approx(expected(force))


def test_a_line_loads_moment_comes_from_the_ground():
    """Without friction 1/F grows by the load's moment over that of the strength."""
    model = slope(layers=[soil(cohesion=40, friction=0)], slices=200)
    load = {"name": "wall", "x": 42, "force": 100, "inclination": -30}
    bare, loaded = (factor_of(model | {"line_loads": own}, **CIRCLE) for own in ([], [load]))
    strength = 40 * 23**2 * (np.arccos(19 / 23) + np.arccos(9 / 23))
    assert 1 / loaded - 1 / bare == approx((50 * np.sqrt(3) * 16 + 50 * 9) / strength, rel=2e-3)


@pytest.mark.parametrize("vertical", [-0.1, 0.2])
def test_a_vertical_earthquake_leaves_the_horizontal_force(vertical):
    assert found(seismic=0.1, vertical_seismic=vertical) == approx(expected([-95, -950 * vertical]))


NAIL = {"name": "nail", "head": [30, 5], "end": [43, 5], "force": 90}  # 5 m before, and 8 beyond


@pytest.mark.parametrize(
    ("keys", "pull"),
    [
        ({"pullout": 20}, 90),
        ({"pullout": 5}, 40),
        ({"pullout": 5, "bond_length": 6}, 30),
        ({"pullout": 5, "plate": 10}, 35),
        ({"pullout": 5, "plate": 0}, 25),
        ({"pullout": 5, "plate": 10, "bond_length": 10}, 20),
        ({"pullout": 0}, 0),
    ],
)
def test_the_pull_is_the_least_of_three(keys, pull):
    assert found(anchors=[NAIL | keys]) == approx(expected([pull, 0]))


def test_a_tangent_pull_adds_no_friction():
    nail = NAIL | {"direction": "tangent"}
    assert found(anchors=[nail]) == approx(expected(90 * ALONG))
    assert found(anchors=[nail | {"passive": True}]) == approx(expected([0, 0], held=90))


@pytest.mark.parametrize(
    ("end", "force"), [([30, -5], [50, 0]), ([36, -3], [40, 30]), ([30, 4], [0, 0])]
)
def test_a_pile_pushes_square_to_itself(end, force):
    pile = {"name": "pile", "head": [30, 5], "end": end, "shear": 50}
    assert found(piles=[pile]) == approx(expected(force))
    passive = expected(force @ ACROSS * ACROSS, held=force @ ALONG)
    assert found(piles=[pile | {"passive": True}]) == approx(passive)


@pytest.mark.parametrize("method", METHODS)
def test_a_composite_circle_above_the_base_is_a_circle(method):
    own, whole = (factor_of(slope(), **CIRCLE, method=method, composite=c) for c in (True, False))
    assert own == approx(whole)


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern-price"])
def test_a_composite_circle_is_its_polyline(method):
    x = np.linspace(26 - np.sqrt(23**2 - 19**2), 26 + np.sqrt(23**2 - 9**2), 90)
    points = np.column_stack([x, np.maximum(19 - np.sqrt(23**2 - (x - 26) ** 2), -2)]).tolist()
    model = slope(base=-2, slices=200)
    own = factor_of(model, **CIRCLE, composite=True, method=method)
    assert own == approx(factor_of(model, points=points, method=method), rel=2e-3)


def test_a_search_follows_a_weak_seam_on_the_base():
    seam = soil("seam", cohesion=0, friction=8, top=[[0, -1.5], [70, -1.5]])
    model = slope(base=-2, layers=[soil(), seam], slices=20)
    whole, composite = (state_of(model, search="circle", composite=own) for own in (False, True))
    assert composite["factor_of_safety"] < whole["factor_of_safety"]
