"""The second-order reliability method."""

from dataclasses import replace

import numpy as np
import openturns as ot
from scipy import linalg, special

from ot_slope.dual import Array
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.design_point.form import FORM
from ot_slope.methods.design_point.local_search import DesignPoint, Undefined
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.events import failure_of, output_of
from ot_slope.probability.limit_state import Searching

_STEP = 1e-2  # standard deviations along the limit state surface
_MIN_FACTOR = 0.02  # of 1 + βκ: nearer to zero, its error decides the answer
_TOLERANCE = 0.1  # in β
_MAX_VARIABLES, _MAX_WITH_A_SEARCH = 800, 50  # each takes two gradients


class SORM(FORM):
    """FORM, corrected by Breitung's formula for the limit state surface's principal curvatures κ.

        P = Φ(−|β|) ∏(1 + |β| κᵢ)^(−1/2)

    P is the probability of the side away from the medians: Pf, or 1 − Pf where the medians fail.
    """

    name = "sorm"
    label = "SORM"
    summary = "second-order reliability: FORM corrected for curvature"
    _native = ot.SORMResult

    def _solve(self) -> MethodResult:
        searches = isinstance(self._state.kernel, Searching)
        if self._joint.dimension > (most := _MAX_WITH_A_SEARCH if searches else _MAX_VARIABLES):
            raise NotApplicable(
                f"its curvatures cost too much beyond {most} variables or cells; use sampling"
            )
        found = self._search()
        first_order = self._first_order(found)
        try:
            distance, warnings = self._corrected(found[0])
        except NotApplicable as reason:
            # The design point tells a system that this member cannot be left out.
            return MethodResult("skipped", str(reason), trace=first_order.trace)
        beta = self._side * distance + 0.0
        warnings = first_order.warnings + warnings
        return replace(first_order, beta=beta, pf=probability_of(beta), warnings=warnings)

    def _corrected(self, point: DesignPoint) -> tuple[float, tuple[str, ...]]:
        """The generalised β of the side away from the medians, and any warnings."""
        if point.corner:
            raise NotApplicable("the design point is a corner, which has no curvature")
        beta = point.distance
        gradient, ahead, behind = self._gradient_and_hessians(point)
        forward, backward, curvature = (
            _curvatures(point, gradient, each) for each in (ahead, behind, (ahead + behind) / 2)
        )
        corrected = _breitung(beta, beta, curvature)
        if np.isnan(corrected):
            raise NotApplicable(
                "the limit state surface curves too tightly round the origin for Breitung's formula"
            )
        if not abs(_breitung(beta, beta, forward) - _breitung(beta, beta, backward)) < _TOLERANCE:
            return corrected, ("the curvature jumps at the design point; check its Pf by sampling",)
        # Hohenbichler's formula has the same limit at large β, so the gap shows how far that is.
        hazard = np.sqrt(2 / np.pi) / special.erfcx(beta / np.sqrt(2))
        if not abs(_breitung(beta, hazard, curvature) - corrected) < _TOLERANCE:
            return corrected, (
                "the limit state surface is too curved for Breitung's formula at this β; "
                "check its Pf by sampling",
            )
        return corrected, ()

    def _gradient_and_hessians(self, point: DesignPoint) -> tuple[Array, Array, Array]:
        """Along the limit state surface, by forward and by backward differences of the gradient."""
        tangents = linalg.null_space(point.normal[None]).T
        try:
            gradient = self._linearise(point.u)[1]
            ahead, behind = (
                np.reshape(
                    [self._linearise(point.u + step * t)[1] - gradient for t in tangents],
                    tangents.shape,
                )
                / step
                for step in (_STEP, -_STEP)
            )
        except Undefined:
            raise NotApplicable("the safety margin is undefined near the design point") from None
        return gradient, tangents.T @ ahead, tangents.T @ behind


def _curvatures(point: DesignPoint, gradient: Array, hessian: Array) -> Array:
    """The principal ones, positive away from the origin, by OpenTURNS' SORM."""
    along = hessian - np.outer(hessian @ point.normal, point.normal)
    tensor = ot.SymmetricTensor((along + along.T)[..., None] / 2)
    quadric = ot.QuadraticFunction(point.u, [0.0], ot.Matrix(gradient[None]), tensor)
    event = failure_of(output_of(quadric, ot.Normal(len(point.u))))
    return np.array(ot.SORMResult(point.u, event, False).getSortedCurvatures())


def _breitung(beta: float, weight: float, curvature: Array) -> float:
    """−Φ⁻¹ of Φ(−β) ∏(1 + weight κᵢ)^(−1/2); NaN where that is no probability. In logarithms, as
    OpenTURNS' own underflows."""
    factors = 1 + weight * curvature
    if not np.all(factors > _MIN_FACTOR):
        return np.nan
    log_probability = special.log_ndtr(-beta) - np.log(factors).sum() / 2
    return -float(special.ndtri_exp(log_probability)) if log_probability < 0 else np.nan
