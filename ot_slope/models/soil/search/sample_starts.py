"""Where each sample's search starts on one face, and how it moves on from its best start."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search import polylines
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.local_minima import lattice
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.trial_ends import Region, region_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Circles, Polylines

# The factor of safety of each surface, in the sample of that number.
InSamples = Callable[[Any, Array], Array]

_RING = np.array([move for move in product((-1, 0, 1), repeat=3) if 0 < np.abs(move).sum() < 3])
_CIRCLE_STEPS = (0.5, 0.25, 0.125, 0.0625)  # of the lattice's spacing
_MAX_MOVES, _WORTH_GOING_ON = 4, 0.003  # of one size, while each gains that share
_BENT_COPIES = 600
_POLYLINE_ROUNDS, _POLYLINE_STEP = 80, 0.1


@dataclass(frozen=True)
class CircleStarts:
    """The local minima at the means, and the lattice of the search."""

    section: Section
    points: Array
    is_minimum: Array
    space: CircleSpace

    @classmethod
    def of(cls, section: Section, search: Surface, at_means: Objective) -> "CircleStarts":
        space = CircleSpace(section, search)
        minima = space.minima(at_means)[0]
        points = np.vstack([minima, lattice(space.box)])
        kept = space.arcs(points)[1]
        return cls(section, points[kept], kept < len(minima), space)

    def surfaces(self, points: Array) -> Circles:
        return self.space.arcs(points)[0]

    def descend(self, factors: InSamples, points: Array, least: Array) -> tuple[Array, Array]:
        """A row for each sample, by steps that halve."""
        for step in _CIRCLE_STEPS:
            going = np.arange(len(points))
            for _ in range(_MAX_MOVES):
                trials = (points[going, None] + step * _RING).reshape(-1, 3).clip(0, self.space.box)
                circles, kept = self.space.arcs(trials)
                found = np.full(len(trials), np.inf)
                found[kept] = factors(circles, going[kept // len(_RING)])
                best = found.reshape(-1, len(_RING)).argmin(axis=1) + len(_RING) * np.arange(
                    len(going)
                )
                gain = least[going] - found[best]
                points[going[gain > 0]], least[going[gain > 0]] = (
                    trials[best[gain > 0]],
                    found[best[gain > 0]],
                )
                if not len(going := going[gain > _WORTH_GOING_ON * np.abs(found[best])]):
                    break
        return points, least


@dataclass(frozen=True)
class PolylineStarts:
    """The local minima at the means, and others stretched and bent from them."""

    section: Section
    points: Array
    is_minimum: Array
    region: Region

    @classmethod
    def of(cls, section: Section, search: Surface, at_means: Objective) -> "PolylineStarts":
        region = region_of(section, search)
        found = polylines.critical_polylines(section, search, at_means)[1]
        shapes = minima = np.stack([found.x.T, found.y.T], axis=1)
        if len(minima):
            rng, count = np.random.default_rng(0), _BENT_COPIES
            copies = minima[rng.integers(len(minima), size=count)]
            along, (width, sag) = (
                np.linspace(0, 1, minima.shape[2]),
                np.ptp(copies, axis=2).T[..., None],
            )
            sizes = rng.standard_normal((4, count, 1)) * rng.uniform(0, 0.3, (count, 1))
            at_toe, at_crest, deeper, skew = sizes
            copies[:, 0] += width * (at_toe * (1 - along) + at_crest * along)
            copies[:, 1] -= sag * np.sin(np.pi * along) * (deeper + skew * (2 * along - 1))
            shapes = np.concatenate([minima, copies])
        shapes, values = polylines.repaired(
            region, lambda lines, _: at_means(section, lines), shapes
        )
        (kept,) = np.nonzero(np.isfinite(values))
        return cls(section, shapes[kept], kept < len(minima), region)

    def surfaces(self, points: Array) -> Polylines:
        return Polylines.of(points)

    def descend(self, factors: InSamples, points: Array, least: Array) -> tuple[Array, Array]:
        """A shape for each sample."""
        rng = np.random.default_rng(0)
        return polylines.refined(
            self.region, factors, points, _POLYLINE_ROUNDS, _POLYLINE_STEP, rng
        )


Starts: TypeAlias = CircleStarts | PolylineStarts
