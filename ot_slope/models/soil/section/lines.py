"""Straight pieces of the section."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.dual import Array, Value, chain, is_dual, value_of

_STEP_WIDTH = 1e-5  # m


@dataclass(frozen=True)
class Segments:
    """Each from (x0, y0) to (x1, y1), one per row; the arrays broadcast over surfaces."""

    x0: Array
    y0: Array
    x1: Array
    y1: Array

    @classmethod
    def of(cls, rows: Array) -> "Segments":
        """From rows of x0, y0, x1, y1."""
        return cls(*np.reshape(rows, (-1, 4)).T[:, :, None])

    def __len__(self) -> int:
        return len(self.x0)

    def lowered(self, depth: Array | float) -> "Segments":
        return Segments(self.x0, self.y0 - depth, self.x1, self.y1 - depth)


@dataclass(frozen=True)
class Line:
    """A height as a function of x: straight between its points, and level beyond its ends."""

    x: Array
    y: Array

    @classmethod
    def through(cls, points: list[list[float]], mirrored: bool = False) -> "Line":
        """A vertical step is given a hair's width, so that it needs no case of its own."""
        x, y = np.array(points, dtype=float).T
        if mirrored:
            x, y = -x[::-1], y[::-1]
        for i in range(1, len(x)):
            x[i] = max(x[i], x[i - 1] + _STEP_WIDTH)
        return cls(x, y)

    def at(self, x: Value) -> Value:
        height = np.interp(value_of(x), self.x, self.y)
        return chain(height, [(self.slope(x.value), x)]) if is_dual(x) else height

    def slope(self, x: Array) -> Array:
        slopes = np.concatenate([[0.0], np.diff(self.y) / np.diff(self.x), [0.0]])
        return slopes[np.searchsorted(self.x, x)]

    @cached_property
    def rows(self) -> Array:
        """x0, y0, x1, y1 of each segment."""
        return np.column_stack([self.x[:-1], self.y[:-1], self.x[1:], self.y[1:]])

    @cached_property
    def segments(self) -> Segments:
        return Segments.of(self.rows)

    def spanning(self, left: float, right: float) -> "Line":
        """The part between two x, extended level where it stops short."""
        x = np.concatenate([[left], self.x[(self.x > left) & (self.x < right)], [right]])
        return Line(x, self.at(x))
