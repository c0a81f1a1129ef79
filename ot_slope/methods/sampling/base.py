"""What the sampling methods share.

None runs on OpenTURNS' simulation algorithms. Those draw from its one global generator, so two
threads would disturb each other's results, and they reach a Python kernel through tuples, at ten
times the cost of the kernel itself.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
import openturns as ot

from ot_slope import clock
from ot_slope.errors import StudyError
from ot_slope.inputs.table import read_table
from ot_slope.methods.algorithm import Algorithm, NotApplicable, OnSystems, Progress
from ot_slope.methods.getters import OwnImportance
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling.accumulation import OnCommonPoints, Total, Work, run_blocks
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.controls import Controls
from ot_slope.methods.sampling.estimates import NORMAL_95
from ot_slope.methods.settings import Analysis
from ot_slope.probability.marginal import class_of

_CLASS_FOR = {
    "MonteCarloExperiment": "MonteCarlo",
    "LHSExperiment": "LatinHypercube",
    "ImportanceSamplingExperiment": "ImportanceSampling(event)",
}


class Sampler(Algorithm, Controls):
    """It evaluates at most `samples` points, and `seed` alone decides which."""

    on_systems: ClassVar[OnSystems] = "directly"
    _experiment: ClassVar[str | None] = None  # OpenTURNS' name for its design of experiments

    def __init__(
        self,
        event: ot.RandomVector,
        experiment: Any = None,
        *,
        samples: int = 100_000,
        seed: int = 0,
    ) -> None:
        """`experiment` is for a script written for OpenTURNS, and must be this method's own."""
        super().__init__(event)
        if experiment is not None and (kind := class_of(experiment)) != self._experiment:
            instead = _CLASS_FOR.get(kind)
            advice = f"use ot_slope.{instead}" if instead else "give samples and seed by keyword"
            raise StudyError(f"{self.label} takes no {kind}; {advice}")
        samples, seed = (n.item() if isinstance(n, np.generic) else n for n in (samples, seed))
        checked = read_table(Analysis, {"samples": samples, "seed": seed})
        Controls.__init__(self, checked.samples)
        self._seed = checked.seed

    def _as_openturns(self, result: MethodResult) -> Any:
        importance = result.failure_importance or result.importance or {}
        if not result.pf_interval:
            return OwnImportance(None, importance)
        variance = (
            (np.ptp(result.pf_interval) / (2 * NORMAL_95)) ** 2 if result.beta is not None else 0.0
        )
        outer = min(self._outer, -(-result.evaluations // self._block))
        native = ot.ProbabilitySimulationResult(
            self._native_event, result.pf, variance, outer, self._block
        )
        return OwnImportance(native, importance)

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        return cls(event, samples=analysis.samples, seed=analysis.seed)

    def _plain_blocks(self) -> Blocks:
        most = self._block_limit(self._state.block_size)
        return Blocks(self._samples, self._joint.dimension, self._seed, most=most)

    def _block_count(self) -> int:
        return len(self._plain_blocks())

    def _tallied(self, work: Work[Any, Any], blocks: Blocks) -> Total[Any]:
        """The tallies of the blocks, up to the first at which a limit of the controls is met."""
        started, report = clock.now(), self._report

        def is_enough(total: Total[Any]) -> bool:
            return self._is_enough(*self._so_far(total, blocks), started)

        progress = report and (lambda done: report(100 * done))
        return run_blocks(work, [self._state], blocks, progress, is_enough)[0]

    def _so_far(self, total: Total[Any], blocks: Blocks) -> tuple[float, float]:
        """The running estimate and its standard deviation; zeros for a method that has none."""
        return 0.0, 0.0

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
        return self._result_of(self._tallied(self._work, blocks), blocks)

    @classmethod
    def _run_together(cls, algorithms: Sequence[Self], progress: Progress) -> None:
        """A study's limit states are all over the same variables."""
        if not algorithms:
            return
        start = clock.now()
        try:
            blocks = algorithms[0]._blocks()
        except NotApplicable as reason:
            for member in algorithms:
                member._result = MethodResult("skipped", str(reason))
            return
        totals = run_blocks(cls._work, [member._state for member in algorithms], blocks, progress)
        seconds = (clock.now() - start) / len(algorithms)
        for member, total in zip(algorithms, totals, strict=True):
            member._conclude(partial(member._result_of, total, blocks), Exception, seconds)
