"""How well a fitted distribution suits its measurements."""

from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.fitting import fitted
from ot_slope.inputs.measured import FromFile, count_outside
from ot_slope.probability.marginal import Marginal

LEVEL = 0.05
_REPLICATES = 399
_MAX_REPLICATE_SIZE = 100  # beyond it the statistic's distribution hardly depends on the size
_MIN_TO_TEST = 8
# A fit of these only shifts and scales, which leaves the statistic as it is.
_OF_ONE_SHAPE = ("normal", "lognormal", "gumbel", "exponential", "uniform")


class Goodness(NamedTuple):
    statistic: float  # Anderson and Darling's A²
    p_value: float


@lru_cache(maxsize=64)  # a sweep or a design reads the same measurements at each step
def goodness(dist: str, sample: tuple[float, ...], *bounds: float | None) -> Goodness:
    """ValueError if `dist` cannot be fitted. `bounds` are a beta distribution's.

    A fit lies closer to its own sample than the truth does, so tabulated critical values would pass
    nearly anything. The p-value is the share of samples from the fit that, each fitted afresh,
    lie as far from their fit.
    """
    values, fixed = np.array(sample), dict(zip(("min", "max"), bounds, strict=False))
    marginal, size = _fit(dist, values, fixed), min(len(values), _MAX_REPLICATE_SIZE)
    observed = _anderson_darling(marginal, values)
    if dist in _OF_ONE_SHAPE:
        replicates = _replicates_of_any(dist, size)
    else:
        replicates = _replicates(dist, marginal, size, fixed)
    as_far = sum(statistic >= observed for statistic in replicates)
    return Goodness(observed, (as_far + 1) / (len(replicates) + 1))


def _replicates(dist: str, marginal: Marginal, size: int, fixed: dict[str, Any]) -> list[float]:
    found = []
    for drawn in marginal.from_score(np.random.default_rng(0).standard_normal((_REPLICATES, size))):
        with suppress(ValueError):  # nor would such measurements have been fitted
            found.append(_anderson_darling(_fit(dist, drawn, fixed), drawn))
    return found


@cache
def _replicates_of_any(dist: str, size: int) -> list[float]:
    return _replicates(dist, _fit(dist, np.array([1.0, 2.0, 3.0]), {}), size, {})


def fit_warnings(spec: FromFile) -> list[str]:
    sample, dist, warnings = spec.origin.sample, spec.dist, []
    if not sample:
        return []
    if len(sample) < _MIN_TO_TEST:
        advice = '; mean_cov = "data" allows for their uncertain mean' * (not spec.mean_cov)
        warnings.append(f"{len(sample)} measurements are too few to test a distribution{advice}")
    else:
        bounds = (spec.min, spec.max) if dist == "beta" else ()
        statistic, p_value = goodness(dist, sample, *bounds)
        if p_value <= LEVEL:
            warnings.append(
                f"a {dist} distribution fits its {len(sample)} measurements poorly "
                f"(Anderson–Darling A² {statistic:.2f}, p {p_value:.2g}); "
                "`ot-slope fit` ranks the others"
            )
    if outside := count_outside(spec):
        warnings.append(f"min and max leave out {outside} of its {len(sample)} measurements")
    return warnings


def _fit(dist: str, sample: Array, fixed: dict[str, Any]) -> Marginal:
    keys: dict[str, Any] = fitted(dist, sample) | fixed
    return Marginal.from_input(Distribution.model_validate({"dist": dist, **keys}))


def _anderson_darling(marginal: Marginal, sample: Array) -> float:
    size = len(sample)
    below = np.ravel(marginal.distribution.computeCDF(np.sort(sample)[:, None]))
    below = below.clip(1e-15, 1 - 1e-15)
    logs = np.log(below) + np.log1p(-below[::-1])
    return float(-size - np.arange(1, 2 * size, 2) @ logs / size)
