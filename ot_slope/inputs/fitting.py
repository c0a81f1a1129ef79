"""A distribution's keys, estimated from measurements."""

import math

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.inputs.distribution import POSITIVE

BOUNDED = ("uniform", "triangular")
# Beta is fitted too, but only between the bounds that a study gives it.
FAMILIES = ("normal", "lognormal", "gamma", "gumbel", "weibull", "exponential", *BOUNDED)
_LARGEST = 1e100


def fitted(dist: str, sample: Array) -> dict[str, float]:
    """ValueError if no such distribution can have given the sample.

    OpenTURNS' factories for the positive families estimate a shift as well, which ours lack.
    """
    low, high = float(sample.min()), float(sample.max())
    if max(-low, high) > _LARGEST:
        raise ValueError("its values are too large to compute with")
    if high - low <= max(1e-12 * abs(high), 1 / _LARGEST):
        raise ValueError(f"every value is {low:g}, so there is no scatter to fit")
    if dist in POSITIVE and low <= 0:
        raise ValueError(f"a {dist} distribution needs values above zero, and one is {low:g}")
    mean, sd = float(sample.mean()), float(sample.std(ddof=1))
    match dist:
        case "lognormal":
            logs = ot.NormalFactory().build(np.log(sample)[:, None])
            law = ot.LogNormal(*logs.getParameter())
            return {"mean": law.getMean()[0], "sd": law.getStandardDeviation()[0]}
        case "exponential":
            return {"mean": mean}
        case "uniform":
            low, high = ot.UniformFactory().build(sample[:, None]).getParameter()
            return {"min": low, "max": high}
        case "triangular":
            # Its tails thin out, so the extremes fall short of its ends by the order of 1/√n.
            gap = (high - low) * math.sqrt(math.pi / 8 / len(sample))
            mode = min(max(3 * mean - low - high, low - gap), high + gap)
            return {"min": low - gap, "mode": mode, "max": high + gap}
    return {"mean": mean, "sd": sd}
