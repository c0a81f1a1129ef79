"""The data of the plane failure's section."""

from typing import Any

import numpy as np

from ot_slope.inputs.quantity import value_or
from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.plane.inputs import PlaneInputs
from ot_slope.models.rock.plane.mechanics import body, outline

_FORCES = ("weight", "uplift", "thrust", "seismic", "anchor_force", "anchor_plunge")


def section(slope: PlaneInputs) -> FigureData:
    """Points are in m from the toe; `heads` are (share of the way up the plane, head in m)."""
    shape, height = outline(slope, {}), slope.height.mean
    data: dict[str, Any] = {
        "crest": [shape.crest, height],
        "face_dip": slope.face_dip.mean,
        "upper_dip": slope.upper_dip.mean,
        "dip": slope.dip.mean,
    }
    caption = "The section to scale, with every input at its mean."
    if not shape.forms:
        caption += " The plane cuts off no block."
        return FigureData("section", "section", caption, data, each_case=True)
    block, rise = body(slope, shape, {}), shape.back * np.tan(np.radians(slope.dip.mean))
    if slope.crack:
        heads = [[0, 0], [1, slope.crack.water.mean * shape.crack_height], [1, 0]]
    else:
        wetted = value_or(slope.water, {})
        heads = [[0, 0], [wetted / 2, wetted * rise / 2], [wetted, 0]]
    data |= {
        "foot": [shape.back, rise],
        "crack_height": shape.crack_height if shape.crack_height > 1e-9 * height else 0.0,
        "heads": heads,
        **{force: getattr(block, force) for force in _FORCES},
    }
    if block.uplift > 0:
        caption += " Water pressure is drawn as its head, to the same scale."
    if block.anchor_force > 0:
        caption += " The anchor's position and length are schematic."
    return FigureData("section", "section", caption, data, each_case=True)
