"""Samples in blocks. A block's stream follows from the seed and its number alone, so memory does
not grow with the count, and the result does not depend on who computes which block."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from ot_slope.dual import Array

_LARGEST_BLOCK = 2**15  # small enough to stay in the processor's cache
_NUMBERS_PER_BLOCK = 2**20


@dataclass(frozen=True)
class Blocks:
    """`samples` points of standard normal space; a costly model takes at `most` so many a block."""

    samples: int
    dimension: int
    seed: int
    most: int | None = field(default=None, kw_only=True)

    @property
    def size(self) -> int:
        return max(1, min(self.most or _LARGEST_BLOCK, _NUMBERS_PER_BLOCK // self.dimension))

    def __len__(self) -> int:
        return -(-self.samples // self.size)

    def start(self, number: int) -> int:
        """How many samples come before block `number`."""
        return min(number * self.size, self.samples)

    def count(self, number: int) -> int:
        return self.start(number + 1) - self.start(number)

    def points(self, numbers: Array) -> Array:
        """The samples of these numbers, counted from 0 through all the blocks."""
        u = np.empty((len(numbers), self.dimension))
        blocks = np.array([bisect_right(range(len(self)), n, key=self.start) - 1 for n in numbers])
        for block in np.unique(blocks).tolist():
            u[blocks == block] = self.draw(block)[numbers[blocks == block] - self.start(block)]
        return u

    def stream(self, number: int) -> np.random.Generator:
        seeds = np.random.SeedSequence(self.seed, spawn_key=(number,))
        return np.random.Generator(np.random.SFC64(seeds))

    def draw(self, number: int) -> Array:
        """Block `number`, one point per row; each column is contiguous in memory."""
        if self.most is None:
            return self.stream(number).standard_normal((self.dimension, self.count(number))).T
        # Small blocks are cut from whole ones, so that a seed gives every model the same points.
        whole, count = Blocks(self.samples, self.dimension, self.seed), self.count(number)
        first, skipped = divmod(self.start(number), whole.size)
        columns = [_columns(whole, first)[:, skipped : skipped + count]]
        if left := count - columns[0].shape[1]:
            columns.append(_columns(whole, first + 1)[:, :left])
        return np.hstack(columns).T

    @cached_property
    def checkpoints(self) -> Array:
        """The numbers of samples after which the running estimate is recorded."""
        return np.unique(np.geomspace(1, self.samples, 160).round().astype(np.int64))


def hypercube(stream: np.random.Generator, dimension: int, count: int) -> Array:
    """A row of probabilities for each variable, with one in each of `count` equal strata."""
    strata = stream.permuted(np.tile(np.arange(count), (dimension, 1)), axis=1)
    return ((strata + stream.random(strata.shape)) / count).clip(2**-53, 1 - 2**-53)


@lru_cache(maxsize=1)
def _columns(blocks: Blocks, number: int) -> Array:
    return blocks.draw(number).T


@dataclass(frozen=True)
class EvenBlocks(Blocks):
    """Blocks whose sizes differ by one at most, for those that are each an experiment."""

    def start(self, number: int) -> int:
        return number * self.samples // len(self)
