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
    heights: Array  # the continuous margin, never zero, and negative on the side that is sought
    roots: Array  # which of the first level's samples each descends from

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, which: Array | slice) -> "Population":
        return Population(self.u[which], self.heights[which], self.roots[which])

    def below(self, threshold: float) -> "Population":
        return self[self.heights <= threshold]


@dataclass
class Chains:
    """`side` is +1 to seek failure, −1 to seek survival. It counts what it evaluates."""

    state: LimitState
    stream: np.random.Generator
    side: float = 1.0
    evaluations: int = 0
    special: special_samples.Special = field(default_factory=Counter)

    def start(self, count: int) -> Population:
        u = self.stream.standard_normal((count, self.state.joint.dimension))
        return Population(u, self._heights(u), np.arange(count))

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
            heights = self._heights(u)
            moves = heights <= threshold
            now = Population(
                np.where(moves[:, None], u, now.u), np.where(moves, heights, now.heights), now.roots
            )
            grown.append((now.u, now.heights, now.roots))
            count -= len(now)
            if tune:
                step = min(1.0, step * float(np.exp(moves.mean() - _ACCEPTED)))
        return Population(*map(np.concatenate, zip(*grown, strict=True))), step

    def _heights(self, u: Array) -> Array:
        response, count = self.state.respond(self.state.joint.to_physical(u)), len(u)
        self.evaluations += count
        self.special.update(special_samples.special_in(response, count))
        size = np.abs(response.continuous_margin)
        size = np.where(np.isnan(size), np.abs(response.margin), size)
        size = np.where(np.isnan(size), np.inf, np.maximum(size, _TINY))
        return self.side * np.where(
            special_samples.failing(self.state, response, count), -size, size
        )
