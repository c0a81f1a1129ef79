"""Importance sampling from a mixture of proposals, weighed by the observations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods.sampling.blocks import EvenBlocks
from ot_slope.methods.sampling.estimates import Contributions
from ot_slope.methods.sampling.special_samples import failing
from ot_slope.methods.updating.outcomes import Seen
from ot_slope.methods.updating.proposal import Proposal
from ot_slope.methods.updating.space import Placed
from ot_slope.probability.limit_state import LimitState

BINS = 40
_NEGLIGIBLE = 1e-18  # a weight; such far points are not worth an analysis, and may break one


@dataclass(frozen=True, eq=False)
class Weighing(EvenBlocks):
    proposals: Sequence[Proposal]
    shares: Array
    seen: Sequence[Seen]
    evidence: float  # it scales the weights to a mean near 1
    placed: Placed
    ranges: Array  # for each variable, the ends of its histogram

    def weighted(self, number: int) -> tuple[Array, Array]:
        """The points of a block that have a weight, and those weights."""
        w, count = self.draw(number), self.count(number)
        ends = np.round(np.cumsum(self.shares) * count).astype(int)
        shares, parts = np.diff(ends, prepend=0) / count, np.split(w, ends[:-1])
        u = np.hstack([p.points(part).T for p, part in zip(self.proposals, parts, strict=True)]).T
        ratio = sum(s * np.exp(p.log_ratio(u)) for p, s in zip(self.proposals, shares, strict=True))
        weights: Array = np.reciprocal(ratio * self.evidence)
        for seen in (None, *self.seen):
            if seen and len(u):
                weights = weights * np.exp(seen.log_likelihood(u))
            u, weights = u.T[:, kept := weights > _NEGLIGIBLE].T, weights[kept]
        return u, weights


@dataclass
class Sums:
    """Of the weights. The lists have an entry for each limit state."""

    whole: Contributions
    failing: list[Contributions]
    standing: list[Contributions]
    undefined: Array
    moments: Array  # by variable: the first and second, about the middle of its range
    bins: Array

    @classmethod
    def of(cls, states: Sequence[LimitState], weighing: Weighing, number: int) -> Self:
        (u, weights), joint = weighing.weighted(number), weighing.placed.joint
        x, count = weighing.placed.physical(u), len(u)
        values, fails, undefined = joint.by_name(x), [], np.zeros(len(states))
        for i, state in enumerate(states):
            if count:
                response = state.kernel(values)
                undefined[i] = np.sum(weights * np.isnan(response.margin))
            fails.append(failing(state, response, count) if count else np.zeros(0, dtype=bool))
        moments, bins = np.zeros((len(joint.columns), 2)), np.zeros((len(joint.columns), BINS))
        for i, (at, (low, high)) in enumerate(
            zip(joint.columns.values(), weighing.ranges, strict=True)
        ):
            own = np.atleast_2d(x[:, at].T) - (low + high) / 2  # a random field has many rows
            places = (own[0] / (high - low) * BINS + BINS / 2 + 1).clip(0, BINS + 1)
            marginal = joint.marginals[np.r_[at][0]]
            if marginal.stand_in is not marginal:  # few tests give tails that have no moments
                own = own.clip((low - high) / 2, (high - low) / 2)
            moments[i] = [np.einsum("kn,n", z, weights).mean() for z in (own, own * own)]
            bins[i] = np.bincount(places.astype(int), weights, BINS + 2)[1:-1]
        return cls(
            Contributions.of(weights),
            [Contributions.of(weights[own]) for own in fails],
            [Contributions.of(weights[~own]) for own in fails],
            undefined,
            moments,
            bins,
        )

    def merge(self, later: Self) -> None:
        mine, theirs = ([s.whole, *s.failing, *s.standing] for s in (self, later))
        for own, other in zip(mine, theirs, strict=True):
            own.merge(other)
        self.undefined += later.undefined
        self.moments += later.moments
        self.bins += later.bins


@np.errstate(all="ignore")
def weigh_block(states: Sequence[LimitState], weighing: Weighing, number: int) -> Sums:
    return Sums.of(states, weighing, number)
