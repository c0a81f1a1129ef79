"""The one loop over blocks of samples.

The work on a block is a pure function of the limit states, the blocks and the block's number.
It and its small tallies can be pickled. Tallies are merged in the order of the blocks, so every
rounding is the same whoever did the work.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeAlias, TypeVar

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods.algorithm import Progress
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Response
from ot_slope.workers.pool import WorkLost, current_workers


class Tally(Protocol):
    def merge(self, later: Self) -> None:
        """Take in the next block's tally."""


T = TypeVar("T", bound=Tally)
B = TypeVar("B", bound=Blocks)
# Gives each limit state's tally of one block, or what it raised.
Work: TypeAlias = Callable[[Sequence[LimitState], B, int], Sequence[T | Exception]]


@dataclass
class Total(Generic[T]):
    """One limit state's tallies, merged up to its first error."""

    merged: T | None = None
    error: Exception | None = None
    blocks: int = 0

    def add(self, part: T | Exception) -> None:
        if self.error is not None:
            return
        if isinstance(part, Exception):
            self.error = part
            return
        if self.merged is None:
            self.merged = part
        else:
            self.merged.merge(part)
        self.blocks += 1

    def tally(self) -> T:
        """Raises the error, which was held back so that other limit states were not lost."""
        if self.error is not None:
            raise self.error
        assert self.merged is not None
        return self.merged


def run_blocks(
    work: Work[B, T],
    states: Sequence[LimitState],
    blocks: B,
    progress: Progress | None = None,
    is_enough: Callable[[Total[T]], bool] = lambda _: False,
) -> list[Total[T]]:
    totals: list[Total[T]] = [Total() for _ in states]
    by_block = current_workers().map(partial(work, states, blocks), range(len(blocks)))
    try:
        for done, parts in enumerate(by_block, 1):
            for total, part in zip(totals, parts, strict=True):
                total.add(part)
            if progress:
                progress(done / len(blocks))
            if all(total.error is not None or is_enough(total) for total in totals):
                break
    except WorkLost as error:
        for total in totals:
            total.add(error)
    finally:
        by_block.close()
    return totals


@dataclass(frozen=True)
class Evaluated:
    """One limit state's response to the points `u` of block `number`."""

    state: LimitState
    number: int
    u: Array
    response: Response


@dataclass(frozen=True)
class OnCommonPoints(Generic[T]):
    """Work that hands limit states over the same variables the same points, and so lets them
    share the model's analysis of each."""

    tally_of: Callable[[Any, Evaluated], T]  # takes the blocks first

    @np.errstate(all="ignore")
    def __call__(
        self, states: Sequence[LimitState], blocks: Blocks, number: int
    ) -> list[T | Exception]:
        joint, u = states[0].joint, blocks.draw(number)
        values = joint.by_name(joint.to_physical(u))
        parts: list[T | Exception] = []
        for state in states:
            try:
                block = Evaluated(state, number, u, state.kernel(values))
                parts.append(self.tally_of(blocks, block))
            except Exception as error:
                parts.append(error)
        return parts
