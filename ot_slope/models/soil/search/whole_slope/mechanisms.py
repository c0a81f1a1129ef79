"""From the failures on many like surfaces to the few mechanisms that make up a slope's Pf."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.critical import ANOTHER_MECHANISM
from ot_slope.models.soil.search.doubts import is_sliver
from ot_slope.models.soil.search.objectives import gaps
from ot_slope.models.soil.section.slip_surface import SlipSurface

_MOST, _SMALLEST_SHARE = 5, 0.01
_ANOTHER_CAUSE = 0.25  # 1 − the correlation of two surfaces' linearised safety margins


@dataclass(frozen=True)
class Grouped:
    leader: int  # the surface that is likeliest to fail
    members: Array


def grouped(
    slips: list[SlipSurface], design_points: Array, alone: Array, shares: Array
) -> list[Grouped]:
    """Largest share first. `alone` is each surface's own Pf, and `shares` its part of the whole's.

    Surfaces are alike if they lie close together and fail for like reasons.
    Slivers are one mechanism wherever they lie. One too small to list joins the nearest.
    """
    points = np.array([slip.section.point(slip.surface.points()[0].T) for slip in slips])
    apart = gaps(points.swapaxes(1, 2)) / ANOTHER_MECHANISM
    normals = design_points / np.linalg.norm(design_points, axis=1, keepdims=True)
    apart = np.fmax(apart, (1 - normals @ normals.T) / _ANOTHER_CAUSE)
    slivers = np.array([is_sliver(slip) for slip in slips])
    apart[np.ix_(slivers, slivers)] = 0
    apart[slivers[:, None] != slivers] += 10
    leaders: list[int] = []
    for number in np.argsort(-alone, kind="stable").tolist():
        if (apart[number, leaders] > 1).all():
            leaders.append(number)
    for _ in range(2):  # the second time, with only those that are listed
        nearest = np.take(leaders, apart[:, leaders].argmin(axis=1))
        totals = np.bincount(nearest, shares, len(slips))
        ranked = np.argsort(-totals, kind="stable")[:_MOST].tolist()
        leaders = [
            number for number in ranked if totals[number] >= _SMALLEST_SHARE or number == ranked[0]
        ]
    return [Grouped(number, np.flatnonzero(nearest == number)) for number in leaders]
