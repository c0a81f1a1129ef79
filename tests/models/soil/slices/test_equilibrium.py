"""Every method against an independent calculation and against closed forms."""

import numpy as np
import pytest
from pytest import approx
from support.sections import (
    CIRCLE,
    FEATURES,
    METHODS,
    POLYLINE,
    factor_of,
    moved,
    result_of,
    slope,
    soil,
    state_of,
)
from support.textbook_slices import Textbook

SURFACES = {"circle": CIRCLE, "polyline": POLYLINE}
WITHOUT_BISHOP = [method for method in METHODS if method != "bishop"]


def by_every_method(model, surface):
    methods = METHODS if "centre" in surface else WITHOUT_BISHOP
    surfaces = [{"name": f"by_{i}", "method": name, **surface} for i, name in enumerate(methods)]
    states = result_of(model | {"surfaces": surfaces})["limit_states"]
    return dict(zip(methods, states.values(), strict=True))


def factors(model, surface):
    states = by_every_method(model, surface)
    return {method: state["factor_of_safety"] for method, state in states.items()}


@pytest.mark.parametrize("kind", SURFACES)
@pytest.mark.parametrize("feature", FEATURES)
def test_the_textbook_calculation_agrees(feature, kind):
    model = slope(**FEATURES[feature], slices=100)
    textbook = Textbook(model, SURFACES[kind], 100)
    for method, state in by_every_method(model, SURFACES[kind]).items():
        # The two differ in where within a slice its forces act, which is of second order.
        assert state["factor_of_safety"] == approx(textbook.factor(method), rel=5e-4), method
        assert state["load"] == approx(textbook.load(method), rel=5e-4)


@pytest.mark.parametrize("kind", SURFACES)
@pytest.mark.parametrize(
    "change", [{"scale": (-1, 1)}, {"shift": (654_321.0, 3_210.0)}, {"shift": (-5.4e6, -80.0)}]
)
def test_facing_and_origin_change_nothing(kind, change):
    model, surface = slope(**FEATURES["everything"]), SURFACES[kind]
    found = factors(moved(model, **change), moved(surface, **change))
    assert found == approx(factors(model, surface), rel=1e-7)


@pytest.mark.parametrize("kind", SURFACES)
@pytest.mark.parametrize("size", [0.01, 50.0])
def test_a_scale_model_has_the_same_factor(kind, size):
    model, surface = slope(**FEATURES["everything"]), SURFACES[kind]
    scaled = moved(model, (size, size))
    for entries, key, power in (
        ("layers", "cohesion", 1),
        ("loads", "pressure", 1),
        ("anchors", "force", 2),
    ):
        for entry in scaled[entries]:
            entry[key] *= size**power
    assert factors(scaled, moved(surface, (size, size))) == approx(factors(model, surface))


def test_lines_may_be_written_from_either_end():
    model = slope(**FEATURES["everything"])
    turned = moved(model)
    _, clay, lens = turned["layers"]
    for line in (turned["ground"], clay["top"], lens["polygon"], turned["water"]["table"]):
        line.reverse()
    turned["loads"][0]["between"].reverse()
    assert factors(turned, {"points": POLYLINE["points"][::-1]}) == approx(factors(model, POLYLINE))


@pytest.mark.parametrize("passive", [None, False, True])
@pytest.mark.parametrize("seismic", [0, 0.15])
def test_a_plane_is_the_rigid_block(passive, seismic):
    model = slope(seismic=seismic)
    block = {"type": "block", "weight": 19 * 50, "cohesion": 10, "friction": 25, "seismic": seismic}
    block |= {"dip": np.degrees(np.arctan(1 / 3)), "length": np.hypot(30, 10)}
    if passive is not None:
        pull = {"force": 90, "passive": passive}
        model["anchors"] = [{"name": "tie", "head": [30, 5], "end": [45, 0], **pull}]
        block["anchor"] = {"plunge": np.degrees(np.arctan(1 / 3)), **pull}
    expected = result_of(block)["limit_states"]["sliding"]
    for state in by_every_method(model, {"points": [[20, 0], [50, 10]]}).values():
        assert state["resistance"] == approx(expected["resistance"])
        assert state["load"] == approx(expected["load"])


def test_without_friction_the_moment_methods_give_the_closed_form():
    """A circular segment under a straight slope: its weight's moment is ⅔ γ (R sin θ)³ sin β."""
    model = slope(ground=[[-60, -20], [60, 20]], base=-40, layers=[soil(friction=0)], slices=300)
    dip, radius, half = np.arctan(1 / 3), 20, np.radians(40)
    centre = radius * np.cos(half) * np.array([-np.sin(dip), np.cos(dip)])
    exact = 10 * 2 * half * radius**2 / (2 / 3 * 19 * (radius * np.sin(half)) ** 3 * np.sin(dip))
    found = factors(model, {"centre": centre.tolist(), "radius": radius})
    for method in ("fellenius", "bishop", "spencer", "morgenstern-price"):
        assert found[method] == approx(exact, rel=1e-4)


def test_a_long_shallow_slide_is_the_infinite_slope():
    model = slope(ground=[[0, 0], [30_000, 10_000]], layers=[soil(ru=0.2)], seismic=0.1)
    points = [[0, 0], [9, 1], [29_997, 9_997], [30_000, 10_000]]
    sin, cos, column = 10**-0.5, 3 * 10**-0.5, 19 * 2
    effective = column * cos * (cos - 0.1 * sin) - 0.2 * column
    exact = (10 + effective * np.tan(np.radians(25))) / (column * cos * (sin + 0.1 * cos))
    for factor in factors(model, {"points": points}).values():
        assert factor == approx(exact, rel=1e-3)


@pytest.mark.parametrize("facing", [1, -1])
def test_taylors_vertical_cut(facing):
    ground = [[-20, 0], [0, 0], [0, 10], [30, 10]]
    model = moved(slope(ground=ground, layers=[soil(cohesion=50, friction=0)]), (facing, 1))
    assert factor_of(model | {"method": "bishop"}) * 19 * 10 / 50 == approx(3.83, abs=0.005)


def test_a_strip_load_on_level_clay_fails_at_fellenius_5_52():
    load = {"name": "strip", "between": [0, 4], "pressure": 100}
    model = slope(ground=[[-30, 0], [30, 0]], layers=[soil(friction=0)], loads=[load], slices=200)
    assert factor_of(model) * 100 / 10 == approx(5.52, abs=0.005)


@pytest.mark.parametrize("kind", SURFACES)
@pytest.mark.parametrize("level", [10, 60])
def test_a_drowned_slope_is_a_dry_one_of_buoyant_weight(kind, level):
    drowned = slope(water={"table": [[0, level], [70, level]]}, slices=200)
    found = factors(drowned, SURFACES[kind])
    buoyant = factors(slope(layers=[soil(unit_weight=19 - 9.81)], slices=200), SURFACES[kind])
    for method in set(found) - {"fellenius"}:
        # Spencer and Morgenstern-Price incline the total side force, with its water in it.
        tolerance = 2e-4 if method.startswith(("bishop", "janbu")) else 2e-2
        assert found[method] == approx(buoyant[method], rel=tolerance), method


@pytest.mark.parametrize("method", METHODS)
def test_an_anchor_that_outweighs_the_load_leaves_no_factor(method):
    anchor = {"name": "tie", "head": [31, 5.5], "end": [56, -3], "force": 5000}
    state = state_of(slope(anchors=[anchor], method=method), **CIRCLE)
    assert state["factor_of_safety"] is None
    assert state["load"] < 0
