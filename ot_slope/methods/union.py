"""The probability that a standard normal point lies beyond any of several planes."""

from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy import special

from ot_slope.dual import Array

_POINTS = 2**13
_NEGLIGIBLE = 1e-7  # of the largest probability
_ANGLES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class Union:
    pf: float
    survival: float  # 1 − pf, without the rounding
    bounds: tuple[float, float]  # Ditlevsen's
    shares: Array  # of pf, with each failure divided equally among the planes that it lies beyond


def union(betas: Array, correlation: Array) -> Union:
    """From the planes' signed indices and their normals' correlation, which may be singular.

    Not one minus a multinormal distribution function, which loses a small Pf to rounding; nor
    OpenTURNS' SystemFORM, which is wrong for an index at or below zero.
    """
    alone = special.ndtr(-betas)
    parts = np.where(alone > _NEGLIGIBLE * alone.max(), np.nan, alone)
    (counted,) = np.nonzero(np.isnan(parts))
    parts[counted] = _parts(betas[counted], correlation[np.ix_(counted, counted)])
    low, high = _ditlevsen(betas, correlation)
    pf = float(np.clip(parts.sum(), low, high))
    survival = 1 - pf
    if pf > 0.5 and len(betas) > 1:
        from scipy.stats import multivariate_normal

        normal = multivariate_normal(cov=correlation, allow_singular=True, seed=0)
        survival = float(np.clip(normal.cdf(betas), 1 - high, special.ndtr(betas.min())))
        pf = 1 - survival
    return Union(pf, survival, (low, high), parts / (parts.sum() or 1.0))


def _parts(betas: Array, correlation: Array) -> list[float]:
    """Each plane's probability times the mean, beyond it, of 1 over the number of planes passed
    (Owen, Maximov and Chertkov's identity), by quasi-random points."""
    variances, ways = np.linalg.eigh(correlation)
    normals = (ways * np.sqrt(variances.clip(0)))[:, variances > 1e-10][:, ::-1]
    uniform = np.asarray(ot.SobolSequence(normals.shape[1] + 1).generate(_POINTS))
    free = normals @ special.ndtri(uniform[:, 1:]).T
    parts = []
    for i, alone in enumerate(special.ndtr(-betas)):
        beyond = -special.ndtri(alone * uniform[:, 0])
        passed = free + np.outer(correlation[i], beyond - free[i]) > betas[:, None]
        passed[i] = True
        parts.append(alone * np.mean(1 / passed.sum(axis=0)))
    return parts


def _ditlevsen(betas: Array, correlation: Array) -> tuple[float, float]:
    order = np.argsort(betas, kind="stable")
    betas, correlation = betas[order], correlation[np.ix_(order, order)]
    alone = special.ndtr(-betas)
    low = high = alone[0]
    for i in range(1, len(betas)):
        with_earlier = _both(betas[i], betas[:i], correlation[i, :i])
        low += max(alone[i] - with_earlier.sum(), 0.0)
        high += alone[i] - with_earlier.max()
    return float(min(low, 1.0)), float(min(high, 1.0))


def _both(first: float, others: Array, correlations: Array) -> Array:
    """The chance of lying beyond two planes, by Plackett's integral over the correlation."""
    half = np.arcsin(correlations.clip(-1, 1)) / 2
    angles = half * (1 + _ANGLES[:, None])
    exponent = (first**2 + others**2 - 2 * first * others * np.sin(angles)) / np.cos(angles) ** 2
    alone = special.ndtr(-first), special.ndtr(-others)
    both = alone[0] * alone[1] + half * (_WEIGHTS @ np.exp(-exponent / 2)) / (2 * np.pi)
    return both.clip(0, np.minimum(alone[0], alone[1]))
