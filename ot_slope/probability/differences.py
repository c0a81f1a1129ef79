"""The step of finite differences, for a user's function that may round its answer."""

from dataclasses import replace

import numpy as np

from ot_slope.dual import Array
from ot_slope.probability.first_order import first_order_terms
from ot_slope.probability.limit_state import STEP, LimitState

GRADIENT_ERROR = 0.01  # of the largest term
_STEPS = (STEP, 1e-3, 1e-2, 0.1, 0.3)  # in standard deviations


def terms_at(state: LimitState, point: Array) -> Array:
    return first_order_terms(state.respond(point[None], gradient=True).margin, state.joint)


def sound_step(state: LimitState) -> float:
    """The finest whose differences agree with those of a wider one."""
    point = state.joint.to_physical(0.2 * state.joint.trial_points(1))[0]
    for step in _STEPS:
        fine, wide = (terms_at(replace(state, step=own), point) for own in (step, 2.7 * step))
        if fine.any() and not np.abs(fine - wide).max() > GRADIENT_ERROR * np.abs(wide).max():
            break
    return step if wide.any() else STEP


def step_warnings(step: float) -> tuple[str, ...]:
    if step == STEP:
        return ()
    return (
        "the function's value is rounded or noisy, so its gradient is by differences over "
        f"{step:g} standard deviations; return more digits, or rely on sampling",
    )
