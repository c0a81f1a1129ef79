"""Level ground between rollers is a confined column, whose stresses are known by hand."""

import numpy as np
import pytest
from pytest import approx
from support.continua import elastic
from support.sections import result_of, slope, soil

SIN, COS, TAN = (function(np.radians(25)) for function in (np.sin, np.cos, np.tan))


def column(layer, **inputs):
    """Each margin 6 m down."""
    points = [{"name": m, "at": [2.1, -6], "mode": m} for m in ("shear", "tension", "bedding")]
    model = elastic(
        slope(ground=[[0, 0], [4, 0]], layers=[soil(**layer)], **inputs),
        points=points,
        bedding={"dip": 30, "cohesion": 4, "friction": 25},
        mesh_size=0.5,
    )
    return result_of(model, methods=["fosm"])["limit_states"]


def table(level, **more):
    return {"table": [[0, level], [4, level]], "unit_weight": 10, **more}


# The layer, the section, the total vertical stress and the pore pressure.
CASES = {
    "dry": ({}, {}, 114, 0),
    "table": ({}, {"water": table(-2)}, 114, 40),
    "offset": ({}, {"water": table(-2, offset=1)}, 114, 50),
    "table below": ({}, {"water": table(-8)}, 114, 0),
    "drowned": ({}, {"water": table(3)}, 144, 90),
    "saturated": ({"saturated_unit_weight": 22}, {"water": table(-2)}, 126, 40),
    "ru": ({"ru": 0.25}, {}, 114, 28.5),
    "ru, saturated": ({"ru": 0.25, "saturated_unit_weight": 22}, {"water": table(-2)}, 126, 31.5),
    "load": (
        {"ru": 0.25},
        {"loads": [{"name": "q", "between": [0, 4], "pressure": 30}]},
        144,
        28.5,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_margins_in_effective_stress(name):
    layer, inputs, vertical, pore = CASES[name]
    states = column(layer | {"cohesion_gradient": 0.5}, **inputs)
    horizontal = (vertical - pore) * 0.3 / 0.7 + pore
    mean, radius = (vertical + horizontal) / 2 - pore, (vertical - horizontal) / 2
    expected = {
        "shear": (13 * COS + mean * SIN, radius),
        "bedding": (4 + (mean + radius / 2) * TAN, radius * 0.75**0.5),
    }
    close = {
        "abs": 1e-7 if name in ("dry", "drowned", "ru", "load") else 0.05
    }  # a table cuts elements
    for mode, sides in expected.items():
        assert (states[mode]["resistance"], states[mode]["load"]) == approx(sides, **close)
    assert states["tension"]["margin"] == approx(horizontal - pore, **close)
    assert states["tension"]["factor_of_safety"] is None
    assert states["shear"]["details"]["stress"]["yy"]["mean"] == approx(vertical, **close)


@pytest.mark.parametrize(("level", "vertical", "rate"), [(-2, 126, 3), (-5, 117, 3)])
def test_a_random_offset_moves_weight_and_pore_pressure(level, vertical, rate):
    water = table(level, offset={"mean": 0, "sd": 0.2})
    state = column({"saturated_unit_weight": 22}, water=water)["tension"]
    assert state["details"]["stress"]["yy"]["sd"] == approx(0.2 * rate, rel=0.1)
    margin, sd = vertical - 10 * (6 + level), 0.2 * (10 - rate)
    assert state["methods"]["fosm"]["beta"] == approx(margin / sd, rel=0.02)


def test_a_lower_layers_cohesion_grows_from_its_own_top():
    clay = soil("clay", 19, 10, 0, cohesion_gradient=2, top=[[0, -4], [4, -4]])
    level = slope(ground=[[0, 0], [4, 0]], layers=[soil(), clay])
    model = elastic(level, points=[{"name": "p", "at": [2, -7]}], mesh_size=2.0)
    assert result_of(model)["limit_states"]["p"]["resistance"] == approx(10 + 2 * 3)
