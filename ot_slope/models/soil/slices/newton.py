"""Newton's iteration over a batch in which a few columns may be slow, or have no root."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ot_slope.dual import Array

# A root is false if some slice's m_α is under this fraction of its cos α: that base's normal
# force is then about to be infinite.
MIN_M_ALPHA = 0.2

_LAST_STEP = 1e-5  # the error left after it is about its square
_MAX_STEPS = 25


def newton(
    step: Callable[..., tuple[Array, ...]], start: tuple[Array, ...], data: tuple[Any, ...]
) -> Array:
    """The unknowns, in rows; NaN where they do not settle.

    `step(*unknowns, *data)` gives their next changes. The last axis of every array is the batch.
    """
    unknowns = np.array(np.broadcast_arrays(*start))
    roots, columns = np.full(unknowns.shape, np.nan), np.arange(unknowns.shape[1])
    for _ in range(_MAX_STEPS):
        change = np.array(step(*unknowns, *data))
        unknowns = unknowns + change
        going = (np.abs(change) > _LAST_STEP * np.maximum(np.abs(unknowns), 0.1)).any(axis=0)
        roots[:, columns] = np.where(going, np.nan, unknowns)
        if not going.any():
            break
        if going.mean() < 0.5:  # only then does dropping the rest save more than it costs
            unknowns, columns = unknowns[:, going], columns[going]
            data = tuple(a[..., going] if np.shape(a)[-1:] == going.shape else a for a in data)
    return roots
