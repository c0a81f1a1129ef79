"""The slope as a whole: every sample finds its own critical surface.

A sample tries a fixed set of starts, whose slices are cut once, and then moves on from its best
by steps that halve. The starts are those of the search at the means that come near to being
critical in some widely scattered trial sample.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array, value_of, with_columns
from ot_slope.ground.anchors import punched
from ot_slope.ground.families import Family, circle_family, polyline_family
from ot_slope.ground.given import Slip
from ot_slope.ground.inputs import Surface
from ot_slope.ground.slips import factor_objective, sides_of
from ot_slope.ground.surfaces import Surfaces
from ot_slope.inputs.quantity import Picked, Values
from ot_slope.models.slope.mechanics import MethodOfSlices, SlipKernel
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Condition, Outcome, Response, joined
from ot_slope.probability.shared import batches

_TRIALS, _TRIAL_SPREAD = 96, 1.5
_NEAR = 0.12  # of the least factor of safety
_MOST_STARTS = 500
_SAMPLES_AT_ONCE = 600
_SURFACES_AT_ONCE = 400
_ANOTHER_MODE = 0.98  # of the fixed surface's factor of safety


@dataclass(frozen=True)
class Own:
    """The samples whose critical surface lies in one family, with those surfaces."""

    family: Family
    samples: Array
    surfaces: Surfaces
    factors: Array


class EachSampleKernel:
    """S is the load on the surface that is critical at the means, and R the least factor of safety
    times that; so a sample that keeps that surface has the margin of the fixed one."""

    def __init__(self, fixed: SlipKernel, search: Surface, joint: Joint) -> None:
        self.fixed, self._method, self._fields = fixed, fixed.method, _fields_of(fixed)
        section = fixed.slip.section
        make = circle_family if search.is_circle else polyline_family
        families = (
            make(side, search, factor_objective(self._method)) for side in sides_of(section)
        )
        self._searches = [_Starts(family, self._method) for family in families if family]
        u = _TRIAL_SPREAD * np.random.default_rng(0).standard_normal((_TRIALS, joint.dimension))
        trials = joint.by_name(joint.to_physical(u))
        tables = [starts.factors(trials, _TRIALS) for starts in self._searches]
        least = np.min([table.min(axis=0, initial=np.inf) for table in tables], axis=0)
        for starts, table in zip(self._searches, tables, strict=True):
            lag = np.fmin.reduce((table - least) / np.maximum(np.abs(least), 0.5), axis=1)
            starts.keep(np.argsort(lag)[: min(np.sum(lag < _NEAR), _MOST_STARTS)])
        self._searches = [starts for starts in self._searches if starts.kernels]

    @np.errstate(all="ignore")
    def __call__(self, values: Values) -> Response:
        parts = batches(values, _SAMPLES_AT_ONCE)
        return joined([(self._respond(part, count), count) for part, count in parts])

    def modes(self, values: Values) -> Array:
        return self(values).resistance < _ANOTHER_MODE * self.fixed(values).resistance

    @np.errstate(all="ignore")
    def own_surfaces(self, values: Values) -> list[Own]:
        """For the samples that find a surface worse than the fixed one."""
        values = {name: value_of(column) for name, column in values.items()}
        count = max(map(len, values.values()), default=1)
        least = np.broadcast_to(_factors(self.fixed(values)), count)
        found = [self._descend(starts, values, count) for starts in self._searches]
        winner = (
            np.argmin([least * (1 - 1e-9 * np.sign(least)), *(f for _, f in found)], axis=0) - 1
        )
        owns = []
        for i, (starts, (points, factors)) in enumerate(zip(self._searches, found, strict=True)):
            if len(samples := np.flatnonzero(winner == i)):
                surfaces = starts.family.surfaces(points[:, samples])[0]
                owns.append(Own(starts.family, samples, surfaces, factors[samples]))
        return owns

    def _respond(self, values: Values, count: int) -> Response:
        fixed = self.fixed(values)
        load = np.broadcast_to(fixed.load, (count,))
        resistance = np.broadcast_to(fixed.resistance, (count,)) * 1.0
        undriven = np.asarray(load <= 0)
        for own in self.own_surfaces(values) if values else ():
            found = self._method(
                own.family.section, own.surfaces, self._picked(values, own.samples)
            )
            # Where nothing drives the fixed surface, the sample's own gives the load.
            own_load = np.where(undriven[own.samples], found.load, load[own.samples])
            load = with_columns(load[None] * 1.0, own.samples, own_load[None])[0]
            scaled = found.resistance / found.load * own_load
            resistance = with_columns(resistance[None], own.samples, scaled[None])[0]
        conditions = (
            Condition("nothing drives it", Outcome.SAFE, load <= 0, load),
            Condition("no valid root", Outcome.UNDEFINED, np.isnan(resistance)),
        )
        return Response(resistance, load, conditions)

    def _descend(self, starts: "_Starts", values: Values, count: int) -> tuple[Array, Array]:
        """Each sample's best coordinates in one family, and its factor of safety there."""
        family, table = starts.family, starts.factors(values, count)
        points, least, samples = (
            starts.points[:, table.argmin(axis=0)],
            table.min(axis=0),
            np.arange(count),
        )
        for moves in family.rounds:
            trials = (points[..., None] + moves[:, None]).reshape(len(points), -1)
            found = np.full(trials.shape[1], np.inf)
            for kept, surfaces in _in_batches(family, trials):
                picked = self._picked(values, kept // moves.shape[1])
                found[kept] = _factors(self._method(family.section, surfaces, picked))
            best = found.reshape(count, -1).argmin(axis=1) + samples * moves.shape[1]
            points = np.where(found[best] < least, trials[:, best], points)
            least = np.minimum(found[best], least)
        return points, least

    def _picked(self, values: Values, samples: Array) -> Values:
        return {
            name: Picked(column, samples) if name in self._fields else column[samples]
            for name, column in values.items()
        }


class _Starts:
    def __init__(self, family: Family, method: MethodOfSlices) -> None:
        self.family, self._method = family, method
        surfaces, kept = _slides(family, family.starts)
        self.points, self._surfaces = family.starts[:, kept], surfaces
        self.kernels = [
            SlipKernel(method, Slip(family.section, surfaces[i : i + 1])) for i in range(len(kept))
        ]

    def keep(self, chosen: Array) -> None:
        self.points, self._surfaces = self.points[:, chosen], self._surfaces[chosen]
        self.kernels = [self.kernels[i] for i in chosen]

    def factors(self, values: Values, count: int) -> Array:
        """A row for each start and a column for each sample, in whichever order costs less."""
        if not self.kernels:
            return np.empty((0, count))
        if count > _TRIALS:
            return np.array([np.broadcast_to(_factors(k(values)), count) for k in self.kernels])
        section, ones = self.family.section, batches(values, 1)
        return np.transpose(
            [_factors(self._method(section, self._surfaces, one)) for one, _ in ones]
        )


def _fields_of(kernel: SlipKernel) -> set[str | None]:
    layers = kernel.slip.section.inputs.layers
    return {q.variable for layer in layers for _, q in layer if getattr(q, "cell_at", None)}


def _factors(response: Response) -> Array:
    """Infinite where a surface is no slide, or has no valid root."""
    return np.fmin(np.asarray(response.factor_of_safety), np.inf)


def _slides(family: Family, points: Array) -> tuple[Surfaces, Array]:
    surfaces, kept = family.surfaces(points)
    if family.section.inputs.anchors and len(kept):
        slides = ~punched(family.section, surfaces)
        return surfaces[slides], kept[slides]
    return surfaces, kept


def _in_batches(family: Family, points: Array) -> Iterator[tuple[Array, Surfaces]]:
    surfaces, kept = _slides(family, points)
    for start in range(0, len(kept), _SURFACES_AT_ONCE):
        yield kept[start : start + _SURFACES_AT_ONCE], surfaces[start : start + _SURFACES_AT_ONCE]
