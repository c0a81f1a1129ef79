"""`each_sample`: every sample finds its own critical surface.

A sample tries a fixed set of starts, whose slices are cut once for many samples, and then moves on
from its best. The starts are those that come near to being critical in some widely scattered trial
sample.
"""

from collections.abc import Sized
from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, value_of, with_columns
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.search.critical import CriticalKernel
from ot_slope.models.soil.search.faces import Face, faces_of, factor_table, in_samples
from ot_slope.models.soil.search.objectives import Factors
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import NO_ROOT
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Response, joined, no_driving_force, not_converged
from ot_slope.probability.shared_analysis import batches

FIXED = ".fixed"  # ends the name of the limit state on the surface that is critical at the means
SAMPLES_AT_ONCE = 600

_TRIALS, _TRIAL_SPREAD = 96, 1.5
_FIRST_TRIALS = 12  # which weed out the hopeless starts
_NEAR, _FAR = 0.12, 1.0  # of the minimum factor of safety
_MAX_STARTS, _MAX_ON_TRIAL = 250, 1200
_ANOTHER_MODE = 0.98  # of the fixed surface's factor of safety


@dataclass(frozen=True)
class CriticalSurfaces:
    """The samples whose critical surface lies on one face, with those surfaces."""

    section: Section
    samples: Array
    surfaces: Surfaces
    factors: Array


@dataclass(frozen=True)
class _Starts:
    face: Face
    points: Array
    is_minimum: Array


class EachSampleKernel:
    """S is the load on the surface that is critical at the means, and R the minimum factor of
    safety times that; so a sample that keeps that surface has the margin of the fixed one.
    A negative strength counts as zero, or it would fail some sliver however safe the slope."""

    @np.errstate(all="ignore")
    def __init__(self, fixed: CriticalKernel, joint: Joint) -> None:
        self.fixed, self._method = fixed, fixed.method.with_floor()
        section = fixed.slip.section
        at_means = Factors(fixed.method, section.inputs, {})
        faces = faces_of(section, fixed.search)
        self._starts = [_Starts(face, *face.starts(at_means)) for face in faces]
        trials = joint.by_name(joint.to_physical(_TRIAL_SPREAD * joint.trial_points(_TRIALS)))
        self._keep_near(next(batches(trials, _FIRST_TRIALS))[0], _FAR, _MAX_ON_TRIAL)
        self._keep_near(trials, _NEAR, _MAX_STARTS)

    @np.errstate(all="ignore")
    def __call__(self, values: Values) -> Response:
        parts = batches(values, SAMPLES_AT_ONCE)
        return joined([(self._respond(part, count), count) for part, count in parts])

    def modes(self, values: Values) -> Array:
        return self(values).resistance < _ANOTHER_MODE * self.fixed(values).resistance

    @np.errstate(all="ignore")
    def own_surfaces(self, values: Values) -> list[CriticalSurfaces]:
        """For the samples that find a surface worse than the fixed one."""
        parameters, slip = (
            self._parameters({n: value_of(v) for n, v in values.items()}),
            self.fixed.slip,
        )
        least = self._method.solve(slip.section, slip.surface, parameters).factors(NO_ROOT)
        faces, found = [starts.face for starts in self._starts], []
        for face, starts in zip(faces, self._starts, strict=True):
            table = self._table(starts, parameters)
            factors = in_samples(self._method, face.section, parameters)
            best = starts.points[table.argmin(axis=0)]
            found.append(face.descend(factors, best, table.min(axis=0)))
        winner = np.argmin([least * (1 - 1e-9 * np.sign(least)), *(f for _, f in found)], axis=0)
        return [
            CriticalSurfaces(
                face.section, samples, face.surfaces(points[samples]), factors[samples]
            )
            for number, (face, (points, factors)) in enumerate(zip(faces, found, strict=True), 1)
            if len(samples := np.flatnonzero(winner == number))
        ]

    def _respond(self, values: Values, count: int) -> Response:
        parameters, slip = self._parameters(values), self.fixed.slip
        resistance, load, *_ = self._method.solve(slip.section, slip.surface, parameters)
        idle = ~np.asarray(load > 0)
        for own in self.own_surfaces(values) if values else ():
            pairs = np.stack([np.arange(len(own.samples)), own.samples])
            found = self._method.solve(own.section, own.surfaces, parameters, pairs)
            # Where the fixed surface has no driving force, the sample's own gives the load.
            own_load = np.where(idle[own.samples], found.load, load[own.samples])
            load = with_columns(load[None], own.samples, own_load[None])[0]
            scaled = found.resistance / found.load * own_load
            resistance = with_columns(resistance[None], own.samples, scaled[None])[0]
        return Response(
            resistance, load, (no_driving_force(load), not_converged(np.isnan(resistance)))
        )

    def _parameters(self, values: Values) -> Sized:
        return self._method.parameters(self.fixed.slip.section.inputs, values)

    def _table(self, starts: _Starts, parameters: Sized) -> Array:
        face = starts.face
        return factor_table(self._method, face.section, face.surfaces(starts.points), parameters)

    def _keep_near(self, trials: Values, near: float, most: int) -> None:
        """Keep the starts that come that near to the minimum factor of safety in some trial."""
        before, parameters = (
            [own for own in self._starts if len(own.points)],
            self._parameters(trials),
        )
        tables, self._starts = [self._table(own, parameters) for own in before], []
        least = np.min([table.min(axis=0) for table in tables] or [np.inf], axis=0)
        for own, table in zip(before, tables, strict=True):
            lag = np.fmin.reduce((table - least) / np.maximum(np.abs(least), 0.5), axis=1)
            # A rare mechanism must not be crowded out by the neighbours of the usual one.
            order = np.lexsort((lag, ~own.is_minimum))
            if len(chosen := order[lag[order] < near][:most]):
                self._starts.append(_Starts(own.face, own.points[chosen], own.is_minimum[chosen]))
