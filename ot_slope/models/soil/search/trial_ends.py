"""Where a search may put a surface, and the points along the ground at which it tries its ends."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface

SHORTEST = 0.02  # chord, as a fraction of the slope's height
_MAX_CORNERS = 16  # of the ground, that count as features
_MAX_ENDS = 44
_PER_FACE = 6  # intervals on each face or load
_GROWTH = 0.45  # of the spacing, per metre away from one
_WITH_STEP = 2e-5  # m: more than the width that a `Line` gives a vertical step
_SLOPING = 0.03
_BESIDE_HEAD = 1e-3  # of the slope's height


class Region(NamedTuple):
    """For surfaces that slide to the left. A whole position among `exits` or `entries` is one of
    those x, which include every feature; so a search can land on a feature exactly."""

    ground: Array
    along: Array  # the distance along the ground to each of its points
    features: Array  # x of the ground's sharpest corners, outcrops, load ends and anchor heads
    exits: Array
    entries: Array
    boundaries: Array
    base: float
    height: float
    min_depth: float
    level_ends: bool  # whether a surface's ends may be level, as they may if a load can drive it


def region_of(section: Section, search: Surface, fineness: float = 1.0) -> Region:
    ground = section.ground
    along = np.append(0.0, np.cumsum(np.hypot(np.diff(ground.x), np.diff(ground.y))))
    features = _features(section, along)
    x = np.interp(_spaced(section, along, features, fineness), along, ground.x)
    exits, entries = (
        x if span is None else _within(x, section.span(span), fineness)
        for span in (search.exit, search.entry)
    )
    level = bool(len(section.load_marks)) or not np.ptp(ground.y)
    limits = float(section.base), section.height, float(search.min_depth), level
    features = np.interp(features, along, ground.x)
    return Region(ground.array, along, features, exits, entries, section.boundaries, *limits)


def floors_of(section: Section) -> list[Array]:
    """Lines on which minima tend to lie: the boundaries between layers, and the crack's foot, as a
    surface that just reaches that depth gains the crack."""
    if not (crack := section.inputs.crack) or crack.depth.mean <= 0:
        return list(section.floors)
    return [
        *section.floors,
        section.ground.rows - np.array([0, 1, 0, 1]) * 1.0000001 * crack.depth.mean,
    ]


@compilable
def allows_ends(region: Region, x0: float, y0: float, x1: float, y1: float) -> bool:
    """The toe is the lower end."""
    long_enough = x1 > x0 + 1e-3 and math.hypot(x1 - x0, y1 - y0) > SHORTEST * region.height
    return long_enough and y1 - y0 > (-1e-9 if region.level_ends else 1e-9)


def _within(x: Array, span: tuple[float, float], fineness: float) -> Array:
    """Those in a range, with more of them if it is short."""
    low, high = np.clip(span, x[0], x[-1])
    high = x[x < high + _WITH_STEP].max(initial=high)  # a vertical face at its end is part of it
    x = np.unique([low, high, *x[(x > low) & (x < high)]])
    while np.ptp(x) / len(x) > 1e-9 and len(x) < _PER_FACE * fineness:
        x = np.union1d(x, (x[:-1] + x[1:]) / 2)
    return x


def _spaced(section: Section, along: Array, marks: Array, fineness: float) -> Array:
    """Distances along the ground: close together on faces and loads, and further apart with
    distance from them."""
    lengths, x = np.diff(marks), np.interp(marks, along, section.ground.x)
    active = np.abs(np.diff(section.ground.at(x))) > _SLOPING * lengths
    for left, right in section.load_spans:
        active |= (2 * left < x[:-1] + x[1:]) & (x[:-1] + x[1:] < 2 * right)
    if not active.any():
        active[:] = True
    # Points that crowd towards every mark resolve a small slope in a long section.
    crowded = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, 40, endpoint=False))
    fine = np.append(marks[:-1, None] + lengths[:, None] * crowded, marks[-1])
    away = np.maximum(marks[:-1][active, None] - fine, fine - marks[1:][active, None]).clip(0)
    closest = np.maximum(lengths[active, None], section.height / 2) / _PER_FACE
    density = 1 / (closest + _GROWTH * away).min(axis=0)
    count = np.append(0.0, np.cumsum((density[:-1] + density[1:]) / 2 * np.diff(fine)))
    count *= fineness * min(1.0, _MAX_ENDS / count[-1])
    positions = [count[:1]]
    for low, high in pairwise(count[:: len(crowded)]):
        steps = max(1, round(high - low))
        positions.append(high - (high - low) * np.arange(steps)[::-1] / steps)
    return np.interp(np.concatenate(positions), count, fine)


def _features(section: Section, along: Array) -> Array:
    """As distances along the ground, with its two ends."""
    ground, edges = section.ground, section.boundaries
    x, y = edges.reshape(-1, 2).T
    outcrops = x[np.abs(ground.at(x) - y) < 1e-5]
    marks = [along[_sharpest_corners(ground.x, ground.y, section.height)]]
    marks.append(np.interp(np.append(outcrops, section.load_marks), ground.x, along))
    # A surface that passes an anchor's head on one side is held by it, and on the other is not.
    for head in section.anchor_rows[:, :2]:
        beside = _BESIDE_HEAD * section.height * np.array([-1, 1])
        marks.append(np.interp(ground.nearest(head[None])[0], ground.x, along) + beside)
    found = np.unique(np.concatenate(marks).clip(0, along[-1]))
    return found[np.append(True, np.diff(found) > 1e-7)]


def _sharpest_corners(x: Array, y: Array, height: float) -> list[int]:
    """The ends, and then in turn the point furthest from the line through those chosen. That finds
    the toe and the crest of a survey, whose sharpest angles are only its noise."""
    chosen = [0, len(x) - 1]
    for _ in range(min(_MAX_CORNERS, len(x) - 2)):
        leg = np.searchsorted(chosen, np.arange(len(x)), side="right").clip(max=len(chosen) - 1)
        first, last = np.take(chosen, leg - 1), np.take(chosen, leg)
        run, rise = x[last] - x[first], y[last] - y[first]
        off = np.abs((x - x[first]) * rise - (y - y[first]) * run) / np.hypot(run, rise)
        if off.max() < 1e-4 * height:
            break
        chosen = sorted([*chosen, int(off.argmax())])
    return chosen
