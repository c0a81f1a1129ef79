"""Sequential Monte Carlo: a population is led by degrees to where something is seen."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods.updating.outcomes import Seen
from ot_slope.methods.updating.proposal import Proposal

_KEPT, _KEPT_ROUGHLY = 0.5, 0.2  # of the population, as effective samples, at each level
_MAX_LEVELS, _MAX_FITS, _MAX_MOVES = 200, 8, 8
_DRIFT = 3.0  # standard errors
_UNMOVED = 0.1  # the share of the population that a level may leave where it was
_ACCEPTED = 0.35  # the share of moves that the step is tuned for
_FEW_DIRECTIONS, _GRADIENTS, _FAINT = 10, 8, 0.03
_RISES = np.geomspace(0.1, 1e4, 30)  # in units of the misfits' spread


@dataclass(frozen=True, eq=False)
class Tempered:
    u: Array
    probability: float  # of what was seen, roughly, if it was `reached`
    reached: bool
    is_sound: bool  # whether the population moved freely at every level
    bound: float  # the probability at the last level before which it did


@dataclass
class Tempering:
    """Its populations follow the standard normal distribution, `given` some observations."""

    given: Sequence[Seen]
    stream: np.random.Generator
    is_rough: bool = False  # it then takes longer strides

    def towards(
        self, u: Array, seen: Seen, floor: float, misfit: Callable[[Array], Array] | None = None
    ) -> Tempered:
        """Weighs by exp(−power·misfit), as the power rises to 1, or for a sharp outcome to
        infinity. It gives up once the probability is under `floor`."""
        misfit, end = misfit or seen.misfit, math.inf if seen.is_sharp else 1.0
        own, before, power, probability = misfit(u), self.log_likelihood(u), 0.0, 1.0
        is_sound, bound, kept = True, 1.0, _KEPT_ROUGHLY if self.is_rough else _KEPT
        for _ in range(_MAX_LEVELS):
            if (rise := _next_rise(own, end - power, kept)) is None:
                break
            logs = -_penalty(own, rise)
            weights, power = np.exp(logs - logs.max()), end if rise == end - power else power + rise
            probability *= math.exp(logs.max()) * weights.mean()
            bound = probability if is_sound else bound
            if probability < floor:
                break
            weights /= weights.sum()
            spaced = (np.arange(len(u)) + self.stream.random()) / len(u)
            chosen = np.searchsorted(np.cumsum(weights), spaced * (1 - 1e-12))
            within = directions(u[chosen], [*self.given, seen])
            proposal = Proposal.fitted(u, weights, within)
            u, own, before = u[chosen], own[chosen], before[chosen]
            # A population that lags behind its level would shrink, and end as if at a bound.
            for _ in range(_MAX_FITS):
                start = proposal.normals(u) @ proposal.axes.T
                moved = self._move(u, own, before, proposal, misfit, power)
                if not _has_drifted(start, proposal.normals(u) @ proposal.axes.T, len(u)):
                    break
                proposal = Proposal.fitted(u, np.full(len(u), 1 / len(u)), within)
            else:
                moved = 0.0
            is_sound &= moved > 0.5
            if power == end:
                return Tempered(u, probability, True, is_sound, bound)
        return Tempered(u, probability, False, is_sound, bound)

    def log_likelihood(self, u: Array) -> Array:
        return sum((seen.log_likelihood(u) for seen in self.given), np.zeros(len(u)))

    def _move(
        self,
        u: Array,
        own: Array,
        before: Array,
        proposal: Proposal,
        misfit: Callable[[Array], Array],
        power: float,
    ) -> float:
        """In place, by Metropolis and Hastings' rule; it returns the share that has moved. A move
        keeps the proposal's distribution."""
        step, moved, ratios = 1.0, np.zeros(len(u), dtype=bool), proposal.log_ratio(u)
        for _ in range(_MAX_MOVES):
            w = step * self.stream.standard_normal(u.shape)
            new = proposal.points(
                w if step == 1 else w + (1 - step**2) ** 0.5 * proposal.normals(u)
            )
            new_ratios = proposal.log_ratio(new)
            needed = before - _penalty(own, power) - ratios + new_ratios
            needed -= self.stream.standard_exponential(len(u))
            # No log-likelihood is positive, so most refusals need no analysis of the model.
            new_own, new_before = np.full(len(u), np.inf), np.full(len(u), -np.inf)
            if (hopeful := needed < 0).any():
                new_before[hopeful] = self.log_likelihood(new[hopeful])
            if (hopeful := needed < new_before).any():
                new_own[hopeful] = misfit(new[hopeful])
            taken = needed < new_before - _penalty(new_own, power)
            pairs = (u, new), (own, new_own), (before, new_before), (ratios, new_ratios)
            for old, tried in pairs:
                old[taken] = tried[taken]
            moved |= taken
            if 1 - moved.mean() < _UNMOVED:
                break
            step = min(1.0, step * math.exp(3 * (taken.mean() - _ACCEPTED)))
        return float(moved.mean())


def _has_drifted(before: Array, after: Array, count: int) -> bool:
    """By more than chance, in the mean or the spread of some column."""
    shift = np.abs(
        [after.mean(axis=0) - before.mean(axis=0), after.std(axis=0) - before.std(axis=0)]
    )
    return bool(shift.max() > _DRIFT / math.sqrt(_KEPT * count))


def directions(u: Array, seen: Sequence[Seen]) -> Array:
    """Those along which the population `u` may differ from the standard normal distribution, as
    orthonormal rows. Among many it would show mostly noise, so the gradients choose a few."""
    if u.shape[1] <= _FEW_DIRECTIONS:
        return np.eye(u.shape[1])
    some = u[:: len(u) // _GRADIENTS]
    centre = u.mean(axis=0, keepdims=True)
    rows = np.vstack([each.gradients(some) for each in seen])
    _, sizes, found = np.linalg.svd(rows if len(rows) else centre, full_matrices=False)
    return found[sizes > _FAINT * sizes[0]][: max(_FEW_DIRECTIONS, 2 * len(seen))]


def _penalty(misfit: Array, power: float) -> Array:
    return np.where(misfit > 0, power * misfit, 0.0)


def _next_rise(misfit: Array, most: float, kept: float) -> float | None:
    """The largest that keeps enough of the population; None on a plateau, which shows no way on."""
    finite = misfit[misfit < np.inf]
    if not len(finite):
        return None
    excess, enough = finite - finite.min(), kept * len(finite)
    spread = np.partition(excess, int(enough))[int(enough)]
    if not spread:
        return most if most < np.inf or not finite.min() else None
    rises = np.minimum(_RISES / spread, most)
    low, high = 0, len(rises)
    while high - low > 1:
        weights = np.exp(-rises[middle := (low + high) // 2] * excess)
        low, high = (
            (middle, high) if weights.sum() ** 2 >= enough * weights @ weights else (low, middle)
        )
    return float(rises[low])
