"""One slip surface in its section."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.intersections import first_crack_foot
from ot_slope.models.soil.section.surfaces import Circles, Surfaces


def grazes_crack(section: Section, surfaces: Surfaces, reach: float) -> Array:
    """Whether each reaches the crack's mean depth, but by less than `reach` [m]. A random crack
    then comes and goes between samples, and a derivative by its depth can be of any size."""
    if not (section.inputs.crack and reach):
        return np.zeros(len(surfaces), dtype=bool)
    x, y = surfaces.points(41).transpose(1, 0, 2)
    beyond = (section.ground.at(x) - y).max(axis=1) - section.inputs.crack.depth.mean
    return (beyond > -0.1 * reach) & (beyond < reach)


@dataclass(frozen=True)
class SlipSurface:
    section: Section  # mirrored if need be, so that the toe is on the left
    surface: Surfaces

    def outline(self) -> Array:
        """Its points from the toe, in the study's coordinates, with the crack at its mean."""
        section, crack, end = self.section, self.section.inputs.crack, self.surface.end[0]
        if crack:
            batch, depth = self.surface.batch, float(crack.depth.mean)
            end = first_crack_foot(batch, section.ground.array, depth, np.empty(batch.x.size + 2))
        points = self.surface.outline(end)
        if crack and section.ground.at(end) - points[-1, 1] > crack.depth.mean / 2 > 0:
            points = np.vstack([points, [end, section.ground.at(end)]])
        return section.point(points)

    def details(self) -> dict[str, Any]:
        circle = self.surface if isinstance(self.surface, Circles) else None
        return {
            "centre": circle and self.section.point(np.append(circle.centre_x, circle.centre_y)),
            "radius": circle and circle.radius[0],
            "points": self.outline(),
        }
