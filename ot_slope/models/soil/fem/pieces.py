"""Slip surfaces in short pieces, over which the stresses are summed. Rows run from the toe."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.lines import Segments
from ot_slope.models.soil.section.surfaces import Circles, Surfaces

# In widths of a piece. Without them a search finds the surface that best misses the peak of stress.
_ABOUT_A_TOE = 5 * np.outer([-1, 1], np.linspace(0.1, 1, 12) ** 1.7).reshape(-1, 1)


@dataclass(frozen=True)
class Pieces:
    """Chords, each read at the point of the surface beside its middle."""

    x: Array
    y: Array
    sin: Array  # of its inclination, positive where it rises towards the crest
    cos: Array
    length: Array

    @classmethod
    def of(cls, section: Section, surfaces: Surfaces, count: int) -> "Pieces":
        """`count` of equal width, cut again at corners and boundaries, and finely about the toe
        nearest to the exit. Surfaces with fewer than others end in some of no length."""
        start, end = surfaces.start, surfaces.end
        corners = np.broadcast_to(section.corners[:, None], (len(section.corners), len(surfaces)))
        cuts = np.vstack(
            [corners, surfaces.corners, surfaces.crossings(Segments.of(section.boundaries))]
        )
        if len(toes := section.toes):
            nearest = toes[np.abs(toes[:, None] - start).argmin(axis=0)]
            cuts = np.vstack([cuts, nearest + _ABOUT_A_TOE * (end - start) / count])
        within = (cuts > start + 1e-9) & (cuts < end - 1e-9)
        cuts = np.sort(np.where(within, cuts, end), axis=0)[: within.sum(axis=0).max()]
        sides = np.sort(np.vstack([np.linspace(start, end, count + 1), cuts]), axis=0)
        heights = surfaces.at(sides)
        run, rise = np.diff(sides, axis=0), np.diff(heights, axis=0)
        length = np.sqrt(run * run + rise * rise)
        sin, cos = rise / length.clip(1e-300), run / length.clip(1e-300)
        x, y = sides[:-1] + run / 2, heights[:-1] + rise / 2
        if isinstance(surfaces, Circles):
            across, down = x - surfaces.centre_x, surfaces.centre_y - y
            scale = surfaces.radius / np.sqrt(across * across + down * down)
            x, y = surfaces.centre_x + scale * across, surfaces.centre_y - scale * down
        return cls(x, y, sin, cos, length)
