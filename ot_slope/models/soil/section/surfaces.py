"""Batches of slip surfaces. Each runs from `start`, at the toe, to `end`, on the crest side."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import Batch
from ot_slope.models.soil.section.lines import Segments

_REACH = 1e-9  # of a segment's length, so that a crossing at its very end is not lost


@dataclass(frozen=True)
class Circles:
    """Arcs of the lower half of each circle. Composite ones follow a level `floor`."""

    start: Array
    end: Array
    centre_x: Array
    centre_y: Array
    radius: Array
    floor: float = -np.inf

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, kept: Array | slice) -> "Circles":
        parts = self.start, self.end, self.centre_x, self.centre_y, self.radius
        start, end, centre_x, centre_y, radius = (part[kept] for part in parts)
        return Circles(start, end, centre_x, centre_y, radius, self.floor)

    @property
    def corners(self) -> Array:
        return np.empty((0, len(self)))

    @property
    def batch(self) -> Batch:
        ends = np.array([self.start, self.end]).T.copy()
        circles = [self.centre_x, self.centre_y, self.radius, np.full(len(self), self.floor)]
        return Batch(ends, ends, np.array(circles).T.copy())

    def at(self, x: Array) -> Array:
        across = x - self.centre_x
        y = self.centre_y - np.sqrt(np.maximum(self.radius**2 - across * across, 0.0))
        return np.maximum(y, self.floor)

    def crossings(self, segments: Segments) -> Array:
        """x where the circle's lower half meets each segment, in rows; NaN where it does not."""
        run, rise = segments.x1 - segments.x0, segments.y1 - segments.y0
        x, y = segments.x0 - self.centre_x, segments.y0 - self.centre_y
        square = run * run + rise * rise
        nearest = -(x * run + y * rise) / square
        half = np.sqrt(nearest**2 - (x * x + y * y - self.radius**2) / square)
        t = np.stack([nearest - half, nearest + half])
        meets = (t >= -_REACH) & (t <= 1 + _REACH) & (y + t * rise <= _REACH * self.radius)
        return np.where(meets, segments.x0 + t * run, np.nan).reshape(-1, t.shape[-1])

    def points(self, count: int = 9) -> Array:
        """Evenly spaced along each, by surface, x or y, and point."""
        sines = (np.array([self.start, self.end]) - self.centre_x) / self.radius
        first, last = np.arcsin(sines.clip(-1, 1))
        x = self.centre_x + self.radius * np.sin(np.linspace(first, last, count))
        x[0], x[-1] = self.start, self.end
        return np.array([x, self.at(x)]).transpose(2, 0, 1).copy()

    def outline(self, end: float) -> Array:
        """The first surface as rows of x and y, up to x = `end`."""
        return replace(self[:1], end=np.array([end])).points(41)[0].T


@dataclass(frozen=True)
class Polylines:
    """A row of `x` and `y` for each vertex; x increases."""

    x: Array
    y: Array

    @classmethod
    def of(cls, shapes: Array) -> "Polylines":
        """From an array by surface, x or y, and vertex."""
        return cls(shapes[:, 0].T, shapes[:, 1].T)

    def __len__(self) -> int:
        return self.x.shape[1]

    def __getitem__(self, kept: Array | slice) -> "Polylines":
        return Polylines(self.x[:, kept], self.y[:, kept])

    @property
    def start(self) -> Array:
        return self.x[0]

    @property
    def end(self) -> Array:
        return self.x[-1]

    @property
    def corners(self) -> Array:
        return self.x[1:-1]

    @property
    def batch(self) -> Batch:
        x, y = (np.array(rows.T, order="C") for rows in (self.x, self.y))
        return Batch(x, y, np.zeros((len(self), 4)))

    @cached_property
    def slopes(self) -> Array:
        return np.diff(self.y, axis=0) / np.diff(self.x, axis=0)

    def at(self, x: Array) -> Array:
        leg = self._leg(x)
        return self.y[leg] + self.slopes[leg] * (x - self.x[leg])

    def points(self, count: int = 9) -> Array:
        """Evenly spaced in x along each, by surface, x or y, and point."""
        x = np.linspace(self.start, self.end, count)
        return np.array([x, self.at(x)]).transpose(2, 0, 1).copy()

    def crossings(self, segments: Segments) -> Array:
        """x where the polyline meets each segment, in rows; NaN where it does not."""
        x, y, slope = self.x[:-1, None], self.y[:-1, None], self.slopes[:, None]
        over_first = segments.y0 - y - slope * (segments.x0 - x)
        over_last = segments.y1 - y - slope * (segments.x1 - x)
        t = over_first / (over_first - over_last)
        found = segments.x0 + t * (segments.x1 - segments.x0)
        meets = (t >= -_REACH) & (t <= 1 + _REACH) & (found >= x) & (found <= self.x[1:, None])
        return np.where(meets, found, np.nan).reshape(-1, t.shape[-1])

    def outline(self, end: float) -> Array:
        x = np.append(self.x[self.x[:, 0] < end, 0], end)
        return np.column_stack([x, np.interp(x, self.x[:, 0], self.y[:, 0])])

    def _leg(self, x: Array) -> tuple[Array, Array]:
        leg = np.zeros(np.broadcast(x, self.start).shape, dtype=np.intp)
        for corner in self.corners:
            leg += x > corner
        return leg, np.arange(len(self))


Surfaces: TypeAlias = Circles | Polylines
