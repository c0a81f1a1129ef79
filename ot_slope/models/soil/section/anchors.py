"""Where an anchor meets a slip surface. An anchor is a row: x and y of its head, then its end."""

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.lines import Segments
from ot_slope.models.soil.section.surfaces import Surfaces


def crossing_of(row: Array, surfaces: Surfaces, end: Array) -> Array:
    """x at which the anchor leaves the mass that stops at `end`; NaN unless it ties it down."""

    def in_mass(point: Array) -> Array:
        floor = surfaces.at(np.full((1, 1), point[0]))[0]
        return (surfaces.start - 1e-4 < point[0]) & (point[0] < end) & (point[1] > floor)

    ways = np.abs(surfaces.crossings(Segments.of(row)) - row[0])
    way = np.fmin.reduce(ways, initial=abs(row[2] - row[0]))
    x = np.clip(row[0] + np.sign(row[2] - row[0]) * way, surfaces.start + 1e-9, end)
    return np.where(in_mass(row[:2]) & ~in_mass(row[2:]), x, np.nan)


def punched_by_anchor(section: Section, surfaces: Surfaces) -> Array:
    """Masses that an anchor drives, and that weigh less than its pull.

    A head is a point here, so a small enough mass under it always fails. That is a question of
    the size of its plate, and no slide of the slope.
    """
    x = surfaces.start + np.linspace(0.05, 0.95, 10)[:, None] * (surfaces.end - surfaces.start)
    area = (section.ground.at(x) - surfaces.at(x)).mean(axis=0) * (surfaces.end - surfaces.start)
    weight = section.inputs.layers[0].unit_weight.mean * area
    found = np.zeros(len(surfaces), dtype=bool)
    for anchor, row in zip(section.inputs.anchors, section.anchor_rows, strict=True):
        crossing, (run, rise) = crossing_of(row, surfaces, surfaces.end), row[2:] - row[:2]
        drives = np.isfinite(crossing) & (run + rise * surfaces.slope(crossing) < 0)
        found |= drives & (weight < anchor.force.mean)
    return found
