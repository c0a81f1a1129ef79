"""The critical circle, searched for by its exit point, its entry point and its depth.

The arcs through two points are nested, and are told apart by θ, half the angle that they subtend.
Depth is counted in steps from one boundary to the next, so that an arc that grazes a strong
layer or the base stays at a whole coordinate as its ends move.
"""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.local_minima import local_minima
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.trial_ends import TrialEnds, trial_ends
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.lines import Line, Segments
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Circles

_FLATTEST = np.radians(0.5)
_SHORTEST = 0.02  # chord, as a fraction of the slope's height
_DEPTH_STEPS = 6  # across the whole depth; each band has at least three
_MAX_STARTS = 12


@dataclass(frozen=True)
class Ends:
    """Where a search may put the ends of a surface that slides to the left."""

    exits: TrialEnds
    entries: TrialEnds

    @classmethod
    def of(cls, section: Section, search: Surface) -> "Ends":
        trial_x = trial_ends(section)
        return cls(trial_x.within(search.exit), trial_x.within(search.entry))

    def allow(self, x0: Array, y0: Array, x1: Array, y1: Array) -> Array:
        """The toe is the lower end; it may be level with the other if a load can drive it."""
        section = self.exits.section
        level = bool(section.load_spans) or not np.ptp(section.ground.y)
        long_enough = (x1 > x0 + 1e-3) & (np.hypot(x1 - x0, y1 - y0) > _SHORTEST * section.height)
        return long_enough & (y1 - y0 > (-1e-9 if level else 1e-9))


class CircleSpace:
    """The circles that a search may try, by three coordinates from 0 to `box`."""

    def __init__(self, section: Section, search: Surface) -> None:
        self._section, self._min_depth = section, search.min_depth
        self._ends = Ends.of(section, search)
        floors = [Segments.of(rows) for rows in section.strata.boundaries if len(rows)]
        self._steps = max(3, _DEPTH_STEPS // (len(floors) + 1))
        # An arc just under an anchor's end is the first that the anchor no longer holds.
        floors += [Segments.of(np.tile(row[2:] - [0, 1e-5], 2)) for row in section.anchor_rows]
        self._floors = floors
        self.box = self._ends.exits.last, self._ends.entries.last, self._steps * (len(floors) + 1)

    def arcs(self, points: Array) -> tuple[Circles, Array]:
        """The circles of those columns that have one, and which columns they are."""
        ends = self._ends
        chords = (*ends.exits.points(points[0]), *ends.entries.points(points[1]))
        (kept,) = np.nonzero(ends.allow(*chords))
        depth = points[2, kept].clip(0, self.box[2]) / self._steps
        chord = _Chords(*(part[kept] for part in chords))
        circles, possible = chord.arcs(self._section, self._floors, self._min_depth, depth)
        return circles[possible], kept[possible]


def critical_circles(
    section: Section, search: Surface, objective: Objective
) -> list[tuple[float, SlipSurface]]:
    """The local minima that slide to the left, lowest first."""
    space = CircleSpace(section, search)
    points, least = circle_minima(space, section, objective)
    circles = space.arcs(points)[0]
    return [(value, SlipSurface(section, circles[i : i + 1])) for i, value in enumerate(least)]


def circle_minima(
    space: CircleSpace, section: Section, objective: Objective
) -> tuple[Array, Array]:
    """Their coordinates and their values."""

    def values(points: Array) -> Array:
        found = np.full(points.shape[1], np.inf)
        circles, kept = space.arcs(points)
        if len(kept):
            found[kept] = np.fmin(objective(section, circles), np.inf)  # NaN becomes infinite
        return found

    return local_minima(values, space.box, _MAX_STARTS)


class _Chords:
    """A circle through both ends has its centre `offset` from the chord's middle, square to it."""

    def __init__(self, x0: Array, y0: Array, x1: Array, y1: Array) -> None:
        self.x0, self.x1 = x0, x1
        self.x, self.y = (x0 + x1) / 2, (y0 + y1) / 2
        self.half = np.hypot(x1 - x0, y1 - y0) / 2
        self.normal_x, self.normal_y = (y0 - y1) / (2 * self.half), (x1 - x0) / (2 * self.half)

    def arcs(
        self, section: Section, floors: list[Segments], min_depth: float, depth: Array
    ) -> tuple[Circles, Array]:
        """At `depth` 0 the shallowest arc allowed, at 1 the one that touches the first floor, and
        so on to the deepest; and whether the chord has any arc."""
        ground = section.ground
        under_corners = self._through(ground.x[:, None], ground.y[:, None])
        shallowest = np.fmax.reduce(under_corners, initial=_FLATTEST)
        if min_depth:
            deep = np.maximum(shallowest, self._touching(ground.segments.lowered(min_depth)))
            shallowest = np.where(self._depth_under(ground) >= min_depth, shallowest, deep)
        base = Segments.of(np.array([ground.x[0], section.base, ground.x[-1], section.base]))
        overhanging = 0.9999 * np.arcsin(self.normal_y)
        deepest = np.fmin(overhanging, self._tangent_to(base)[0])
        knots = np.stack([shallowest, *map(self._touching, floors), deepest])
        knots = np.sort(knots.clip(shallowest, deepest), axis=0)
        band, columns = np.minimum(depth.astype(int), len(floors)), np.arange(len(depth))
        low, high = knots[band, columns], knots[band + 1, columns]
        angle = low + (depth - band) * (high - low)
        offset = self.half / np.tan(angle)
        centre = self.x + offset * self.normal_x, self.y + offset * self.normal_y
        circles = Circles(self.x0, self.x1, *centre, self.half / np.sin(angle))
        return circles, shallowest <= deepest + 1e-9

    def _depth_under(self, ground: Line) -> Array:
        """Of the chord itself, where it is deepest."""
        x = ground.x[:, None].clip(self.x0, self.x1)
        chord = self.y - (x - self.x) * self.normal_x / self.normal_y
        return (ground.at(x) - chord).max(axis=0)

    def _touching(self, edges: Segments) -> Array:
        """θ of the shallowest arc that reaches any of `edges`."""
        angles = [self._tangent_to(edges), self._through(edges.x0, edges.y0)]
        return np.fmin.reduce(
            np.vstack([*angles, self._through(edges.x1, edges.y1)]), initial=np.pi
        )

    def _through(self, x: Array, y: Array) -> Array:
        """θ of the arc through each point; NaN unless it lies under the chord."""
        dx, dy = x - self.x, y - self.y
        above = dx * self.normal_x + dy * self.normal_y
        offset = (dx * dx + dy * dy - self.half**2) / (2 * above)
        under = (above < -1e-9) & (x > self.x0 + 1e-9) & (x < self.x1 - 1e-9)
        return np.where(under, np.arctan2(self.half, offset), np.nan)

    def _tangent_to(self, edges: Segments) -> Array:
        """θ of the arc that touches each edge from above; NaN where none does."""
        length = np.hypot(edges.x1 - edges.x0, edges.y1 - edges.y0)
        up_x, up_y = (edges.y0 - edges.y1) / length, (edges.x1 - edges.x0) / length
        height = (self.x - edges.x0) * up_x + (self.y - edges.y0) * up_y
        cos = self.normal_x * up_x + self.normal_y * up_y
        ends_above = height**2 - self.half**2 * (1 - cos * cos)  # the product of their heights
        offset = (self.half**2 - height**2) / (height * cos + np.sqrt(ends_above.clip(0)))
        x = self.x + offset * self.normal_x - np.hypot(self.half, offset) * up_x
        slack = 1e-4 * self.half
        touches = (height > -1e-9) & (ends_above > -1e-9 * self.half**2)
        touches &= ~(x < np.maximum(edges.x0, self.x0) - slack)
        touches &= ~(x > np.minimum(edges.x1, self.x1) + slack)
        return np.where(touches, np.arctan2(self.half, offset), np.nan)
