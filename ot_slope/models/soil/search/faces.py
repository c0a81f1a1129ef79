"""The surfaces that a search may try on one face, for use in many samples. Each is a `point`: a
circle's three coordinates, or a polyline's shape."""

from collections.abc import Callable, Sized
from typing import Any, TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search import polylines
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.search.critical import sides_of
from ot_slope.models.soil.search.local_minima import PatternSearch, moves_by_round
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.search.polylines import VERTICES
from ot_slope.models.soil.search.trial_ends import region_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Circles, Polylines, Surfaces
from ot_slope.models.soil.slices.equilibrium import SOUND
from ot_slope.models.soil.slices.kernel import Mechanics

# The factor of safety of each surface, in the sample of that number.
InSamples = Callable[[Any, Array], Array]

_BENT_COPIES = 600
_POLYLINE_ROUNDS, _POLYLINE_STEP = 80, 0.1


class CircleFace:
    def __init__(self, section: Section, search: Surface) -> None:
        self.section, self.space = section, CircleSpace(section, search)

    def minima(self, objective: Objective, effort: float = 1.0) -> Array:
        """Lowest first. The search is quick enough at its one effort."""
        return self.space.minima(objective)[0].reshape(-1, 3)

    def starts(self, at_means: Objective) -> tuple[Array, Array]:
        """The local minima and the lattice of the search; and which are the minima."""
        minima = self.minima(at_means)
        points = np.vstack([minima, self.space.lattice().reshape(-1, 3)])
        kept = self.space.arcs(points)[1]
        return points[kept], kept < len(minima)

    def surfaces(self, points: Array) -> Circles:
        return self.space.arcs(points)[0]

    def descend(self, factors: InSamples, points: Array, least: Array) -> tuple[Array, Array]:
        """A row for each sample."""

        def of_points(trials: Array, samples: Array) -> Array:
            found, (circles, kept) = np.full(len(trials), np.inf), self.space.arcs(trials)
            found[kept] = factors(circles, samples[kept])
            return found

        search, going = PatternSearch(self.space.box, points, least), np.arange(len(points))
        # An anchor makes the factor of safety jump, and few directions then lead downhill.
        count, finest, shrink = (24, 0.01, 0.7) if self.section.inputs.supports else (12, 0.02, 0.5)
        for moves in moves_by_round(3, count):
            search.step(of_points, going, moves, shrink)
            going = going[search.steps[going] > finest]
            if not len(going):
                break
        return search.points, search.values


class PolylineFace:
    def __init__(self, section: Section, search: Surface) -> None:
        self.section, self.search, self.region = section, search, region_of(section, search)

    def minima(self, objective: Objective, effort: float = 1.0) -> Array:
        """Lowest first."""
        found = polylines.critical_polylines(self.section, self.search, objective, effort)
        return np.reshape([shape_of(each) for _, each in found], (-1, 2, VERTICES))

    def starts(self, at_means: Objective) -> tuple[Array, Array]:
        """The local minima and others stretched and bent from them; and which are the minima."""
        shapes = minima = self.minima(at_means)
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
            self.region, lambda lines, _: at_means(self.section, lines), shapes
        )
        (kept,) = np.nonzero(np.isfinite(values))
        return shapes[kept], kept < len(minima)

    def surfaces(self, points: Array) -> Polylines:
        return Polylines.of(points)

    def descend(self, factors: InSamples, points: Array, least: Array) -> tuple[Array, Array]:
        """A shape for each sample."""
        rng = np.random.default_rng(0)
        return polylines.refined(
            self.region, factors, points, _POLYLINE_ROUNDS, _POLYLINE_STEP, rng
        )


Face: TypeAlias = CircleFace | PolylineFace


def faces_of(section: Section, search: Surface) -> list[Face]:
    kind = CircleFace if search.is_circle else PolylineFace
    return [kind(side, search) for side in sides_of(section)]


def shape_of(surface: Surfaces) -> Array:
    """One surface as a trial polyline."""
    if surface.batch.x.size == VERTICES:
        return surface.outline(surface.end[0]).T
    return surface.points(VERTICES)[0]


def in_samples(method: Mechanics, section: Section, parameters: Sized) -> InSamples:
    def factors(surfaces: Surfaces, samples: Array) -> Array:
        pairs = np.stack([np.arange(len(samples)), samples])
        return method.solve(section, surfaces, parameters, pairs).factors()

    return factors


def factor_table(
    method: Mechanics,
    section: Section,
    surfaces: Surfaces,
    parameters: Sized,
    grade: int = SOUND,
) -> Array:
    """The factor of safety by surface and by sample. Each surface is cut once."""
    shape = len(surfaces), len(parameters)
    pairs = np.indices(shape).reshape(2, -1)
    return method.solve(section, surfaces, parameters, pairs).factors(grade).reshape(shape)
