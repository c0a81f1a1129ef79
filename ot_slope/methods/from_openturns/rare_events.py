"""OpenTURNS' samplers for a small Pf."""

import math
from typing import Any

import numpy as np
import openturns as ot

from ot_slope.dual import Array, tangent_of
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.from_openturns.adapter import OpenTURNSMethod
from ot_slope.methods.result import MethodResult, index_of
from ot_slope.methods.sampling.estimates import NORMAL_95

_FEWEST_LINES, _CALLS_PER_LINE = 10, 120  # the most that one line takes
_PRECISE, _LINES_TO_JUDGE = 0.03, 100  # a COV at which it stops, after so many
# Of the search along a line, in standard deviations. A root that falls on a stride is lost.
_REACH, _STRIDE = 10.0, 2**-0.5
_LEVELS = 20  # of cross-entropy, among which `samples` is shared
_FEWEST_PER_LEVEL, _MOST_PER_LEVEL = 100, 2000


def _estimate(found: Any) -> MethodResult:
    pf, cov = found.getProbabilityEstimate(), max(found.getCoefficientOfVariation(), 0.0)
    if not 0 < pf < 1:
        raise AnalysisError("none of its samples crossed the limit state surface")
    factor = math.exp(NORMAL_95 * cov)
    return MethodResult(beta=index_of(pf), pf=pf, pf_interval=(pf / factor, min(pf * factor, 1.0)))


class _AlongLines(OpenTURNSMethod):
    """It calls the model point by point, so it stops as soon as it is precise."""

    def _sample(self, algorithm: Any) -> MethodResult:
        def has_enough() -> bool:
            found = algorithm.getResult()
            precise = (
                found.getProbabilityEstimate() > 0 and found.getCoefficientOfVariation() < _PRECISE
            )
            spent = self._evaluations + _CALLS_PER_LINE > self._samples
            return spent or (precise and found.getOuterSampling() >= _LINES_TO_JUDGE)

        if self._samples < _CALLS_PER_LINE:
            raise NotApplicable(f"it needs more than {self._samples} samples; raise samples")
        algorithm.setMaximumOuterSampling(self._samples)
        algorithm.setMaximumCoefficientOfVariation(-1.0)
        algorithm.setMaximumStandardDeviation(-1.0)
        algorithm.setStopCallback(has_enough)
        algorithm.run()
        if (found := algorithm.getResult()).getOuterSampling() < _FEWEST_LINES:
            raise NotApplicable(f"{self._samples:,} samples cover too few lines; raise samples")
        return _estimate(found)


def _roots() -> ot.RootStrategy:
    return ot.SafeAndSlow(ot.Brent(1e-4, 1e-4, 1e-6, 20), _REACH, _STRIDE)


class Directional(_AlongLines):
    name = "directional"
    label = "Directional"
    summary = "OpenTURNS' directional sampling, for a small Pf with few variables"
    most_variables = 30

    def _run(self) -> MethodResult:
        return self._sample(
            ot.DirectionalSampling(self._standard_event(), _roots(), ot.RandomDirection())
        )


class Line(_AlongLines):
    name = "line"
    label = "Line sampling"
    summary = "OpenTURNS' line sampling, for a small Pf with one way of failing"
    most_variables = 2000

    def _run(self) -> MethodResult:
        algorithm = ot.LineSampling(self._standard_event(), self._downhill(), _roots())
        algorithm.setAdaptiveImportantDirection(False)  # turning it biases Pf low
        return self._sample(algorithm)

    def _downhill(self) -> Array:
        joint = self._joint
        origin = np.zeros((1, joint.dimension))
        margin = self._respond(joint.to_physical(origin), gradient=True).margin
        ray = -joint.standard_gradient(origin[0], np.ravel(tangent_of(margin, joint.dimension)))
        if not 0 < (length := np.linalg.norm(ray)) < np.inf:
            raise NotApplicable("the safety margin has no gradient at the medians to follow")
        return ray / length


class CrossEntropy(OpenTURNSMethod):
    name = "cross-entropy"
    label = "Cross-entropy"
    summary = "OpenTURNS' adaptive importance sampling, for a small Pf with one way of failing"
    most_variables = 30

    def _run(self) -> MethodResult:
        if (per_level := self._samples // _LEVELS) < _FEWEST_PER_LEVEL:
            raise NotApplicable(f"it needs at least {_LEVELS * _FEWEST_PER_LEVEL:,} samples")
        event, size = self._standard_event(), min(per_level, _MOST_PER_LEVEL)
        search = _moving_means(event, self._joint.dimension)
        search.setBlockSize(size)
        search.setMaximumOuterSampling(1)
        search.run()
        experiment = ot.ImportanceSamplingExperiment(search.getResult().getAuxiliaryDistribution())
        algorithm = ot.ProbabilitySimulationAlgorithm(event, experiment)
        algorithm.setBlockSize(size)
        algorithm.setMaximumOuterSampling(max((self._samples - self._evaluations) // size, 1))
        algorithm.setMaximumCoefficientOfVariation(_PRECISE / 2)
        algorithm.run()
        return _estimate(algorithm.getResult())

    def _margins(self, x: Array) -> Array:
        if self._evaluations + len(x) > self._samples:
            raise AnalysisError(f"it did not reach failure in {_LEVELS} levels")
        return super()._margins(x)


def _moving_means(event: ot.ThresholdEvent, count: int) -> Any:
    """Only the means adapt: variances would shrink until the levels stall, even on a plane."""
    normals, means = ot.JointDistribution([ot.Normal()] * count), list(range(0, 2 * count, 2))
    bounds = ot.Interval([-_REACH] * count, [_REACH] * count)
    search = ot.PhysicalSpaceCrossEntropyImportanceSampling(
        event, normals, means, [0.0] * count, bounds, 0.1
    )
    solver = ot.Cobyla()  # it needs no scale, and the objective is as small as Pf
    solver.setRhoBeg(1.0)
    solver.setMaximumAbsoluteError(0.05)
    solver.setMaximumResidualError(0.0)
    solver.setMaximumCallsNumber(20 * count)
    solver.setCheckStatus(False)
    search.setOptimizationAlgorithm(solver)
    return search
