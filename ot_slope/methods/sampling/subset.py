"""Subset simulation.

Besides the reasons in base.py, OpenTURNS' SubsetSampling has no budget, goes wrong on a
plateau, and gives a variance that leaves out the dependence between levels. Here a small pilot
fixes the levels, which makes the estimate unbiased; and the descendants of each first sample
count as one term, which takes in the dependence along chains and between levels alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.result import MethodResult, index_of
from ot_slope.methods.sampling import special_samples
from ot_slope.methods.sampling.accumulation import run_blocks
from ot_slope.methods.sampling.base import Sampler
from ot_slope.methods.sampling.blocks import EvenBlocks
from ot_slope.methods.sampling.estimates import Contributions, binomial_interval, from_rare_outcome
from ot_slope.methods.sampling.markov_chains import Chains, HalfSpace
from ot_slope.probability.limit_state import LimitState

_KEPT = 0.2  # of a level's samples, which seed the next
_MAX_LEVELS = 30  # they reach a Pf near 1e-21
_MIN_SAMPLES = 500
_PILOT_SIZES = 50, 2000  # per level; between these, a hundredth of the budget
_MIN_ANCESTORS = 10


@dataclass(frozen=True)
class Levels(EvenBlocks):
    """Each block is an independent run; `samples` counts the points of one level in all of them."""

    side: float  # +1 if failure is the rarer outcome, −1 if survival is
    thresholds: tuple[float, ...]  # falling, to a last one of zero
    steps: tuple[float, ...]  # of the chains below each threshold but the last
    half_spaces: tuple[HalfSpace | None, ...]  # the same


@dataclass
class LevelSums:
    reached: list[Contributions]  # the probability of passing each threshold
    moment: Array  # of the points beyond the last one, about the origin
    evaluations: int
    special: special_samples.Special
    special_at_first: special_samples.Special

    @classmethod
    def of(cls, state: LimitState, levels: Levels, number: int) -> Self:
        chains, count = Chains(state, levels.stream(number), levels.side), levels.count(number)
        population, probability, reached = chains.start(count), 1.0, []
        at_first = chains.special.copy()
        for level, threshold in enumerate(levels.thresholds):
            population = population.below(threshold)
            descendants = np.bincount(population.ancestors, minlength=count)
            reached.append(Contributions.of(probability * descendants))
            if len(population) and level < len(levels.steps):
                probability *= len(population) / count
                population, _ = chains.grow(
                    population,
                    count,
                    threshold,
                    levels.steps[level],
                    within=levels.half_spaces[level],
                )
        moment = probability * population.u.sum(axis=0)
        return cls(reached, moment, chains.evaluations, chains.special, at_first)

    def merge(self, later: Self) -> None:
        for own, other in zip(self.reached, later.reached, strict=True):
            own.merge(other)
        self.moment += later.moment
        self.evaluations += later.evaluations
        self.special.update(later.special)
        self.special_at_first.update(later.special_at_first)


@np.errstate(all="ignore")
def run_levels(states: Sequence[LimitState], levels: Levels, number: int) -> list[LevelSums]:
    """The work on one block; the levels are those of a single limit state."""
    return [LevelSums.of(state, levels, number) for state in states]


class SubsetSimulation(Sampler):
    """Pf as a product of conditional probabilities of ever lower safety margins (Au and Beck).

    It needs no gradient or design point, and evaluates at most `samples` points. The importance
    factors are those of the direction in which the failed samples' centre lies.
    """

    name = "subset"
    label = "Subset simulation"
    summary = "subset simulation, for a small Pf with no design point"

    def __init__(
        self, event: ot.RandomVector, *steps: float, samples: int = 100_000, seed: int = 0
    ) -> None:
        """`steps` are OpenTURNS' proposal range and level, which ours has no use for."""
        super().__init__(event, samples=samples, seed=seed)

    def _block_count(self) -> int:
        """Its chains step together, so small blocks would only slow them."""
        return len(EvenBlocks(self._samples, self._joint.dimension, self._seed))

    def _solve(self) -> MethodResult:
        if self._samples < _MIN_SAMPLES:
            raise NotApplicable(f"it needs at least {_MIN_SAMPLES} samples")
        levels = self._pilot()
        sums = run_blocks(run_levels, [self._state], levels)[0].tally()
        self._evaluations += sums.evaluations
        special_samples.refuse_many_undefined(sums.special_at_first, levels.samples)
        last = sums.reached[-1]
        warnings = special_samples.special_warnings(sums.special, sums.evaluations)
        importance: dict[str, float] = {}
        if last.total:
            centre = sums.moment / last.total
            importance = self._joint.importance(centre, centre)
            if levels.steps and last.effective < _MIN_ANCESTORS:
                warnings.append(
                    "its failed samples come from only a few Markov chains, so its confidence "
                    "interval is itself uncertain; raise samples"
                )
            # Beyond a plane the centre lies further out than the plane itself.
            if np.linalg.norm(centre) < 0.7 * index_of(last.mean):
                warnings.append(
                    "there are several failure regions, so its importance factors mean little"
                )
        return replace(
            from_rare_outcome(levels.side, last.mean, _interval(sums.reached)),
            importance=importance,
            special_samples=special_samples.special_by_name(sums.special),
            warnings=tuple(warnings),
        )

    def _pilot(self) -> Levels:
        """Spends at most half of the budget to find the levels, and shares the rest among them."""
        count = int(np.clip(self._samples // 100, *_PILOT_SIZES))
        chains = Chains(self._state, np.random.default_rng(self._seed))
        population = chains.start(count)
        if np.mean(population.margins < 0) > 0.5:
            chains.side, population = -1.0, replace(population, margins=-population.margins)
        thresholds, steps, half_spaces, step, probability = [], [], [], 0.8, 1.0
        for _ in range(min(_MAX_LEVELS, self._samples // 2 // count - 1)):
            if (threshold := _next_threshold(population.margins)) <= 0:
                break
            seeds = population.below(threshold)
            population, step = chains.grow(seeds, count, threshold, step, tune=True)
            thresholds.append(threshold)
            steps.append(step)
            probability *= len(seeds) / count
            half_spaces.append(HalfSpace.around(population, probability))
        self._evaluations += chains.evaluations
        per_level = (self._samples - chains.evaluations) // (len(thresholds) + 1)
        dimension = self._joint.dimension
        return Levels(
            per_level,
            dimension,
            self._seed,
            chains.side,
            (*thresholds, 0.0),
            (*steps,),
            (*half_spaces,),
        )


def _next_threshold(margins: Array) -> float:
    """One that some margins exceed; zero or less if there is none, or the goal is near enough."""
    ordered = np.sort(margins)
    threshold = ordered[round(_KEPT * len(ordered)) - 1]
    if threshold < ordered[-1]:
        return float(threshold)
    # A plateau holds most samples: keep whatever lies off it.
    off = ordered[ordered < threshold]
    return float(off[-1]) if len(off) else 0.0


def _interval(reached: list[Contributions]) -> tuple[float, float]:
    """If no sample got to the end, the last level that was passed bounds the probability."""
    deepest = max((level for level, terms in enumerate(reached) if terms.total), default=0)
    terms = reached[deepest]
    low, high = terms.interval if deepest else binomial_interval(terms.total, terms.count)
    return (low if reached[-1].total else 0.0), high
