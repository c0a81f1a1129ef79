"""The probability that a standard normal point lies beyond any of several planes."""

from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy import special

from ot_slope.dual import Array

_POINTS = 2**13
_NEGLIGIBLE = 1e-7  # of the largest probability
_SINGULAR = 1e-10  # a variance that is only rounding
_ANGLES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class SeriesProbability:
    pf: float
    beta: float  # finite where pf rounds to 0 or 1; −inf where the planes leave nothing safe
    bounds: tuple[float, float]  # Ditlevsen's
    shares: Array  # of pf, with each failure divided equally among the planes that it lies beyond


def series_probability(betas: Array, correlation: Array) -> SeriesProbability:
    """From the planes' signed β and their normals' correlation, which may be singular.

    Not one minus a multinormal distribution function, which loses a small Pf to rounding; nor
    OpenTURNS' SystemFORM, which is wrong for a β at or below zero.
    """
    logarithms = special.log_ndtr(-betas)
    parts = np.exp(logarithms - logarithms.max())  # over the largest, which may underflow
    (counted,) = np.nonzero(parts > _NEGLIGIBLE)
    parts[counted] *= _own_fractions(betas[counted], correlation[np.ix_(counted, counted)])
    low, high = _ditlevsen(betas, correlation)
    logarithm = logarithms.max() + np.log(max(parts.sum(), 1.0))
    pf = float(np.clip(np.exp(logarithm), low, high))
    if pf > 0.5:
        beta = special.ndtri_exp(_log_survival(betas, correlation))
        pf = float(np.clip(special.ndtr(-beta), low, high))
    else:
        beta = -special.ndtri(pf) if pf > 1e-300 else -special.ndtri_exp(logarithm)
    return SeriesProbability(pf, float(beta) + 0.0, (low, high), parts / parts.sum())


def _uniform(dimension: int) -> Array:
    return np.asarray(ot.SobolSequence(dimension).generate(_POINTS - 1))


def _own_fractions(betas: Array, correlation: Array) -> list[float]:
    """The mean, beyond each plane, of 1 over the number of planes passed. Weighted by the planes'
    probabilities they sum to the union's (Owen, Maximov and Chertkov's identity)."""
    variances, eigenvectors = np.linalg.eigh(correlation)
    normals = (eigenvectors * np.sqrt(variances.clip(0)))[:, variances > _SINGULAR][:, ::-1]
    uniform = _uniform(normals.shape[1] + 1)
    free = normals @ special.ndtri(uniform[:, 1:]).T
    fractions = []
    for i, logarithm in enumerate(special.log_ndtr(-betas)):
        beyond = -special.ndtri_exp(logarithm + np.log(uniform[:, 0]))
        passed = free + np.outer(correlation[i], beyond - free[i]) > betas[:, None]
        passed[i] = True
        fractions.append(np.mean(1 / passed.sum(axis=0)))
    return fractions


@np.errstate(divide="ignore", invalid="ignore")
def _log_survival(betas: Array, correlation: Array) -> float:
    """Of passing no plane, by Genz's separation of variables, which keeps its relative accuracy.

    Each step takes one more direction, bounded by the planes that need no later one.
    """
    rest, columns = correlation.astype(float), []
    for i in np.argsort(betas, kind="stable"):
        if rest[i, i] > _SINGULAR:
            columns.append(rest[i] / np.sqrt(rest[i, i]))
            rest = rest - np.outer(columns[-1], columns[-1])
    factor = np.transpose(columns)
    last = np.array([np.nonzero(np.abs(row) > _SINGULAR)[0][-1] for row in factor])
    uniform = _uniform(len(columns))
    scores, total = np.zeros(uniform.shape), np.zeros(len(uniform))
    for step in range(len(columns)):
        rows = factor[last == step]
        limits = (betas[last == step] - scores @ rows.T) / rows[:, step]
        upper = special.log_ndtr(limits[:, rows[:, step] > 0].min(axis=1, initial=np.inf))
        lower = special.log_ndtr(limits[:, rows[:, step] < 0].max(axis=1, initial=-np.inf))
        open_part = -np.expm1(np.minimum(lower - upper, 0.0))
        total += upper + np.log(open_part)
        drawn = special.ndtri_exp(upper + np.log1p(-open_part * uniform[:, step]))
        scores[:, step] = np.where(np.isfinite(drawn), drawn, 0.0)
    return float(special.logsumexp(total) - np.log(len(total)))


def _ditlevsen(betas: Array, correlation: Array) -> tuple[float, float]:
    order = np.argsort(betas, kind="stable")
    betas, correlation = betas[order], correlation[np.ix_(order, order)]
    alone = special.ndtr(-betas)
    low = high = alone[0]
    for i in range(1, len(betas)):
        with_earlier = _bivariate(betas[i], betas[:i], correlation[i, :i])
        low += max(alone[i] - with_earlier.sum(), 0.0)
        high += alone[i] - with_earlier.max()
    return float(min(low, high, 1.0)), float(min(high, 1.0))


def _bivariate(first: float, others: Array, correlations: Array) -> Array:
    """The probability of lying beyond two planes, by Plackett's integral over the correlation."""
    half = np.arcsin(correlations.clip(-1, 1)) / 2
    angles = half * (1 + _ANGLES[:, None])
    exponent = (first**2 + others**2 - 2 * first * others * np.sin(angles)) / np.cos(angles) ** 2
    alone = special.ndtr(-first), special.ndtr(-others)
    both = alone[0] * alone[1] + half * (_WEIGHTS @ np.exp(-exponent / 2)) / (2 * np.pi)
    least, most = np.maximum(alone[0] + alone[1] - 1, 0), np.minimum(alone[0], alone[1])
    aligned = 1 - np.abs(correlations) < _SINGULAR  # where the integrand is too steep
    return np.where(aligned, np.where(correlations > 0, most, least), both.clip(least, most))
