"""Batches of slip surfaces. Each runs from `start`, at the toe, to `end`, on the crest side."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array, Value, chain, value_of
from ot_slope.models.soil.section.lines import Line, Segments

_REACH = 1e-9  # of a segment's length, so that a crossing at its very end is not lost


@dataclass(frozen=True)
class Base:
    """Short pieces of a surface, each with the point at which its forces act."""

    x: Value
    y: Value
    sin: Value  # of its inclination α, positive where it rises towards the crest
    cos: Value


@dataclass(frozen=True)
class Circles:
    """Arcs of the lower half of each circle."""

    start: Array
    end: Array
    centre_x: Array
    centre_y: Array
    radius: Array

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, kept: Array | slice) -> "Circles":
        parts = self.start, self.end, self.centre_x, self.centre_y, self.radius
        return Circles(*(part[kept] for part in parts))

    @property
    def corners(self) -> Array:
        return np.empty((0, len(self)))

    @property
    def pole(self) -> tuple[Array, Array]:
        """The point about which moments are taken."""
        return self.centre_x, self.centre_y

    def at(self, x: Value) -> Value:
        across = x - self.centre_x
        return self.centre_y - np.sqrt(np.maximum(self.radius**2 - across * across, 0.0))

    def slope(self, x: Array) -> Array:
        return (x - self.centre_x) / (self.centre_y - self.at(x))

    def base(self, x: Value) -> Base:
        """The chord between each two rows of x, acting at the middle of its arc."""
        y = self.at(x)
        across, down = x[:-1] + x[1:] - 2 * self.centre_x, 2 * self.centre_y - y[:-1] - y[1:]
        scale = 1 / np.sqrt(across * across + down * down)
        sin, cos = across * scale, down * scale
        return Base(self.centre_x + self.radius * sin, self.centre_y - self.radius * cos, sin, cos)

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

    def outline(self, end: float) -> Array:
        """The first surface as points, up to x = `end`."""
        sines = (np.array([self.start[0], end]) - self.centre_x[0]) / self.radius[0]
        first, last = np.arcsin(sines.clip(-1, 1))
        x = self.centre_x[0] + self.radius[0] * np.sin(np.linspace(first, last, 41))
        return np.column_stack([x, self[:1].at(x[:, None])[:, 0]])


@dataclass(frozen=True)
class Polylines:
    """A row of `x` and `y` for each vertex; x increases."""

    x: Array
    y: Array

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
    def pole(self) -> tuple[Array, Array]:
        """Any point serves a method that also balances the forces; this one is like a centre."""
        return self.start, self.y[-1] + self.end - self.start

    @cached_property
    def slopes(self) -> Array:
        return np.diff(self.y, axis=0) / np.diff(self.x, axis=0)

    def at(self, x: Value) -> Value:
        leg = self._leg(value_of(x))
        return self.y[leg] + self.slopes[leg] * (x - self.x[leg])

    def slope(self, x: Array) -> Array:
        return self.slopes[self._leg(x)]

    def base(self, x: Value) -> Base:
        middle, y = (x[:-1] + x[1:]) / 2, self.at(x)
        slope = self.slope(value_of(middle))
        # Slices of equal width can straddle a corner, and then take their chord's slope.
        straddles = np.diff(value_of(x), axis=0) > 1e-6
        slope = np.where(straddles, (y[1:] - y[:-1]) / (x[1:] - x[:-1]), slope)
        cos = 1 / np.sqrt(1 + slope * slope)
        return Base(middle, (y[:-1] + y[1:]) / 2, slope * cos, cos)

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


def crack_foot(surfaces: Surfaces, ground: Line, depth: Value) -> tuple[Value, Array]:
    """x where each surface last lies `depth` under the ground, and whether it ever does.

    One that never does keeps its own end.
    """
    found = surfaces.crossings(ground.segments.lowered(value_of(depth)))
    within = (found > surfaces.start) & (found <= surfaces.end + 1e-9)
    x = np.where(within, found, -np.inf).max(axis=0)
    # One that stops at the crack's foot, or by rounding just under it, has no crossing there.
    stops = ground.at(surfaces.end) - surfaces.at(surfaces.end) > value_of(depth) - 1e-6
    x = np.where(stops, surfaces.end, x)
    cracked = np.isfinite(x) & (value_of(depth) > 0)
    x = np.where(cracked, np.minimum(x, surfaces.end), surfaces.end)
    # From ground(x) − surface(x) = depth.
    by_depth = np.where(cracked, 1 / (ground.slope(x) - surfaces.slope(x)), 0.0)
    return chain(x, [(by_depth, depth)]), cracked
