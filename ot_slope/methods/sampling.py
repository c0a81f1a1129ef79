"""Samples in blocks. A block's stream follows from the seed and its number alone, so memory does
not grow with the count, and the result does not depend on who computes which block."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ot_slope.dual import Array

_LARGEST_BLOCK = 2**15  # small enough to stay in the processor's cache
_NUMBERS_PER_BLOCK = 2**20


@dataclass(frozen=True)
class Blocks:
    """`samples` points of standard space."""

    samples: int
    dimension: int
    seed: int

    @property
    def size(self) -> int:
        return max(1, min(_LARGEST_BLOCK, _NUMBERS_PER_BLOCK // self.dimension))

    def __len__(self) -> int:
        return -(-self.samples // self.size)

    def draw(self, number: int) -> Array:
        """Block `number`, one point per row; each column is contiguous in memory."""
        count = min(self.size, self.samples - number * self.size)
        stream = np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(number,)))
        return np.random.Generator(stream).standard_normal((self.dimension, count)).T


def binomial_interval(failures: int, samples: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95 % interval; one-sided when no sample fails, or all do."""
    if failures == 0:
        return 0.0, float(-np.expm1(np.log(0.05) / samples))
    if failures == samples:
        return 0.05 ** (1 / samples), 1.0
    return (
        float(special.betaincinv(failures, samples - failures + 1, 0.025)),
        float(special.betaincinv(failures + 1, samples - failures, 0.975)),
    )


@dataclass
class Moments:
    """A running mean and sum of squared deviations."""

    count: int = 0
    mean: float = 0.0
    squares: float = 0.0

    def add(self, values: Array) -> Array:
        """Take in `values`, and return their deviations from their own mean."""
        if not len(values):
            return values
        mean = float(values.mean())
        deviations = values - mean
        total, shift = self.count + len(values), mean - self.mean
        # einsum, as a threaded dot product would round differently from machine to machine.
        self.squares += float(np.einsum("i,i", deviations, deviations))
        self.squares += shift * shift * self.count * len(values) / total
        self.mean += shift * len(values) / total
        self.count = total
        return deviations

    @property
    def sd(self) -> float | None:
        return (self.squares / (self.count - 1)) ** 0.5 if self.count > 1 else None
