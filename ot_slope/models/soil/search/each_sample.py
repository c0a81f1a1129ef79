"""The slope as a whole: every sample finds its own critical surface.

A sample tries a fixed set of starts, whose slices are cut once, and then moves on from its best
by steps that halve. The starts are those of the search at the means that come near to being
critical in some widely scattered trial sample.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.dual import Array, value_of, with_columns
from ot_slope.inputs.quantity import SelectedSamples, Values, sample_count
from ot_slope.models.soil.search.critical import sides_of
from ot_slope.models.soil.search.objectives import factor_objective
from ot_slope.models.soil.search.trial_surfaces import TrialSurfaces, trial_circles, trial_polylines
from ot_slope.models.soil.section.anchors import punched_by_anchor
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.cutting import Slices
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SurfaceKernel
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Response, joined, no_driving_force, not_converged
from ot_slope.probability.shared_analysis import batches

FIXED = ".fixed"  # ends the name of the limit state on the surface that is critical at the means

_TRIALS, _TRIAL_SPREAD = 96, 1.5
_FIRST_TRIALS = 12  # which weed out the hopeless starts
_NEAR, _FAR = 0.12, 1.0  # of the minimum factor of safety
_MAX_STARTS, _MAX_ON_TRIAL = 500, 1200
_MAX_MOVES, _WORTH_GOING_ON = 4, 0.003  # of one size, while each gains that share
SAMPLES_AT_ONCE = 600
_SURFACES_AT_ONCE = 400
_ANOTHER_MODE = 0.98  # of the fixed surface's factor of safety


@dataclass(frozen=True)
class CriticalSurfaces:
    """The samples whose critical surface lies on one face, with those surfaces."""

    family: TrialSurfaces
    samples: Array
    surfaces: Surfaces
    factors: Array


class EachSampleKernel:
    """S is the load on the surface that is critical at the means, and R the minimum factor of
    safety times that; so a sample that keeps that surface has the margin of the fixed one."""

    @np.errstate(all="ignore")
    def __init__(self, fixed: SurfaceKernel, search: Surface, joint: Joint) -> None:
        self.fixed, self._method, self._fields = fixed, fixed.method, _fields_of(fixed)
        section = fixed.slip.section
        make = trial_circles if search.is_circle else trial_polylines
        families = (
            make(side, search, factor_objective(self._method)) for side in sides_of(section)
        )
        searches = (
            _Starts(family, self._method, np.hstack([family.minima, family.starts]))
            for family in families
            if family
        )
        self._searches = [starts for starts in searches if len(starts)]
        u = _TRIAL_SPREAD * np.random.default_rng(0).standard_normal((_TRIALS, joint.dimension))
        trials = joint.by_name(joint.to_physical(u))
        self._keep_near(next(batches(trials, _FIRST_TRIALS))[0], _FIRST_TRIALS, _FAR, _MAX_ON_TRIAL)
        self._keep_near(trials, _TRIALS, _NEAR, _MAX_STARTS)

    @np.errstate(all="ignore")
    def __call__(self, values: Values) -> Response:
        parts = batches(values, SAMPLES_AT_ONCE)
        return joined([(self._respond(part, count), count) for part, count in parts])

    def modes(self, values: Values) -> Array:
        return self(values).resistance < _ANOTHER_MODE * self.fixed(values).resistance

    @np.errstate(all="ignore")
    def own_surfaces(self, values: Values) -> list[CriticalSurfaces]:
        """For the samples that find a surface worse than the fixed one."""
        values = {name: value_of(column) for name, column in values.items()}
        count = sample_count(values)
        least = np.broadcast_to(_factors(self.fixed(values)), count)
        found = [self._descend(starts, values, count) for starts in self._searches]
        winner = (
            np.argmin([least * (1 - 1e-9 * np.sign(least)), *(f for _, f in found)], axis=0) - 1
        )
        owns = []
        for i, (starts, (points, factors)) in enumerate(zip(self._searches, found, strict=True)):
            if len(samples := np.flatnonzero(winner == i)):
                surfaces = starts.family.surfaces(points[:, samples])[0]
                owns.append(CriticalSurfaces(starts.family, samples, surfaces, factors[samples]))
        return owns

    def _keep_near(self, trials: Values, count: int, near: float, most: int) -> None:
        """Keep the starts that come that near to the minimum factor of safety in some trial."""
        tables = [starts.factors(trials, count) for starts in self._searches]
        least = np.min([table.min(axis=0) for table in tables] or [np.inf], axis=0)
        searches, self._searches = self._searches, []
        for starts, table in zip(searches, tables, strict=True):
            lag = np.fmin.reduce((table - least) / np.maximum(np.abs(least), 0.5), axis=1)
            # A rare mechanism must not be crowded out by the neighbours of the usual one.
            is_minimum = (starts.points[..., None] == starts.family.minima[:, None]).all(0).any(1)
            order = np.lexsort((lag, ~is_minimum))
            if len(chosen := order[lag[order] < near][:most]):
                points = starts.points[:, chosen]
                self._searches.append(_Starts(starts.family, self._method, points))

    def _respond(self, values: Values, count: int) -> Response:
        fixed = self.fixed(values)
        load = np.broadcast_to(fixed.load, (count,))
        resistance = np.broadcast_to(fixed.resistance, (count,)) * 1.0
        idle = ~np.asarray(load > 0)
        for own in self.own_surfaces(values) if values else ():
            found = self._method(
                own.family.section, own.surfaces, self._picked(values, own.samples)
            )
            # Where nothing drives the fixed surface, the sample's own gives the load.
            own_load = np.where(idle[own.samples], found.load, load[own.samples])
            load = with_columns(load[None] * 1.0, own.samples, own_load[None])[0]
            scaled = found.resistance / found.load * own_load
            resistance = with_columns(resistance[None], own.samples, scaled[None])[0]
        conditions = (
            no_driving_force(load),
            not_converged(np.isnan(resistance)),
        )
        return Response(resistance, load, conditions)

    def _descend(self, starts: "_Starts", values: Values, count: int) -> tuple[Array, Array]:
        """Each sample's best coordinates on one face, and its factor of safety there."""
        family, table = starts.family, starts.factors(values, count)
        points, least = starts.points[:, table.argmin(axis=0)], table.min(axis=0)
        for moves in family.rounds:
            going = np.arange(count)
            for _ in range(_MAX_MOVES):
                moved, found = self._best_move(family, points[:, going], moves, values, going)
                before = least[going]
                points[:, going] = np.where(found < before, moved, points[:, going])
                least[going] = np.minimum(found, before)
                if not len(going := going[before - found > _WORTH_GOING_ON * np.abs(found)]):
                    break
        return points, least

    def _best_move(
        self, family: TrialSurfaces, points: Array, moves: Array, values: Values, samples: Array
    ) -> tuple[Array, Array]:
        trials = (points[..., None] + moves[:, None]).reshape(len(points), -1)
        found, each = np.full(trials.shape[1], np.inf), moves.shape[1]
        for kept, surfaces in _in_batches(family, trials):
            picked = self._picked(values, samples[kept // each])
            found[kept] = _factors(self._method(family.section, surfaces, picked))
        best = found.reshape(-1, each).argmin(axis=1) + each * np.arange(len(samples))
        return trials[:, best], found[best]

    def _picked(self, values: Values, samples: Array) -> Values:
        return {
            name: SelectedSamples(column, samples) if name in self._fields else column[samples]
            for name, column in values.items()
        }


class _Starts:
    def __init__(self, family: TrialSurfaces, method: MethodOfSlices, points: Array) -> None:
        self.family, self._method = family, method
        self._surfaces, kept = _slides(family, points)
        self.points = points[:, kept]

    def __len__(self) -> int:
        return self.points.shape[1]

    def factors(self, values: Values, count: int) -> Array:
        """A row for each start and a column for each sample, in whichever order costs less."""
        if count > _TRIALS:
            return np.array([np.broadcast_to(_factors(k(values)), count) for k in self._kernels])
        ones = [one for one, _ in batches(values, 1)]
        parts = self._slices if len(self) <= _MAX_ON_TRIAL else self._cut()
        return np.block([[self._of_one(part, one)[:, None] for one in ones] for part in parts])

    def _of_one(self, slices: Slices, values: Values) -> Array:
        method, crack = self._method, slices.section.inputs.crack
        if crack and crack.depth.variable:  # the one input that moves the slices
            slices = method.cut(slices.section, slices.surfaces, values)
        return _factors(method.balance(method.forces(slices, values)))

    @cached_property
    def _kernels(self) -> list[SurfaceKernel]:
        slip_surfaces = (
            SlipSurface(self.family.section, self._surfaces[i : i + 1]) for i in range(len(self))
        )
        return [SurfaceKernel(self._method, slip) for slip in slip_surfaces]

    @cached_property
    def _slices(self) -> list[Slices]:
        return list(self._cut())

    def _cut(self) -> Iterator[Slices]:
        for i in range(0, len(self), _SURFACES_AT_ONCE):
            part = self._surfaces[i : i + _SURFACES_AT_ONCE]
            yield self._method.cut(self.family.section, part, {})


def _fields_of(kernel: SurfaceKernel) -> set[str | None]:
    layers = kernel.slip.section.inputs.layers
    return {q.variable for layer in layers for _, q in layer if getattr(q, "cell_at", None)}


def _factors(response: Response) -> Array:
    """Infinite where a surface is no slide, or has no valid root."""
    return np.fmin(np.asarray(response.factor_of_safety), np.inf)


def _slides(family: TrialSurfaces, points: Array) -> tuple[Surfaces, Array]:
    surfaces, kept = family.surfaces(points)
    if family.section.inputs.anchors and len(kept):
        slides = ~punched_by_anchor(family.section, surfaces)
        return surfaces[slides], kept[slides]
    return surfaces, kept


def _in_batches(family: TrialSurfaces, points: Array) -> Iterator[tuple[Array, Surfaces]]:
    surfaces, kept = _slides(family, points)
    for start in range(0, len(kept), _SURFACES_AT_ONCE):
        yield kept[start : start + _SURFACES_AT_ONCE], surfaces[start : start + _SURFACES_AT_ONCE]
