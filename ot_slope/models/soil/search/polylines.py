"""The critical polyline: global starts first, then corners that are free to move.

The starts are the critical circles, and the best slides along each boundary between layers,
which is how a thin seam is found. Polylines are kept concave up.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.circles import Ends, critical_circles
from ot_slope.models.soil.search.local_minima import local_minima
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.lines import Line
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Polylines

# Vertices at each stage, and how many starts go on to it.
_STAGES = ((6, 8), (9, 4), (14, 2))
_MAX_GAIN = 0.1  # that more vertices can bring, as a fraction of the minimum
# Steeper legs give the methods false roots, and lie outside any passive or active wedge.
_STEEPEST_EXIT, _STEEPEST_ENTRY = np.tan(np.radians([50.0, 80.0]))
_FINEST_STEP = 3e-4  # of the surface's width
_MAX_ROUNDS = 80
_ALONG_STEPS = 5


def critical_polylines(
    section: Section, search: Surface, objective: Objective
) -> list[tuple[float, SlipSurface]]:
    """The local minima that slide to the left, lowest first."""
    space = PolylineSpace(section, search, objective)
    starts = [
        space.repaired(slip.surface.outline(slip.surface.end[0])[::8, :, None])[..., 0]
        for _, slip in critical_circles(section, search, objective)[:3]
    ]
    starts += _slides_along_boundaries(space)
    found: list[tuple[float, Array]] = []
    for vertices, most in _STAGES:
        ranked = sorted(starts, key=lambda start: space.values(start[..., None])[0])[:most]
        found = [_relax(space, _subdivided(start, vertices)) for start in ranked]
        least = min((value for value, _ in found), default=np.inf)
        hopeful = least + _MAX_GAIN * max(abs(least), 0.5)
        starts = list({round(v, 4): shape for v, shape in found if v <= hopeful}.values())
    return [
        (value, SlipSurface(section, Polylines(shape[:, :1], shape[:, 1:])))
        for value, shape in sorted(found, key=lambda pair: pair[0])
        if np.isfinite(value)
    ]


class PolylineSpace:
    """Shapes are arrays of (vertex, x or y, shape)."""

    def __init__(self, section: Section, search: Surface, objective: Objective) -> None:
        self.section, self.ends = section, Ends.of(section, search)
        self._objective, self._min_depth = objective, search.min_depth

    def repaired(self, shapes: Array) -> Array:
        """With their ends on the ground, above the base, concave up and deep enough."""
        x, y = shapes[:, 0].copy(), shapes[:, 1].clip(self.section.base)
        for row, trial_x in ((0, self.ends.exits), (-1, self.ends.entries)):
            x[row] = x[row].clip(trial_x.x[0], trial_x.x[-1])
            y[row] = self.section.ground.at(x[row])
        hull = y.copy()
        for i, k in combinations(range(len(x)), 2):
            chord = y[i] + (y[k] - y[i]) / (x[k] - x[i]) * (x[i + 1 : k] - x[i])
            np.minimum(hull[i + 1 : k], chord, out=hull[i + 1 : k])
        if self._min_depth:  # a polyline inscribed in a circle that is just deep enough is not
            shortfall = (self._min_depth - self._depths(Polylines(x, hull)).max(axis=0)).clip(0)
            hull[1:-1] = (hull[1:-1] - 1.001 * shortfall).clip(self.section.base)
        return np.stack([x, hull], axis=1)

    def _depths(self, lines: Polylines) -> Array:
        """At each vertex, and under each corner of the ground."""
        ground = self.section.ground
        corners = ground.x[:, None].clip(lines.start, lines.end)
        return np.vstack([ground.at(lines.x) - lines.y, ground.at(corners) - lines.at(corners)])

    def lines(self, shapes: Array) -> tuple[Polylines, Array]:
        """The shapes as surfaces, and which of them a search may take."""
        x, y = shapes[:, 0], shapes[:, 1]
        lines = Polylines(x, y)
        depths = self._depths(lines)
        allowed = self.ends.allow(x[0], y[0], x[-1], y[-1])
        allowed &= (np.diff(x, axis=0) > 1e-3 * (x[-1] - x[0])).all(axis=0)
        allowed &= (lines.slopes[0] > -_STEEPEST_EXIT) & (lines.slopes[-1] < _STEEPEST_ENTRY)
        least_depth = max(self._min_depth, 1e-3 * self.section.height)
        allowed &= (depths.min(axis=0) > -1e-6) & (depths.max(axis=0) >= least_depth - 1e-9)
        return lines, allowed

    def values(self, shapes: Array) -> Array:
        lines, allowed = self.lines(shapes)
        values = np.full(len(lines), np.inf)
        if allowed.any():
            values[allowed] = np.fmin(self._objective(self.section, lines[allowed]), np.inf)
        return values


def _slides_along_boundaries(space: PolylineSpace) -> Iterator[Array]:
    """Down from the entry to a boundary, along it, and up to the exit."""
    section = space.section
    floors = [
        Line(rows[:, ::2].ravel(), rows[:, 1::2].ravel())
        for rows in section.strata.boundaries
        if len(rows)
    ]
    floors.append(Line(section.ground.x[[0, -1]], np.full(2, section.base)))
    for floor in floors:
        yield from _best_along(space, floor)


def _best_along(space: PolylineSpace, floor: Line) -> Array:
    def shapes(points: Array) -> Array:
        """By the two ends, and the inclinations of the legs that join them to the floor."""
        x0, y0 = space.ends.exits.points(points[0])
        x1, y1 = space.ends.entries.points(points[1])
        down, up = points[2:] / (_ALONG_STEPS - 1)
        gap = 2e-3 * (x1 - x0)
        first = x0 + np.maximum(gap, (y0 - floor.at(x0)) / np.tan(np.radians(8 + 40 * down)))
        last = x1 - np.maximum(gap, (y1 - floor.at(x1)) / np.tan(np.radians(25 + 50 * up)))
        inner = np.linspace(first, last, 4)
        x, y = np.vstack([x0, inner, x1]), np.vstack([y0, floor.at(inner), y1])
        return space.repaired(np.stack([x, y], axis=1))

    box = space.ends.exits.last, space.ends.entries.last, _ALONG_STEPS - 1, _ALONG_STEPS - 1
    points, _ = local_minima(lambda points: space.values(shapes(points)), box, 4)
    return np.moveaxis(shapes(points[:, :2]), -1, 0)


def _subdivided(shape: Array, vertices: int) -> Array:
    """The longest legs halved; those that follow a straight seam last, as they need no corner."""
    while len(shape) < vertices:
        legs = np.diff(shape, axis=0)
        turns = np.abs(np.diff(np.arctan2(legs[:, 1], legs[:, 0]))).clip(0.05, 0.3)
        leg = int((np.hypot(*legs.T) * (np.append(turns, 0.1) + np.append(0.1, turns))).argmax())
        shape = np.insert(shape, leg + 1, (shape[leg] + shape[leg + 1]) / 2, axis=0)
    return shape


def _relax(space: PolylineSpace, shape: Array) -> tuple[float, Array]:
    """Try each small move alone, and then all the useful ones together."""
    shape = space.repaired(shape[..., None])[..., 0]
    value, step, travelled = space.values(shape[..., None])[0], 0.03, np.zeros_like(shape)
    for _ in range(_MAX_ROUNDS):
        if step < _FINEST_STEP or not np.isfinite(value):
            break
        moves = step * np.ptp(shape[:, 0]) * moves_of(shape)
        trials = space.repaired(shape[..., None] + moves)
        found = space.values(trials)
        gain = (value - found).clip(0)
        if gain.any():
            together = moves @ gain / gain.max()
            ways = np.stack([together, together + travelled, travelled], axis=-1)
            leaps = (ways[..., None] * [0.125, 0.25, 0.5, 1, 2]).reshape(*shape.shape, -1)
            trials = np.concatenate([trials, space.repaired(shape[..., None] + leaps)], axis=-1)
            found = np.append(found, space.values(trials[..., len(found) :]))
        best = found.argmin()
        if value - found[best] < 3e-3 * step * max(abs(value), 0.5):
            step /= 2
        if found[best] < value:
            travelled = travelled / 2 + trials[..., best] - shape
            shape, value = trials[..., best], found[best]
    return value, shape


def moves_of(shape: Array) -> Array:
    """Each vertex up, across, and along either leg; each leg, and each end's part, as a whole."""
    count, legs = len(shape), np.diff(shape, axis=0)
    legs /= np.hypot(*legs.T)[:, None]
    across, up = np.eye(2)
    vertex = np.eye(count)
    moves = [np.outer(vertex[i], way) for i in range(count) for way in (across, up / 2)]
    for i, leg in enumerate(legs):
        moves += [np.outer(vertex[i], leg), np.outer(vertex[i + 1], leg)]
        moves.append(np.outer(vertex[i] + vertex[i + 1], up / 2))
        moves += [np.outer(np.arange(count) <= i, leg), np.outer(np.arange(count) > i, leg)]
    moves += [np.outer(np.ones(count), way) for way in (across, up / 2)]
    stacked = np.stack(moves, axis=-1)
    return np.concatenate([stacked, -stacked], axis=-1)
