"""Which samples fail, and those that a condition decides: the same for every sampling method."""

from collections import Counter
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Condition, Outcome, Response

MAX_UNDEFINED = 0.01  # of the probability
_COUNT_AS = {Outcome.SAFE: "safe", Outcome.FAILS: "failures", Outcome.UNDEFINED: "failures"}


Special: TypeAlias = Counter[Condition]  # samples, by the condition that decided them


def failing(state: LimitState, response: Response, count: int) -> Array:
    margin = np.broadcast_to(response.margin, count)
    return ~(margin > 0) if state.fails_at_zero else ~(margin >= 0)  # NaN fails


def signed_margin(state: LimitState, response: Response, count: int) -> Array:
    """Continuous where it can be, never zero or NaN, and negative exactly where a sample fails."""
    size = np.abs(response.continuous_margin)
    size = np.where(np.isnan(size), np.abs(response.margin), size)
    size = np.where(np.isnan(size), np.inf, np.maximum(size, np.finfo(float).tiny))
    return np.where(failing(state, response, count), -size, size)


def has_value(response: Response, count: int) -> Array:
    """Where the margin has a value, and not only a sign."""
    mask = np.ones(count, dtype=bool)
    for condition in response.met:
        if condition.distance is None:
            mask &= ~np.broadcast_to(condition.holds, count)
    return mask


def special_in(response: Response, count: int) -> Special:
    """The keys are without their arrays, so that those of different blocks are equal."""
    masks = {replace(c, holds=True, distance=None): c.holds for c in response.met}
    return Counter({c: int(np.count_nonzero(np.broadcast_to(h, count))) for c, h in masks.items()})


def special_by_name(special: Special) -> dict[str, int] | None:
    return {kind.name: count for kind, count in special.items()} or None


def special_warnings(special: Special, samples: int) -> list[str]:
    return [
        f"{count:,} of {samples:,} samples count as {_COUNT_AS[kind.outcome]}: {kind.label}"
        for kind, count in special.items()
    ]


def refuse_many_undefined(special: Special, samples: int, weight: float | None = None) -> None:
    """`weight` is the undefined samples' total, if the samples are weighted."""
    kinds = {kind.label: n for kind, n in special.items() if kind.outcome is Outcome.UNDEFINED}
    undefined = sum(kinds.values()) if weight is None else weight
    if undefined > MAX_UNDEFINED * samples:
        part = f"{undefined:,} of {samples:,} samples"
        if weight is not None:
            part = f"{100 * weight / samples:.1f} % of the distribution"
        raise AnalysisError(
            f"the safety margin is undefined in {part} ({', '.join(kinds)}), "
            f"which is more than {100 * MAX_UNDEFINED:g} %"
        )
