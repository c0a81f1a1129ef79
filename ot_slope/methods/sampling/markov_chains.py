"""Markov chains that carry a population of samples from one level of the margin to the next."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods.sampling import special_samples
from ot_slope.probability.limit_state import LimitState

_ACCEPTED = 0.4  # the share of moves that tuning aims for
_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Population:
    u: Array
    margins: Array  # continuous, never zero, and negative for the rarer outcome
    ancestors: Array  # which of the first level's samples each descends from

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, which: Array | slice) -> "Population":
        return Population(self.u[which], self.margins[which], self.ancestors[which])

    def below(self, threshold: float) -> "Population":
        return self[self.margins <= threshold]


@dataclass
class Chains:
    """`side` is +1 if failure is the rarer outcome, −1 if survival is."""

    state: LimitState
    stream: np.random.Generator
    side: float = 1.0
    evaluations: int = 0
    special: special_samples.Special = field(default_factory=Counter)

    def start(self, count: int) -> Population:
        u = self.stream.standard_normal((count, self.state.joint.dimension))
        return Population(u, self._margins(u), np.arange(count))

    def grow(
        self, seeds: Population, count: int, threshold: float, step: float, tune: bool = False
    ) -> tuple[Population, float]:
        """`count` samples at or below `threshold`, one evaluation each, and the step at the end.

        A move keeps the standard normal distribution, so only the threshold can refuse it
        (Papaioannou and others' conditional sampling). Tuning the step would bias an estimate.
        """
        now, grown = seeds[self.stream.permutation(len(seeds))], []
        while count:
            now = now[:count]
            u = np.sqrt(1 - step**2) * now.u + step * self.stream.standard_normal(now.u.shape)
            margins = self._margins(u)
            moves = margins <= threshold
            u, margins = np.where(moves[:, None], u, now.u), np.where(moves, margins, now.margins)
            now = Population(u, margins, now.ancestors)
            grown.append((now.u, now.margins, now.ancestors))
            count -= len(now)
            if tune:
                step = min(1.0, step * float(np.exp(moves.mean() - _ACCEPTED)))
        return Population(*map(np.concatenate, zip(*grown, strict=True))), step

    def _margins(self, u: Array) -> Array:
        response, count = self.state.respond(self.state.joint.to_physical(u)), len(u)
        self.evaluations += count
        self.special.update(special_samples.special_in(response, count))
        size = np.abs(response.continuous_margin)
        size = np.where(np.isnan(size), np.abs(response.margin), size)
        size = np.where(np.isnan(size), np.inf, np.maximum(size, _TINY))
        failed = special_samples.failing(self.state, response, count)
        return self.side * np.where(failed, -size, size)
