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
_REACH = 10.0  # of the search along a line, in standard deviations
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
            precise = 0 <= found.getCoefficientOfVariation() < _PRECISE
            spent = self._evaluations + _CALLS_PER_LINE > self._samples
            return spent or (precise and found.getOuterSampling() >= _LINES_TO_JUDGE)

        if self._samples < _CALLS_PER_LINE:
            raise NotApplicable(f"it needs more than {self._samples} samples; raise samples")
        algorithm.setMaximumOuterSampling(self._samples)
        algorithm.setMaximumCoefficientOfVariation(0.0)
        algorithm.setStopCallback(has_enough)
        algorithm.run()
        if (found := algorithm.getResult()).getOuterSampling() < _FEWEST_LINES:
            raise NotApplicable(f"{self._samples:,} samples cover too few lines; raise samples")
        return _estimate(found)


def _roots() -> ot.RootStrategy:
    return ot.SafeAndSlow(ot.Brent(1e-4, 1e-4, 1e-6, 20), _REACH, 1.0)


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
        return self._sample(ot.LineSampling(self._standard_event(), self._downhill(), _roots()))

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
        search = ot.StandardSpaceCrossEntropyImportanceSampling(event, 0.1)
        search.setBlockSize(size)
        search.setMaximumOuterSampling(1)
        search.run()
        # Its own last density is too narrow, which gives the weights a heavy tail.
        centre = search.getResult().getAuxiliaryDistribution().getMean()
        experiment = ot.ImportanceSamplingExperiment(ot.Normal(centre, [1.0] * len(centre)))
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
