"""The first-order second-moment method."""

from typing import Any

import numpy as np
import openturns as ot

from ot_slope.dual import Array, value_of
from ot_slope.errors import AnalysisError, StudyError
from ot_slope.methods.algorithm import Algorithm
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.events import failure_of, output_of
from ot_slope.probability.first_order import first_order_terms

# OpenTURNS leaves each of these empty until the other has been called.
_FILLED_BY = {
    "getValueAtMean": "getMeanFirstOrder",
    "getGradientAtMean": "getCovariance",
    "getHessianAtMean": "getMeanSecondOrder",
}


class FOSM(Algorithm):
    """Cornell's index from one evaluation and one gradient at the means.

        β = g(μ) / √(aᵀρa),    aᵢ = σᵢ ∂g/∂xᵢ

    g is the safety margin. The importance factors are aᵢ² / Σaⱼ².
    """

    name = "fosm"
    label = "FOSM"
    summary = "first-order second-moment: β from the gradient at the means"
    on_systems = "linearised"

    def __init__(self, event: ot.RandomVector) -> None:
        """Also of a function's output, like OpenTURNS' TaylorExpansionMoments; it fails below 0."""
        is_output = isinstance(event, ot.CompositeRandomVector) and not event.isEvent()
        if is_output and (count := event.getDimension()) != 1:
            raise StudyError(f"FOSM takes one output, not {count}; pick one with getMarginal")
        super().__init__(failure_of(event) if is_output else event)

    def __getattr__(self, name: str) -> Any:
        """The getters of TaylorExpansionMoments."""
        if not name.startswith(("get", "draw")):
            raise AttributeError(f"FOSM has no attribute {name!r}")
        output = output_of(self._native_event.getFunction(), self._joint.moments)
        taylor = ot.TaylorExpansionMoments(output)
        if name in _FILLED_BY:
            getattr(taylor, _FILLED_BY[name])()
        return getattr(taylor, name)

    def _solve(self) -> MethodResult:
        joint = self._joint
        self._need_moments(joint.sds)
        response = self._respond(joint.means[None], gradient=True)
        margin = self._moment_margin(response, "at the means")
        terms = first_order_terms(margin, joint)
        if not np.isfinite(terms).all():
            raise AnalysisError("the safety margin has no finite gradient at the means")
        # At a maximum rounding leaves a tiny gradient, which would give β near 1e16.
        if np.all(np.abs(terms) <= 1e-13 * np.abs(value_of(margin))):
            self._skip_if_constant()
            raise AnalysisError("the safety margin's gradient is zero at the means, so it has no β")
        scale = np.abs(terms).max()  # so that squares neither overflow nor vanish
        terms = terms / scale
        mean = float(np.ravel(value_of(margin))[0] / scale)
        beta = _cornell(mean, terms, joint.pearson)
        # The tangent plane's normal, towards failure, among the variables made uncorrelated.
        normal = -terms @ np.linalg.cholesky(joint.pearson)
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            importance=joint.variance_shares(terms, joint.pearson),
            trace={"normal": normal / np.linalg.norm(normal), "plane": (mean, terms / joint.sds)},
        )


def _cornell(value: float, terms: Array, pearson: Array) -> float:
    """On the tangent plane of the standardised variables, as its gradient is already known."""
    origin = np.zeros(len(terms))
    plane = ot.LinearFunction(origin, [value], ot.Matrix(terms[None]))
    inputs = ot.Normal(origin, ot.CovarianceMatrix(pearson))
    taylor = ot.TaylorExpansionMoments(output_of(plane, inputs))
    return taylor.getMeanFirstOrder()[0] / float(np.sqrt(taylor.getCovariance()[0, 0]))
