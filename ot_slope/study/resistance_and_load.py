"""Samples of a limit state's resistance R and load S, which a result does not keep."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import HasWholeSlope
from ot_slope.probability.limit_state import Searching
from ot_slope.study.case import Case

_SAMPLES = 10_000
_COSTLY_BLOCKS = 4


@dataclass(frozen=True)
class Sides:
    resistance: Array  # or the safety margin, if there is no load
    load: Array | None
    left_out: int  # samples whose outcome R and S do not decide
    causes: list[str]  # of those
    on_one_surface: bool  # of a slope that has many


@np.errstate(all="ignore")
def sides_of(case: Case, name: str) -> Sides:
    """At the same standard normal points whatever the inputs, so that only a change shows."""
    state = case.limit_states[name]
    searches = isinstance(state.kernel, Searching)
    count = min(_COSTLY_BLOCKS * (state.block_size or _SAMPLES), _SAMPLES)
    response = state.respond(state.joint.to_physical(state.joint.trial_points(count)))
    decided = np.zeros(count, bool)
    for condition in response.met:
        decided |= condition.holds
    return Sides(
        np.broadcast_to(response.resistance, count)[~decided],
        None if response.load is None else np.broadcast_to(response.load, count)[~decided],
        int(decided.sum()),
        [condition.label for condition in response.met],
        not searches and isinstance(case.model, HasWholeSlope) and name in case.model.searched(),
    )
