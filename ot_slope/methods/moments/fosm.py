"""The first-order second-moment method."""

import numpy as np

from ot_slope.dual import Array, value_of
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import Algorithm
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.probability.first_order import first_order_terms


class FOSM(Algorithm):
    """Cornell's index from one evaluation and one gradient at the means.

        β = g(μ) / √(aᵀρa),    aᵢ = σᵢ ∂g/∂xᵢ

    The importance factors are the dominance ratios Q_Xi = aᵢ² / Σaⱼ².
    """

    name = "fosm"
    label = "FOSM"
    summary = "first-order second-moment: Cornell's index from the means"
    on_systems = "by planes"

    def _solve(self) -> MethodResult:
        joint = self._joint
        self._need_moments(joint.sds)
        response = self._respond(joint.means[None], gradient=True)
        margin = self._moment_margin(response, "at the means")
        terms = first_order_terms(margin, joint)
        if not np.isfinite(terms).all():
            raise AnalysisError("the margin has no finite gradient at the means")
        # At a crest rounding leaves a trace of slope, which would give β near 1e16.
        if np.all(np.abs(terms) <= 1e-13 * np.abs(value_of(margin))):
            self._skip_if_constant()
            raise AnalysisError(
                "the margin's gradient is zero at the means, so first order sees no scatter"
            )
        scale = np.abs(terms).max()  # so that squares neither overflow nor vanish
        terms = terms / scale
        mean = float(np.ravel(value_of(margin))[0] / scale)
        beta = mean / float(np.sqrt(terms @ joint.pearson @ terms))
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            importance=joint.dominance(terms, joint.pearson),
            trace={"normal": _normal(terms, joint.pearson), "plane": (mean, terms / joint.sds)},
        )


def _normal(terms: Array, pearson: Array) -> Array:
    """Of the linearised margin, towards failure, among the variables made uncorrelated."""
    direction = -terms @ np.linalg.cholesky(pearson)
    return direction / np.linalg.norm(direction)
