"""Where a polyline search starts, besides the best circles: slides along each boundary between
layers, which is how a thin seam is found; blocks on those that a crack cuts off; slides along the
bedding; and wedges."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.local_minima import Function, descend, lattice, lattice_minima
from ot_slope.models.soil.search.trial_ends import Region, floors_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.lines import Line

START_VERTICES = 6
_MAX_LATTICE = 40_000
_LEVEL = 0.2  # a slope: planes that dip into the face more steeply cannot carry a slide
_BEHIND_CRACK = np.radians(60)  # the turn from a floor to the leg that a crack then replaces

# Gives inner vertices from the ends' x and y, and two further coordinates from 0 to 1.
_Family = Callable[[Array, Array, Array, Array, Array, Array], tuple[Array, Array]]


def polyline_starts(section: Section, region: Region, value: Function, more: float) -> Array:
    """Shapes, not yet repaired. `value` is that of each of some such shapes."""
    left, right = region.ground[0, [0, -1]]
    base = np.array([[left, region.base, right, region.base]])
    floors = [_line_of(rows) for rows in (*floors_of(section), base)]
    starts = [_best_of(region, value, partial(_along_floor, floor), 1, more) for floor in floors]
    starts.append(_best_of(region, value, _wedges, 2, more))
    for dip in section.inputs.weak_dips:
        if (slope := np.tan(np.radians(-dip if section.mirrored else dip))) > -_LEVEL:
            starts.append(_best_of(region, value, partial(_along_dip, slope), 2, more))
    if crack := section.inputs.crack:
        for floor in (*map(_line_of, section.floors), floors[-1]):
            for blocks in _cut_off(section.ground, region.exits, floor, crack.depth.mean):
                starts.append(blocks[np.argsort(value(blocks))[:2]])
    return np.concatenate(starts)


def _line_of(rows: Array) -> Line:
    return Line(rows[:, ::2].ravel(), rows[:, 1::2].ravel())


def _cut_off(ground: Line, exits: Array, floor: Line, depth: float) -> Iterator[Array]:
    """For each place where the floor passes below the crack's foot, the blocks that end there. They
    need shear nothing but the floor, and a lattice of entries would step over them."""
    x = np.union1d(ground.x, floor.x).clip(floor.x[0], floor.x[-1])
    below = ground.at(x) - floor.at(x) - 1.0001 * depth
    for i in np.flatnonzero((below[:-1] < 0) & (below[1:] >= 0)):
        foot = np.interp(0, below[i : i + 2], x[i : i + 2])
        rise = np.tan(min(np.arctan(floor.slope(foot)) + _BEHIND_CRACK, np.radians(79)))
        entry, x0 = foot + depth / max(rise - ground.slope(foot), 0.2), exits[exits < foot]
        first = np.minimum(x0 + (ground.at(x0) - floor.at(x0)).clip(1e-3), (x0 + foot) / 2)
        inner = np.linspace(first, foot, START_VERTICES - 2)
        xs = np.vstack([x0, inner, np.full(len(x0), entry)])
        ys = np.vstack([ground.at(x0), floor.at(inner), ground.at(xs[-1])])
        yield np.transpose([xs, ys], (2, 0, 1))


def _along_floor(
    floor: Line, x0: Array, y0: Array, x1: Array, y1: Array, a: Array, b: Array
) -> tuple[Array, Array]:
    """Down from the entry to the floor, along it, and up to the exit, at angles set by a and b."""
    gap, first, last = 2e-3 * (x1 - x0), x0, x1
    down, up = np.tan(np.radians(20 + 25 * a)), np.tan(np.radians(42 + 23 * b))
    for _ in range(2):
        first = x0 + np.maximum(gap, (y0 - floor.at(first)) / down)
        last = x1 - np.maximum(gap, (y1 - floor.at(last)) / up)
    inner = np.linspace(first, np.where(first < last, last, np.nan), START_VERTICES - 2)
    return inner, floor.at(inner)


def _along_dip(
    slope: float, x0: Array, y0: Array, x1: Array, y1: Array, a: Array, b: Array
) -> tuple[Array, Array]:
    """From the exit at that slope, and then up to the entry at a steeper one, set by a."""
    up = np.tan(np.arctan(slope) + (0.3 + 0.7 * a) * (np.radians(80) - np.arctan(slope)))
    corner = np.minimum(x0 + (up * (x1 - x0) - (y1 - y0)) / (up - slope), x1 - 2e-3 * (x1 - x0))
    inner = np.linspace(x0, np.where(corner > x0, corner, np.nan), START_VERTICES - 1)[1:]
    return inner, y0 + slope * (inner - x0)


def _wedges(x0: Array, y0: Array, x1: Array, y1: Array, a: Array, b: Array) -> tuple[Array, Array]:
    """Two legs with a blunt corner between them, a along the chord and b below it."""
    corner, shares = 0.25 + 0.55 * a, np.array([[0.5], [0.9], [1.1], [1.5]])
    along = np.where(shares < 1, shares * corner, corner + (shares - 1) * (1 - corner))
    sag = 0.36 * b * np.hypot(x1 - x0, y1 - y0) * (1 - np.abs(shares - 1))
    return x0 + along * (x1 - x0), y0 + along * (y1 - y0) - sag


def _best_of(region: Region, value: Function, family: _Family, steps: int, more: float) -> Array:
    steps = round(steps * more**0.4)

    def shapes_at(points: Array) -> Array:
        x0, x1 = (
            np.interp(points[:, i], np.arange(len(x)), x)
            for i, x in enumerate((region.exits, region.entries))
        )
        y0, y1 = np.interp([x0, x1], *region.ground)
        x, y = family(x0, y0, x1, y1, points[:, 2] / steps, points[:, 3] / steps)
        shapes = np.empty((len(points), 2, START_VERTICES))
        shapes.T[0], shapes.T[-1], shapes.T[1:-1, 0], shapes.T[1:-1, 1] = (x0, y0), (x1, y1), x, y
        return shapes

    def values_at(points: Array) -> Array:
        shapes, values = shapes_at(points), np.full(len(points), np.inf)
        whole = ~np.isnan(shapes[:, 0, 1]) & (shapes[:, 0, 0] < shapes[:, 0, -1])
        values[whole] = value(shapes[whole])
        return values

    box = len(region.exits) - 1, len(region.entries) - 1, steps, steps
    starts = lattice_minima(values_at, lattice(box, _MAX_LATTICE * more**2), round(6 * more))
    return shapes_at(descend(values_at, box, *starts, finest=0.1, patience=more)[0])
