"""The critical circle, from a lattice of `arcs` and from small circles about each feature."""

from functools import partial

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.arcs import place_arcs
from ot_slope.models.soil.search.local_minima import NEAR, descend, excess, lattice, lattice_minima
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.trial_ends import SHORTEST, floors_of, region_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Circles, Surfaces

_DEPTH_STEPS = 6  # across the whole depth; each band has at least three, unless they are many
_MAX_LATTICE, _MAX_STARTS = 400_000, 16
_MAX_RESTARTS, _WORTH_RESTARTING = 6, 1e-3
# Small circles: their chord over the slope's height, the part of it before the feature, and their
# depth as a part of the first band.
_SMALL = np.reshape(
    np.meshgrid([1.1 * SHORTEST, 0.07, 0.2], [0, 0.5, 1], [0.1, 0.5, 0.9]), (3, 1, -1)
)


class CircleSpace:
    """The circles that a search may try, by three coordinates from 0 to `box`. `effort` multiplies
    the number that it does try."""

    def __init__(self, section: Section, search: Surface, effort: float = 1.0) -> None:
        self.section, self._effort, fineness = section, effort, effort ** (1 / 3)
        self.region = region_of(section, search, fineness)
        floors, self._floor = floors_of(section), -np.inf
        if search.composite:  # the base is then one more floor, which the arcs may pass
            (left, right), self._floor = section.ground.x[[0, -1]], section.base
            floors.append(np.array([[left, section.base, right, section.base]]))
            self.region = self.region._replace(base=float(section.base - (right - left)))
        for head, end in section.anchor_rows.reshape(-1, 2, 2):
            # An anchor no longer holds an arc just under its end, or just over a buried head.
            buried = section.ground.at(head[0] + np.array([-1e-3, 1e-3])).min() > head[1] + 1e-3
            points = [end - [0, 1e-5], *[head + np.array([0, 1e-5])] * int(buried)]
            floors += [np.tile(point, (1, 2)) for point in points]
        numbered = [np.column_stack([rows, np.full(len(rows), i)]) for i, rows in enumerate(floors)]
        self._floors, self._bands = np.vstack([np.empty((0, 5)), *numbered]), len(floors) + 1
        steps = max(3 if self._bands < 9 else 2, _DEPTH_STEPS // self._bands)
        self._steps = max(1, round(fineness * steps))
        ends = len(self.region.exits) - 1, len(self.region.entries) - 1
        self.box = *ends, self._steps * self._bands

    def lattice(self) -> Array:
        return lattice(self.box, _MAX_LATTICE * self._effort)

    def arcs(self, points: Array) -> tuple[Circles, Array]:
        """The circles of those rows of coordinates that have one, and which rows they are."""
        arcs, kept = np.empty((5, len(points))), np.empty(len(points), np.intp)
        points, angles = (
            np.divide(points, [1, 1, self._steps], order="C"),
            np.empty(self._bands + 1),
        )
        count = place_arcs(self.region, self._floors, points, angles, arcs, kept)
        start, end, centre_x, centre_y, radius = arcs[:, :count]
        return Circles(start, end, centre_x, centre_y, radius, self._floor), kept[:count]

    def minima(self, objective: Objective) -> tuple[Array, Array]:
        """The coordinates of the local minima, lowest first, and their values."""
        function, more = partial(self._values, objective), self._effort ** (1 / 3)
        points, values = lattice_minima(function, self.lattice(), round(_MAX_STARTS * more**2))
        small, scales = self._small_circles()
        found = function(small.reshape(-1, 3)).reshape(small.shape[:2])
        best = np.arange(len(found)), found.argmin(axis=1)
        points, values = np.vstack([points, small[best]]), np.append(values, found[best])
        scales = np.vstack([np.ones((len(points) - len(found), 3)), scales[best]])
        kept = np.isfinite(values)
        points, values = descend(
            function, self.box, points[kept], values[kept], scales[kept], patience=more
        )
        # Where an arc grazes two floors at once the valley is sharp, and few directions follow it.
        for turn in range(_MAX_RESTARTS if self._bands > 1 and len(values) else 0):
            near = slice(min(round(3 * more), np.count_nonzero(excess(values, values[0]) < NEAR)))
            before, moves = values[0], 100 + 2 * turn  # another count gives other directions
            points[near], values[near] = descend(
                function, self.box, points[near], values[near], 0.3, random_moves=moves
            )
            if not values[0] < before - _WORTH_RESTARTING * abs(before):
                break
        return points, values

    def _values(self, objective: Objective, points: Array) -> Array:
        found = np.full(len(points), np.inf)
        circles, kept = self.arcs(points)
        if len(kept):
            found[kept] = objective(self.section, circles)
        return found

    def _small_circles(self) -> tuple[Array, Array]:
        """For each feature, circles finer than the lattice: a wet toe or the edge of a load fails
        at any scale, and first at the smallest. With the scale of each one's coordinates."""
        region, (size, before, depth) = self.region, _SMALL
        at, length = (
            np.interp(region.features[1:-1, None], region.ground[0], region.along),
            size * region.height,
        )
        points, scales = np.ones((2, len(at), size.size, 3))
        points[..., 2] = depth * self._steps
        for axis, ends in enumerate((region.exits, region.entries)):
            along, places = np.interp(ends, region.ground[0], region.along), np.arange(len(ends))
            own = at + (axis - before) * length
            points[..., axis] = np.interp(own, along, places)
            low, high = (np.interp(own + way * length / 2, along, places) for way in (-1, 1))
            scales[..., axis] = (high - low).clip(1e-3, 1)
        return points, scales


def critical_circles(
    section: Section, search: Surface, objective: Objective, effort: float = 1.0
) -> list[tuple[float, Surfaces]]:
    """The local minima that slide to the left, with their values."""
    space = CircleSpace(section, search, effort)
    points, values = space.minima(objective)
    circles, kept = space.arcs(points)
    return [(value, circles[i : i + 1]) for i, value in enumerate(values[kept].tolist())]
