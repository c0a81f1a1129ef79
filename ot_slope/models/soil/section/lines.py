"""Straight pieces of the section."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ot_slope.dual import Array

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

    def at(self, x: Any) -> Any:
        return np.interp(x, self.x, self.y)

    def slope(self, x: Array) -> Array:
        slopes = np.concatenate([[0.0], np.diff(self.y) / np.diff(self.x), [0.0]])
        return slopes[np.searchsorted(self.x, x)]

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """x of the line's nearest point to each of some rows of x and y, and the distance to it."""
        first, legs = self.rows[:, :2], self.rows[:, 2:] - self.rows[:, :2]
        offsets = points[:, None] - first
        shares = (np.sum(offsets * legs, axis=2) / np.sum(legs * legs, axis=1)).clip(0, 1)
        distances = np.linalg.norm(offsets - shares[..., None] * legs, axis=2)
        leg = distances.argmin(axis=1)
        return first[leg, 0] + shares[np.arange(len(leg)), leg] * legs[leg, 0], distances.min(
            axis=1
        )

    @cached_property
    def array(self) -> Array:
        """A row of x and a row of y."""
        return np.array([self.x, self.y])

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
