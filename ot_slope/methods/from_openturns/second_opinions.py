"""OpenTURNS' own versions of our methods, with none of our safeguards but scaling."""

from dataclasses import replace
from typing import Any

import numpy as np
import openturns as ot

from ot_slope.errors import AnalysisError
from ot_slope.methods.from_openturns.adapter import OpenTURNSMethod
from ot_slope.methods.result import MethodResult, index_of, probability_of
from ot_slope.methods.sampling.estimates import binomial_interval
from ot_slope.methods.sampling.special_samples import MAX_UNDEFINED
from ot_slope.probability.events import failure_of

_BLOCK = 1000


class Taylor(OpenTURNSMethod):
    name = "ot-taylor"
    label = "OT Taylor"
    summary = "OpenTURNS' Taylor moments, with the second-order mean"
    on_systems = "never"

    def _run(self) -> MethodResult:
        joint = self._joint
        self._need_moments(joint.sds)
        taylor = ot.TaylorExpansionMoments(self._scaled_output(joint.moments))
        if not (variance := taylor.getCovariance()[0, 0]) > 0:
            raise AnalysisError("the safety margin's gradient is zero at the means, so it has no β")
        beta = taylor.getMeanSecondOrder()[0] / float(np.sqrt(variance))
        terms = np.ravel(taylor.getGradientAtMean()) * joint.sds
        importance = joint.variance_shares(terms, joint.pearson)
        return MethodResult(beta=beta, pf=probability_of(beta), importance=importance)


class FirstOrder(OpenTURNSMethod):
    name = "ot-form"
    label = "OT FORM"
    summary = "OpenTURNS' FORM, from one start and unchecked"
    on_systems = "never"
    most_variables = 2000

    def _run(self) -> MethodResult:
        return self._at_design_point(ot.FORM)[0]

    def _at_design_point(self, kind: type) -> tuple[MethodResult, Any]:
        joint, solver = self._joint, ot.AbdoRackwitz()
        solver.setStartingPoint(joint.means)
        solver.setMaximumCallsNumber(300)
        algorithm = kind(solver, failure_of(self._scaled_output(joint.distribution)))
        algorithm.run()
        found = algorithm.getResult()
        side = -1 if found.getIsStandardPointOriginInFailureSpace() else 1
        beta, x = (
            side * found.getHasoferReliabilityIndex(),
            np.array(found.getPhysicalSpaceDesignPoint()),
        )
        u, design = joint.to_standard(x[None])[0], joint.named(x)
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            importance=joint.importance(u, u),
            design_point=design,
            partial_factors=joint.ratios_to_means(design),
        ), found


class SecondOrder(FirstOrder):
    name = "ot-sorm"
    label = "OT SORM"
    summary = "OpenTURNS' SORM by Breitung's formula, from one start and unchecked"
    most_variables = 100

    def _run(self) -> MethodResult:
        first_order, found = self._at_design_point(ot.SORM)
        if not 0 < (pf := found.getEventProbabilityBreitung()) < 1:
            raise AnalysisError("Breitung's formula gives no probability here")
        return replace(first_order, beta=index_of(pf), pf=pf)


class Simulation(OpenTURNSMethod):
    name = "ot-mc"
    label = "OT Monte Carlo"
    summary = "OpenTURNS' Monte Carlo, on its own sampler"
    most_variables = 2000

    def _run(self) -> MethodResult:
        event = self._event_on(self._joint.distribution, self._margins)
        algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
        algorithm.setBlockSize(min(self._samples, _BLOCK))
        algorithm.setMaximumOuterSampling(max(self._samples // _BLOCK, 1))
        algorithm.setMaximumCoefficientOfVariation(0.0)
        algorithm.run()
        samples = self._evaluations
        if self._undefined > MAX_UNDEFINED * samples:
            raise AnalysisError(
                f"the safety margin is undefined in {self._undefined:,} of {samples:,} samples"
            )
        failures = round(algorithm.getResult().getProbabilityEstimate() * samples)
        return MethodResult(
            beta=index_of(failures / samples) if 0 < failures < samples else None,
            pf=failures / samples,
            pf_interval=binomial_interval(failures, samples),
            failures=failures,
        )
