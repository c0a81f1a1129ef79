"""The second-order reliability method."""

from dataclasses import replace

import numpy as np
from scipy import linalg, special

from ot_slope.dual import Array
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.design_point.form import FORM
from ot_slope.methods.design_point.local_search import BoundaryPoint, Undefined
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.limit_state import Searching

_STEP = 1e-2  # standard deviations along the boundary
_LEAST_FACTOR = 0.02  # of 1 + βκ: nearer to zero, its error decides the answer
_NOTABLE = 0.1  # in β
_MOST_VARIABLES, _MOST_WITH_A_SEARCH = 800, 50  # each takes two gradients


class SORM(FORM):
    """FORM's result, corrected for the boundary's main curvatures κ by Breitung's formula.

        P = Φ(−|β|) ∏(1 + |β| κᵢ)^(−1/2)

    P is the chance of the side away from the medians: Pf, or 1 − Pf where the medians fail.
    OpenTURNS' SORM would search again from one start, and difference the margin twice over.
    """

    name = "sorm"
    label = "SORM"
    summary = "second-order reliability: FORM corrected for curvature"

    def _solve(self) -> MethodResult:
        searches = isinstance(self._state.kernel, Searching)
        if self._joint.dimension > (most := _MOST_WITH_A_SEARCH if searches else _MOST_VARIABLES):
            raise NotApplicable(
                f"its curvatures cost too much beyond {most} variables or cells; use sampling"
            )
        found = self._search()
        first_order = self._first_order(found)
        try:
            distance, doubts = self._corrected(found[0])
        except NotApplicable as reason:
            # The design point tells a system that this member cannot be left out.
            return MethodResult("skipped", str(reason), trace=first_order.trace)
        beta = self._side * distance + 0.0
        warnings = first_order.warnings + doubts
        return replace(first_order, beta=beta, pf=probability_of(beta), warnings=warnings)

    def _corrected(self, point: BoundaryPoint) -> tuple[float, tuple[str, ...]]:
        """The generalised index of the far side, and any doubts about it."""
        if point.corner:
            raise NotApplicable("the design point is a corner, which has no curvature")
        beta = point.distance
        ahead, behind = (self._bending(point, step) for step in (_STEP, -_STEP))
        bending = (ahead + behind) / 2
        index = _index(beta, beta, bending)
        if np.isnan(index):
            raise NotApplicable(
                "the boundary bends round the origin too tightly for Breitung's formula"
            )
        if not abs(_index(beta, beta, ahead) - _index(beta, beta, behind)) < _NOTABLE:
            return index, ("the curvature jumps at the design point; check its Pf by sampling",)
        # Hohenbichler's formula has the same limit at large β, so the gap shows how far that is.
        hazard = np.sqrt(2 / np.pi) / special.erfcx(beta / np.sqrt(2))
        if not abs(_index(beta, hazard, bending) - index) < _NOTABLE:
            return index, (
                "the boundary is too curved for Breitung's formula at this β; "
                "check its Pf by sampling",
            )
        return index, ()

    def _bending(self, point: BoundaryPoint, step: float) -> Array:
        """The curvature matrix, positive away from the origin, from how the gradient turns."""
        tangents = linalg.null_space(point.normal[None]).T
        try:
            gradient = self._linearise(point.u)[1]
            turns = [self._linearise(point.u + step * way)[1] - gradient for way in tangents]
        except Undefined:
            raise NotApplicable("the margin is undefined beside the design point") from None
        bending = np.reshape(turns, tangents.shape) @ tangents.T / step / np.linalg.norm(gradient)
        return (bending + bending.T) / 2


def _index(beta: float, lever: float, bending: Array) -> float:
    """−Φ⁻¹ of Φ(−β) ∏(1 + lever κᵢ)^(−1/2); NaN where that is no probability."""
    factors = 1 + lever * np.linalg.eigvalsh(bending)
    if not np.all(factors > _LEAST_FACTOR):
        return np.nan
    log_chance = special.log_ndtr(-beta) - np.log(factors).sum() / 2
    return -float(special.ndtri_exp(log_chance)) if log_chance < 0 else np.nan
