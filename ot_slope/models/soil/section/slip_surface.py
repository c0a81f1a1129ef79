"""One slip surface in its section."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Circles, Surfaces, crack_foot


@dataclass(frozen=True)
class SlipSurface:
    section: Section  # mirrored if need be, so that the toe is on the left
    surface: Surfaces

    def outline(self) -> Array:
        """Its points from the toe, in the study's coordinates, with the crack at its mean."""
        section, crack = self.section, self.section.inputs.crack
        end, cracked = crack_foot(self.surface, section.ground, crack.depth.mean if crack else 0.0)
        points = self.surface.outline(end[0])
        if cracked[0]:
            points = np.vstack([points, [end[0], section.ground.at(end[0])]])
        return section.point(points)

    def details(self) -> dict[str, Any]:
        circle = self.surface if isinstance(self.surface, Circles) else None
        return {
            "centre": circle and self.section.point(np.ravel(circle.pole)),
            "radius": circle and circle.radius[0],
            "points": self.outline(),
        }
