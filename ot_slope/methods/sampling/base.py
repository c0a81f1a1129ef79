"""What the sampling methods share.

None runs on OpenTURNS' simulation algorithms. Those draw from its one global generator, so two
threads would disturb each other's results, and they reach a Python kernel through tuples, at ten
times the cost of the kernel itself.
"""

import time
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
import openturns as ot

from ot_slope.inputs.table import read_table
from ot_slope.methods.algorithm import Algorithm, NotApplicable, Progress
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling.accumulation import OnCommonPoints, Total, run_blocks
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.settings import Analysis


class Sampler(Algorithm):
    """It evaluates at most `samples` points, and `seed` alone decides which."""

    on_systems = "directly"

    def __init__(self, event: ot.RandomVector, *, samples: int = 100_000, seed: int = 0) -> None:
        super().__init__(event)
        samples, seed = (n.item() if isinstance(n, np.generic) else n for n in (samples, seed))
        checked = read_table(Analysis, {"samples": samples, "seed": seed})
        self._samples, self._seed = checked.samples, checked.seed

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        return cls(event, samples=analysis.samples, seed=analysis.seed)

    def _plain_blocks(self) -> Blocks:
        return Blocks(self._samples, self._joint.dimension, self._seed, most=self._state.block_size)

    def _block_count(self) -> int:
        return len(self._plain_blocks())

    def _counted(self, total: Total[Any], blocks: Blocks, calls_per_sample: int = 1) -> Any:
        """The tally of `total`, with its evaluations added to the cost."""
        self._evaluations += blocks.start(total.blocks) * calls_per_sample
        return total.tally()


class CommonSampler(Sampler):
    """Its points ignore the margin, so limit states over the same variables share them."""

    _work: ClassVar[OnCommonPoints[Any]]

    def _blocks(self) -> Blocks:
        """Raises NotApplicable if there are none to draw."""
        return self._plain_blocks()

    @abstractmethod
    def _result_of(self, total: Total[Any], blocks: Any) -> MethodResult: ...

    def _solve(self) -> MethodResult:
        blocks = self._blocks()
        return self._result_of(run_blocks(self._work, [self._state], blocks)[0], blocks)

    @classmethod
    def _run_together(cls, algorithms: Sequence[Self], progress: Progress) -> None:
        """A study's limit states are all over the same variables."""
        if not algorithms:
            return
        start = time.perf_counter()
        try:
            blocks = algorithms[0]._blocks()
        except NotApplicable as reason:
            for member in algorithms:
                member._result = MethodResult("skipped", str(reason))
            return
        totals = run_blocks(cls._work, [member._state for member in algorithms], blocks, progress)
        seconds = (time.perf_counter() - start) / len(algorithms)
        for member, total in zip(algorithms, totals, strict=True):
            member._conclude(partial(member._result_of, total, blocks), Exception, seconds)
