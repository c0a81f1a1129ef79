"""Whether a limit state's samples move in other ways than its means do, where that matters."""

import numpy as np

from ot_slope.dual import tangent_of, value_of
from ot_slope.probability.limit_state import LimitState, Searching, Switching

_SAMPLES = 10_000
_NOTABLE = 0.1  # of the samples that decide Pf
_FEW = 20
_WIDENINGS = 1.2 ** np.arange(7)  # of the scatter, to reach a β of about 8
_SEARCHED_SAMPLES, _SEARCHED_WIDENINGS = 128, 2.0 ** np.arange(4)  # where each is a search


def switch_caveat(state: LimitState) -> str | None:
    """A sentence on why methods that follow one mode cannot be relied on here, if so.

    The samples that decide Pf lie across the limit state surface from the medians, or across the
    tangent plane's: another mode can save a block as well as fail it. Where they are rare, the
    scatter is widened until there are enough.
    """
    kernel, joint = state.kernel, state.joint
    if not (isinstance(kernel, Switching) and joint.dimension):
        return None
    origin = np.zeros((1, joint.dimension))
    margin = state.respond(joint.to_physical(origin), gradient=True).margin
    central = np.ravel(value_of(margin))[0]
    slopes = joint.standard_gradient(origin[0], np.ravel(tangent_of(margin, joint.dimension)))
    costly = isinstance(kernel, Searching)
    count = _SEARCHED_SAMPLES if costly else _SAMPLES
    scores = np.random.default_rng(0).standard_normal((count, joint.dimension))
    for widening in _SEARCHED_WIDENINGS if costly else _WIDENINGS:
        u = widening * scores
        values = joint.by_name(joint.to_physical(u))
        actual, linear = kernel(values).margin < 0, central + u @ slopes < 0
        deciding = (actual != (central < 0)) | (linear != (central < 0))
        if deciding.sum() >= _FEW:
            break
    else:
        return None
    switched = kernel.modes(values) != kernel.modes(joint.by_name(joint.means[None]))
    if (share := np.broadcast_to(switched, count)[deciding].mean()) < _NOTABLE:
        return None
    return (
        f"{100 * share:.0f} % of the samples that decide Pf have another failure mode than the "
        "mean values do. FOSM, PEM and FORM follow one mode, so are unreliable here: "
        "rely on sampling"
    )
