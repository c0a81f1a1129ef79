"""Between the Pearson correlation of two variables and that of their normal scores (Nataf)."""

import numpy as np

from ot_slope.dual import Array
from ot_slope.probability.marginal import Marginal

_DEGREE = 15  # odd, so that no point falls on zero
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(64)


def pearson_correlation(first: Marginal, second: Marginal, of_scores: float) -> float:
    """The variables' own correlation when their normal scores have the correlation `of_scores`."""
    z, w = _NODES, _WEIGHTS / _WEIGHTS.sum()
    a = first.stand_in.from_score(z)
    b = second.stand_in.from_score(of_scores * z[:, None] + np.sqrt(1 - of_scores**2) * z)
    # Moments by the same rule, so that its error cancels and zero maps to zero.
    a, b = a - w @ a, b - w @ b @ w
    return float((w * a) @ b @ w / np.sqrt((w @ a**2) * (w @ b**2 @ w)))


def pearson_correlations(first: Marginal, second: Marginal, of_scores: Array) -> Array:
    """`pearson_correlation` of each entry; for a random field's many, by interpolation."""
    if first.is_normal and second.is_normal:
        return of_scores
    one = np.vectorize(lambda r: pearson_correlation(first, second, r) if r else 0.0)
    if of_scores.size <= _DEGREE:
        found = one(of_scores)
    else:
        ratio = np.polynomial.Chebyshev.interpolate(lambda r: one(r) / r, _DEGREE)
        knots = np.linspace(-1, 1, 20_001)
        found = of_scores * np.interp(of_scores, knots, ratio(knots))
    return np.where(of_scores == 1, 1.0, found)


def score_correlation(first: Marginal, second: Marginal, pearson: float) -> float:
    """The inverse of `pearson_correlation`. ValueError if the two cannot reach `pearson`."""
    if pearson == 0 or (first.is_normal and second.is_normal):
        return pearson
    from scipy.optimize import brentq

    low, high = (pearson_correlation(first, second, extreme) for extreme in (-1.0, 1.0))
    if not low < pearson < high:
        raise ValueError(
            f"these two distributions allow only a correlation from {low:.3f} to {high:.3f}"
        )
    return brentq(lambda r: pearson_correlation(first, second, r) - pearson, -1.0, 1.0, xtol=1e-12)
