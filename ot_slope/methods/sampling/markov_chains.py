"""Markov chains that carry a population of samples from one level of the margin to the next."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from ot_slope.dual import Array
from ot_slope.methods.sampling import special_samples
from ot_slope.probability.limit_state import LimitState

_ACCEPTED = 0.4  # the share of moves that tuning aims for
_WORTH_JUMPING = 0.1  # the share of jumps that must be expected to land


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


@dataclass(frozen=True, eq=False)
class HalfSpace:
    """It holds most of a level, so a sample drawn afresh in it often lands there, and owes nothing
    to the last."""

    normal: Array
    distance: float

    @classmethod
    def around(cls, population: Population, probability: float) -> "HalfSpace | None":
        """None unless it fits tightly enough a level of that probability."""
        centre = population.u.mean(axis=0)
        normal = centre / np.linalg.norm(centre)
        distance = float(np.min(population.u @ normal)) - 0.05
        tight = distance > 0 and probability > _WORTH_JUMPING * special.ndtr(-distance)
        return cls(normal, distance) if tight else None

    def draw(self, stream: np.random.Generator, count: int) -> Array:
        u = stream.standard_normal((count, len(self.normal)))
        along = -special.ndtri((1 - stream.random(count)) * special.ndtr(-self.distance))
        return u + np.outer(along - u @ self.normal, self.normal)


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
        self,
        seeds: Population,
        count: int,
        threshold: float,
        step: float,
        tune: bool = False,
        within: HalfSpace | None = None,
    ) -> tuple[Population, float]:
        """`count` samples at or below `threshold`, one evaluation each, and the step at the end.

        A move keeps the standard normal distribution, so only the threshold can refuse it
        (Papaioannou and others' conditional sampling). Tuning the step would bias an estimate.
        Two moves in three are jumps `within` a half-space, if there is one.
        """
        now, grown = seeds[self.stream.permutation(len(seeds))], []
        while count:
            now = now[:count]
            u = np.sqrt(1 - step**2) * now.u + step * self.stream.standard_normal(now.u.shape)
            allowed = np.ones(len(now), dtype=bool)
            if within:
                jumps = self.stream.random(len(now)) < 2 / 3
                u[jumps] = within.draw(self.stream, int(jumps.sum()))
                allowed[jumps] = now.u[jumps] @ within.normal >= within.distance  # no way back else
            margins = self._margins(u)
            moves = allowed & (margins <= threshold)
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
        return self.side * special_samples.signed_margin(self.state, response, count)
