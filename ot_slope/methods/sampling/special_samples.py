"""Which samples fail, and those that a condition decides: the same rules for every sampler."""

from collections import Counter
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome, Response

MOST_UNDEFINED = 0.01  # of the probability
_COUNT_AS = {Outcome.SAFE: "safe", Outcome.FAILS: "failures", Outcome.UNDEFINED: "failures"}

Special: TypeAlias = Counter[tuple[str, Outcome]]  # samples, by the condition that decided them


def failing(state: LimitState, response: Response, count: int) -> Array:
    margin = np.broadcast_to(response.margin, count)
    return ~(margin > 0) if state.fails_at_zero else ~(margin >= 0)  # NaN fails


def sized(response: Response, count: int) -> Array:
    """Where the margin has a size, and not only a sign."""
    mask = np.ones(count, dtype=bool)
    for condition in response.met:
        if condition.distance is None:
            mask &= ~np.broadcast_to(condition.holds, count)
    return mask


def special_in(response: Response, count: int) -> Special:
    return Counter(
        {
            (met.name, met.outcome): int(np.count_nonzero(np.broadcast_to(met.holds, count)))
            for met in response.met
        }
    )


def special_by_name(special: Special) -> dict[str, int] | None:
    return {name: count for (name, _), count in special.items()} or None


def special_warnings(special: Special, samples: int) -> list[str]:
    return [
        f"{count:,} of {samples:,} samples count as {_COUNT_AS[outcome]}: {name}"
        for (name, outcome), count in special.items()
    ]


def undefined_among(special: Special) -> Mapping[str, int]:
    return {name: count for (name, why), count in special.items() if why is Outcome.UNDEFINED}


def refuse_many_undefined(special: Special, samples: int) -> None:
    """`samples` follow the variables' own distribution."""
    kinds = undefined_among(special)
    undefined = sum(kinds.values())
    if undefined > MOST_UNDEFINED * samples:
        raise AnalysisError(
            f"{undefined:,} of {samples:,} samples have no margin ({', '.join(kinds)}), "
            f"which is more than {100 * MOST_UNDEFINED:g} %"
        )
