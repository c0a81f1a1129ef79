"""Crude Monte Carlo."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.result import MethodResult, index_of
from ot_slope.methods.sampling import special_samples
from ot_slope.methods.sampling.accumulation import Evaluated, OnCommonPoints, Total
from ot_slope.methods.sampling.base import CommonSampler
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.estimates import ENOUGH_FAILURES, Moments, binomial_interval
from ot_slope.probability.response import Response

_KEPT_SAMPLES = 100_000  # whose factors of safety are kept for the histogram
_MIN_EXPLAINED = 0.5  # of the margin's variance, for a linear fit to rank the variables


@dataclass
class Counts:
    """All that is remembered of successive samples; its size does not grow with their number."""

    failures: int
    special: special_samples.Special
    margin: Moments
    factor: Moments
    block_pf: Moments  # of each block's own share of failures
    cross_products: Array  # of the margin's deviations with the points
    failed_sum: Array  # of the points that failed
    failed_squares: float
    failures_at: list[int]  # the checkpoints
    kept_factors: list[Array]
    kept_failed: list[Array]

    @classmethod
    def of(cls, blocks: Blocks, block: Evaluated) -> Self:
        u, response, start = block.u, block.response, blocks.start(block.number)
        count = len(u)
        failed = special_samples.failing(block.state, response, count)
        failures = int(np.count_nonzero(failed))
        at_failure = u[np.flatnonzero(failed)]
        of_margin, cross_products = _regression_sums(u, response)
        shown = np.broadcast_to(response.margin, count)
        of_factor = Moments()
        if (factor := response.factor_of_safety) is not None:
            shown = np.broadcast_to(factor, count)
            finite = np.isfinite(shown)
            of_factor = Moments.of(shown if finite.all() else shown[finite])[0]
        first, last = blocks.checkpoints.searchsorted([start, start + count], "right")
        room = _KEPT_SAMPLES - start
        return cls(
            failures,
            special_samples.special_in(response, count),
            of_margin,
            of_factor,
            Moments(1, failures / count),
            cross_products,
            at_failure.sum(axis=0),
            float(np.sum(at_failure**2)),
            [int(np.count_nonzero(failed[: n - start])) for n in blocks.checkpoints[first:last]],
            [shown[:room]] if room > 0 else [],
            [failed[:room]] if room > 0 else [],
        )

    def merge(self, later: Self) -> None:
        self.failures_at += [self.failures + count for count in later.failures_at]
        self.failures += later.failures
        self.special.update(later.special)
        self.margin.merge(later.margin)
        self.factor.merge(later.factor)
        self.block_pf.merge(later.block_pf)
        self.cross_products += later.cross_products
        self.failed_sum += later.failed_sum
        self.failed_squares += later.failed_squares
        self.kept_factors += later.kept_factors
        self.kept_failed += later.kept_failed


def _regression_sums(u: Array, response: Response) -> tuple[Moments, Array]:
    margin = np.broadcast_to(response.margin, len(u))
    if response.met and not (kept := special_samples.has_value(response, len(u))).all():
        # Zeros for the others: picking out the rows of `u` would cost more than drawing them.
        deviations = np.zeros(len(u))
        moments, deviations[kept] = Moments.of(margin[kept])
    else:
        moments, deviations = Moments.of(margin)
    return moments, np.einsum("ni,n->i", u, deviations)


class MonteCarlo(CommonSampler):
    """The share of exactly `samples` random points that fail, with a 95 % confidence interval.

    The importance factors are the squared slopes of the safety margin's linear regression on the
    variables' normal scores; `failure_importance` has the shares of the direction to the centre of
    the failed samples. OpenTURNS' global generator is neither read nor changed.
    """

    name = "mc"
    label = "Monte Carlo"
    summary = "Monte Carlo sampling, with a 95 % confidence interval"
    _work = OnCommonPoints(Counts.of)
    _experiment = "MonteCarloExperiment"

    def setKeepSample(self, keep: bool) -> None:
        """Nothing need be kept: the seed gives the samples again."""

    def getInputSample(self) -> ot.Sample:
        result = self._outcome
        if not (blocks := result.trace.get("blocks")):
            raise AnalysisError(f"there are no samples: {result.message}")
        u = blocks.points(np.arange(result.evaluations))
        sample = ot.Sample(self._joint.to_physical(u))
        sample.setDescription(self._joint.names)
        return sample

    def getOutputSample(self) -> ot.Sample:
        """It evaluates the event's function again."""
        return self._native_event.getFunction()(self.getInputSample())

    def drawProbabilityConvergence(self, level: float = 0.95) -> ot.Graph:
        """Pf against the number of samples, with its confidence interval."""
        if not (history := self._outcome.trace.get("history")):
            raise AnalysisError(f"there is no result to draw: {self._outcome.message}")
        samples, failures = history
        ends = np.transpose(
            [binomial_interval(*pair, level) for pair in zip(failures, samples, strict=True)]
        )
        graph = ot.Graph(f"{self.label}: convergence", "samples", "Pf")
        for pf, legend in zip(
            (failures / samples, *ends),
            ("Pf", f"{level:.0%} low", f"{level:.0%} high"),
            strict=True,
        ):
            graph.add(ot.Curve(np.column_stack([samples, pf]), legend))
        graph.setLogScale(ot.GraphImplementation.LOGX)
        graph.setLegendPosition("upper right")
        return graph

    def _as_openturns(self, result: MethodResult) -> Any:
        found = super()._as_openturns(result)
        found.getMeanPointInEventDomain = self._mean_at_failure
        return found

    def _mean_at_failure(self) -> ot.Point:
        x = np.array(self.getInputSample())
        if not (
            failed := special_samples.failing(self._state, self._state.respond(x), len(x))
        ).any():
            raise AnalysisError("no sample failed")
        return ot.Point(x[failed].mean(axis=0))

    def _interval(self, counts: Counts, samples: int) -> tuple[float, float]:
        return binomial_interval(counts.failures, samples)

    def _so_far(self, total: Total[Counts], blocks: Blocks) -> tuple[float, float]:
        pf = total.tally().failures / (samples := blocks.start(total.blocks))
        return pf, (pf * (1 - pf) / samples) ** 0.5

    def _failure_importance(self, counts: Counts) -> dict[str, float] | None:
        """None unless the centre of the failed samples stands well clear of their own noise."""
        joint, signal = self._joint, np.sum(counts.failed_sum**2)
        if counts.failures < ENOUGH_FAILURES or signal < 3**2 * counts.failed_squares:
            return None
        return joint.importance(np.zeros(joint.dimension), counts.failed_sum)

    def _result_of(self, total: Total[Counts], blocks: Blocks) -> MethodResult:
        counts: Counts = self._counted(total, blocks)
        samples = blocks.start(total.blocks)
        special_samples.refuse_many_undefined(counts.special, samples)
        pf, margin, joint = counts.failures / samples, counts.margin, self._joint
        warnings = special_samples.special_warnings(counts.special, samples)
        varies = (margin.sd or 0.0) > 1e-14 * abs(margin.mean)
        explained = np.sum(counts.cross_products**2) / (margin.count * margin.squares)
        at_failure = self._failure_importance(counts)
        if varies and explained < _MIN_EXPLAINED and not at_failure:
            warnings.append(
                f"a linear fit explains only {100 * explained:.0f} % of the safety margin's "
                "variance, so its importance factors mean little"
            )
        importance = joint.importance(np.zeros(joint.dimension), counts.cross_products)
        return MethodResult(
            beta=index_of(pf) if 0 < pf < 1 else None,
            pf=pf,
            pf_interval=self._interval(counts, samples),
            importance=importance if varies else {},
            failure_importance=at_failure,
            failures=counts.failures,
            special_samples=special_samples.special_by_name(counts.special),
            fs_mean=counts.factor.mean if counts.factor.count else None,
            fs_sd=counts.factor.sd,
            warnings=tuple(warnings),
            trace={
                "blocks": blocks,
                "history": (blocks.checkpoints[: len(counts.failures_at)], counts.failures_at),
                "outcomes": np.concatenate(counts.kept_factors),
                "failed": np.concatenate(counts.kept_failed),
            },
        )
