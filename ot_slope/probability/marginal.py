"""One random variable: its OpenTURNS distribution, and its map from a standard normal score."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import openturns as ot
from scipy import special

from ot_slope.dual import Array
from ot_slope.inputs.distribution import Distribution
from ot_slope.probability.return_periods import ReturnPeriods

_BY_MOMENTS = {
    "lognormal": ot.LogNormalMuSigma,
    "gamma": ot.GammaMuSigma,
    "gumbel": ot.GumbelMuSigma,
    "weibull": ot.WeibullMinMuSigma,
}
_MAX_SCORE = 37.0  # beyond it a tail probability underflows
_MIN_KEPT = 1e-9  # the probability that a truncation must leave


class Marginal:
    """A one-dimensional distribution. `kind` is its name in a study file."""

    def __init__(self, distribution: ot.Distribution, kind: str | None = None) -> None:
        self.distribution = ot.Distribution(distribution)
        self._family = class_of(self.distribution)
        self.kind = kind or self._family.lower()
        self._quick: Callable[[Array], Array] | None = None  # in place of its quantiles
        self.is_friction = False  # an angle that a design code factors by its tangent
        self._parameters = tuple(self.distribution.getParameter())

    @classmethod
    def from_input(cls, spec: Distribution) -> "Marginal":
        """Raises ValueError for parameters that describe no distribution."""
        if spec.values and spec.return_periods:
            periods = ReturnPeriods.of(spec.values, spec.return_periods)
            marginal = cls(periods.distribution, spec.dist)
            marginal._quick = periods.from_score
            return marginal
        try:
            distribution = _untruncated(spec)
        except (TypeError, RuntimeError) as error:
            raise ValueError(f"no {spec.dist} distribution has these parameters") from error
        if spec.truncated:
            distribution = truncated(distribution, *spec.bounds)
        marginal = cls(distribution, spec.dist)
        if spec.dist == "exponential":
            marginal._quick = partial(
                _exponential, spec.mean, max(spec.bounds[0], 0), spec.bounds[1]
            )
        elif spec.dist == "normal" and spec.truncated:
            marginal._quick = partial(_truncated_normal, spec.mean, spec.spread, spec.bounds)
        if not (math.isfinite(marginal.mean) and 0 < marginal.sd < math.inf):
            raise ValueError("its mean and sd are too large or too small to compute with")
        return marginal

    @property
    def stand_in(self) -> "Marginal":
        """The distribution whose moments are taken for its own."""
        return self

    @property
    def is_normal(self) -> bool:
        return self._family == "Normal"

    @property
    def is_constant(self) -> bool:
        return self._family == "Dirac"

    @cached_property
    def mean(self) -> float:
        return _moment(self.distribution.getMean)

    @cached_property
    def sd(self) -> float:
        return _moment(self.distribution.getStandardDeviation)

    @property
    def skewness(self) -> float:
        return _moment(self.distribution.getSkewness) if self.sd else 0.0

    def tabulated(self) -> "Marginal":
        """For a random field, which needs millions of quantiles: a spline through a few gives them
        to about 1e-9, at a twentieth of the cost."""
        if self._family in ("Normal", "LogNormal"):
            return self
        from scipy.interpolate import PchipInterpolator

        quick, scores = Marginal(self.distribution, self.kind), np.linspace(-8, 8, 8001)
        quick._quick = partial(_clipped, PchipInterpolator(scores, self.from_score(scores)))
        return quick

    def moved(self, shift: float) -> "Marginal":
        return Marginal(self.distribution + shift, self.kind)

    def from_score(self, z: Array) -> Array:
        """The values whose cumulative probability is that of the standard normal scores `z`."""
        # Closed forms for the usual ones: a quantile costs twenty times as much.
        if self.is_normal:
            mean, sd = self._parameters
            return mean + sd * z
        if self._family == "LogNormal":
            log_mean, log_sd, shift = self._parameters
            return shift + np.exp(log_mean + log_sd * z)
        if self._quick:
            return self._quick(z)
        if not self.distribution.isContinuous():
            # From the upper end, OpenTURNS' discrete quantiles can be one step short.
            return np.reshape(self.distribution.computeQuantile(special.ndtr(z).ravel()), z.shape)
        tail = _nearer_tail(z)
        x = np.empty(z.shape)
        for upper in (False, True):  # each tail from its own end, to keep its precision
            side = (z > 0) == upper
            if side.any():
                x[side] = np.ravel(self.distribution.computeQuantile(tail[side], upper))
        return x

    def slope(self, z: Array) -> Array:
        """dx/dz at the scores `z`."""
        z = np.asarray(z, dtype=float)
        if self.is_normal or self.is_constant:
            return np.full(z.shape, self._parameters[1] if self.is_normal else 0.0)
        x = self.from_score(z.ravel())
        if self._family == "LogNormal":
            return np.reshape(self._parameters[1] * (x - self._parameters[2]), z.shape)
        density = np.reshape(self.distribution.computePDF(x[:, None]), z.shape)
        return np.exp(-z * z / 2) / math.sqrt(2 * math.pi) / np.where(density > 0, density, np.inf)

    def to_score(self, x: Array) -> Array:
        """The inverse of `from_score`; infinite outside the distribution's range."""
        sample = np.reshape(x, (-1, 1))
        below = np.ravel(self.distribution.computeCDF(sample))
        above = np.ravel(self.distribution.computeComplementaryCDF(sample))
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))

    def probability_outside(self, low: float, high: float) -> float:
        below = self.distribution.computeCDF(low) if math.isfinite(low) else 0.0
        above = self.distribution.computeComplementaryCDF(high) if math.isfinite(high) else 0.0
        return below + above


def _nearer_tail(z: Array) -> Array:
    return special.ndtr(-np.minimum(np.abs(z), _MAX_SCORE))


def _clipped(spline: Callable[[Array], Array], z: Array) -> Array:
    return spline(z.clip(-8, 8))


def _exponential(mean: Any, low: float, high: float, z: Array) -> Array:
    """Between those bounds; each tail from its own end, to keep its precision."""
    beyond = math.exp((low - high) / mean)
    tail = _nearer_tail(z) * (1 - beyond)
    return low - mean * np.where(z > 0, np.log(beyond + tail), np.log1p(-tail))


def _truncated_normal(mean: Any, sd: Any, bounds: tuple[float, float], z: Array) -> Array:
    ends = (np.array(bounds) - mean) / sd
    below, above = special.ndtr(ends[0]), special.ndtr(-ends[1])
    upper, tail = z > 0, _nearer_tail(z) * (1 - below - above)
    score = special.ndtri(tail + np.where(upper, above, below))
    return (mean + sd * np.where(upper, -score, score)).clip(*bounds)


def class_of(handle: Any) -> str:
    """The name of what an OpenTURNS object stands for; "Python" for one written in that."""
    inner = handle.getImplementation() if hasattr(handle, "getImplementation") else handle
    return inner.getClassName() if hasattr(inner, "getClassName") else "Python"


def _moment(compute: Callable[[], ot.Point]) -> float:
    """NaN where the tails are too heavy for it."""
    try:
        return compute()[0]
    except RuntimeError:
        return math.nan


def _untruncated(spec: Distribution) -> ot.Distribution:
    mean, sd, low, high = spec.mean, spec.spread, spec.min, spec.max
    match spec.dist:
        case "normal":
            return ot.Normal(mean, sd)
        case "exponential":
            return ot.Exponential(np.divide(1.0, mean or 0.0))
        case "uniform":
            return ot.Uniform(low, high)
        case "triangular":
            return ot.Triangular(low, spec.mode, high)
        case "beta":
            return ot.BetaMuSigma(mean, sd, low, high).getDistribution()
        case "table":
            values, cdf = np.array(spec.values), np.array(spec.cdf)
            # Rows before the last 0 and after the first 1 are no part of the range.
            kept = slice(np.flatnonzero(cdf == 0)[-1], np.flatnonzero(cdf == 1)[0] + 1)
            # It takes each bin's probability, not its density.
            return ot.Histogram(values[kept], np.diff(cdf[kept]))
    return _BY_MOMENTS[spec.dist](mean, sd).getDistribution()


def truncated(distribution: ot.Distribution, low: float, high: float) -> ot.Distribution:
    """Either bound, or both, may be infinite."""
    if 1 - Marginal(distribution).probability_outside(low, high) < _MIN_KEPT:
        raise ValueError("min and max leave none of the distribution")
    if math.isinf(low) and math.isinf(high):
        return distribution
    if math.isinf(low):
        return ot.TruncatedDistribution(distribution, high, ot.TruncatedDistribution.UPPER)
    if math.isinf(high):
        return ot.TruncatedDistribution(distribution, low, ot.TruncatedDistribution.LOWER)
    return ot.TruncatedDistribution(distribution, ot.Interval(low, high))
