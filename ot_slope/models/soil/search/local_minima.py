"""Global minimisation over a few coordinates, in few and large batches.

Every whole point of a box is tried, and then each local minimum among them is refined by
steps that halve. An edge of the problem that lies at a whole coordinate is thus reached exactly.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from ot_slope.dual import Array

_FINEST_STEP = 1 / 100
_MAX_ROUNDS = 60


def local_minima(
    objective: Callable[[Array], Array], box: Sequence[int], most: int
) -> tuple[Array, Array]:
    """Up to `most` local minima with coordinates from 0 to `box`: (points, values), lowest first.

    Points are columns. `objective` is infinite where a point is not allowed.
    """
    shape = tuple(size + 1 for size in box)
    points = np.indices(shape).reshape(len(box), -1).astype(float)
    values = objective(points)
    # Comparing along the axes alone keeps a start in each stretch of a diagonal valley.
    padded = np.pad(values.reshape(shape), 1, constant_values=np.inf)
    inner, is_lowest = (slice(1, -1),) * len(box), np.isfinite(values)
    for axis, shift in product(range(len(box)), (-1, 1)):
        is_lowest &= values <= np.roll(padded, shift, axis)[inner].ravel()
    (starts,) = np.nonzero(is_lowest)
    starts = starts[np.unique(values[starts], return_index=True)[1][:most]]
    return descend(objective, box, points[:, starts], values[starts])


def descend(
    objective: Callable[[Array], Array], box: Sequence[int], points: Array, values: Array
) -> tuple[Array, Array]:
    """Pattern search from all of `points` at once; a start that cannot win is given up."""
    ring = np.array([move for move in product((-1, 0, 1), repeat=len(box)) if any(move)]).T
    moves = np.hstack([ring, ring / 2])
    points, values, steps = points.copy(), values.copy(), np.full(len(values), 0.5)
    travelled = np.zeros_like(points)
    for _ in range(_MAX_ROUNDS):
        (going,) = np.nonzero((steps > _FINEST_STEP) & ~_hopeless(points, values, steps))
        if not len(going):
            break
        # Carrying on the way that it came lets a start run along a narrow valley.
        onward = travelled[:, going, None] * [0.5, 1.0, 2.0]
        shifts = np.concatenate([steps[going, None] * moves[:, None], onward], axis=2)
        trials = (points[:, going, None] + shifts).clip(0, np.reshape(box, (-1, 1, 1)))
        found = objective(trials.reshape(len(box), -1)).reshape(len(going), -1)
        best, rows = found.argmin(axis=1), np.arange(len(going))
        gains = found[rows, best] < values[going] - 1e-6 * np.abs(values[going])
        moved = np.where(gains, trials[:, rows, best], points[:, going])
        travelled[:, going] = travelled[:, going] / 2 + moved - points[:, going]
        points[:, going], values[going] = moved, np.where(gains, found[rows, best], values[going])
        inner_ring = (best >= ring.shape[1]) & (best < moves.shape[1])
        steps[going] *= np.where(gains, np.where(inner_ring, 0.5, 1.0), 0.25)
    order = np.argsort(values, kind="stable")
    return points[:, order], values[order]


def _hopeless(points: Array, values: Array, steps: Array) -> Array:
    """Starts that have joined a better one, or lag by more than their steps could make up."""
    least = values.min(initial=np.inf)
    lagging = values - least > steps * max(abs(least), 0.5)
    apart = np.abs(points[:, :, None] - points[:, None]).max(axis=0)
    rank = np.argsort(np.argsort(values, kind="stable"))
    return lagging | ((apart <= steps[:, None]) & (rank < rank[:, None])).any(axis=1)
