"""Where each sample's search starts on one face, and how it moves on from its best start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search import polylines
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.local_minima import PatternSearch, moves_by_round
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.polylines import VERTICES
from ot_slope.models.soil.search.trial_ends import Region, region_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Circles, Polylines

# The factor of safety of each surface, in the sample of that number.
InSamples = Callable[[Any, Array], Array]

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
        points = np.vstack([minima, space.lattice().reshape(-1, 3)])
        kept = space.arcs(points)[1]
        return cls(section, points[kept], kept < len(minima), space)

    def surfaces(self, points: Array) -> Circles:
        return self.space.arcs(points)[0]

    def descend(self, factors: InSamples, points: Array, least: Array) -> tuple[Array, Array]:
        """A row for each sample."""

        def in_samples(trials: Array, samples: Array) -> Array:
            found, (circles, kept) = np.full(len(trials), np.inf), self.space.arcs(trials)
            found[kept] = factors(circles, samples[kept])
            return found

        search, going = PatternSearch(self.space.box, points, least), np.arange(len(points))
        # An anchor makes the factor of safety jump, and few directions then lead downhill.
        count, finest, shrink = (24, 0.01, 0.7) if self.section.inputs.anchors else (12, 0.02, 0.5)
        for moves in moves_by_round(3, count):
            search.step(in_samples, going, moves, shrink)
            going = going[search.steps[going] > finest]
            if not len(going):
                break
        return search.points, search.values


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
        found = polylines.critical_polylines(section, search, at_means)
        outlines = [
            each.outline(each.end[0]).T
            if each.batch.x.size == VERTICES
            else each.points(VERTICES)[0]
            for _, each in found
        ]
        shapes = minima = np.reshape(outlines, (-1, 2, VERTICES))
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
