"""Whether a limit state's samples move in other ways than its means do."""

import numpy as np

from ot_slope.probability.limit_state import LimitState, Switching

_SAMPLES = 10_000
_NOTABLE = 0.1  # of the failing samples; or of all, where too few fail
_FEW = 20


def switch_caveat(state: LimitState) -> str | None:
    """A sentence on why methods that follow one mode cannot be relied on here, if so."""
    kernel, joint = state.kernel, state.joint
    if not (isinstance(kernel, Switching) and joint.dimension):
        return None
    u = np.random.default_rng(0).standard_normal((_SAMPLES, joint.dimension))
    values = joint.by_name(joint.to_physical(u))
    at_means = kernel.modes(joint.by_name(joint.means[None]))
    switched = np.broadcast_to(kernel.modes(values) != at_means, _SAMPLES)
    failing = np.broadcast_to(kernel(values).margin < 0, _SAMPLES)
    among, kind = (failing, "failing samples") if failing.sum() >= _FEW else (..., "samples")
    if (share := switched[among].mean()) < _NOTABLE:
        return None
    return (
        f"{100 * share:.0f} % of the {kind} move in another mode than the means do, so FOSM, PEM "
        "and FORM, which follow one mode, are unreliable here: rely on sampling"
    )
