"""The line in plan on which a section lies."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ot_slope.dual import Array


@dataclass(frozen=True, eq=False)
class SectionAxis:
    origin: Array  # east and north
    direction: Array

    @classmethod
    def through(cls, points: Array) -> Self:
        """Their best line, from the end of them that is nearer the first."""
        centre = points.mean(axis=0)
        direction = np.linalg.svd(points - centre, full_matrices=False)[2][0]
        direction = direction * (1 if (points[-1] - points[0]) @ direction >= 0 else -1)
        return cls(centre + direction * np.min((points - centre) @ direction), direction)

    def place(self, points: Array) -> tuple[Array, float]:
        """Each one's distance along it, and how far aside the furthest lies."""
        (east, north), offsets = self.direction, points - self.origin
        return (offsets @ self.direction).round(6) + 0.0, float(
            np.abs(offsets @ [north, -east]).max()
        )
