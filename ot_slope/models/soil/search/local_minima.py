"""Global minimisation over a few coordinates, in few and large batches.

Every whole point of a box is tried, and each local minimum among them is then followed downhill.
An edge of the problem that lies at a whole coordinate is reached exactly.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ot_slope.dual import Array

# The value at each row of coordinates; infinite where that is not allowed.
Function = Callable[[Array], Array]

NEAR = 0.1  # a local minimum within this fraction of the lowest is worth reporting
_MAX_ROUNDS = 60


def excess(values: Array, lowest: float) -> Array:
    """As a fraction of the lowest, which for β may be near zero or negative."""
    return (values - lowest) / max(abs(lowest), 0.5)


def lattice(box: Sequence[int]) -> Array:
    return np.indices([size + 1 for size in box], dtype=float).reshape(len(box), -1).T.copy()


def lattice_minima(function: Function, box: Sequence[int], most: int) -> tuple[Array, Array]:
    """Up to `most` whole points from 0 to `box`, lowest first, and their values."""
    points = lattice(box)
    values = function(points)
    grid, is_lowest = values.reshape([size + 1 for size in box]), np.isfinite(values)
    # Comparing along the axes alone keeps a start in each stretch of a diagonal valley.
    for axis in range(len(box)):
        line, lowest = grid.swapaxes(0, axis), is_lowest.reshape(grid.shape).swapaxes(0, axis)
        lowest[1:] &= line[1:] <= line[:-1]
        lowest[:-1] &= line[:-1] <= line[1:]
    (starts,) = np.nonzero(is_lowest)
    starts = starts[np.unique(values[starts], return_index=True)[1][:most]]
    return points[starts], values[starts]


def descend(
    function: Function,
    box: Sequence[int],
    points: Array,
    values: Array,
    scales: Array | float = 1.0,
    finest: float = 0.005,
    patience: float = 1.0,
    random_moves: int = 20,
) -> tuple[Array, Array]:
    """Pattern search from all of `points` at once, each with its `scales` of the coordinates.
    A start that cannot win is given up, the later the more `patience`. Lowest first."""
    points, values, steps = points.copy(), values.copy(), np.full(len(values), 0.5)
    scales, limits = np.broadcast_to(scales, points.shape), np.array(box, dtype=float)
    travelled, each, whole = np.zeros_like(points), np.arange(len(values)), np.eye(len(box))
    for moves in _moves(len(box), random_moves):
        (going,) = np.nonzero(
            (steps > finest) & ~_hopeless(points, values, steps, scales, patience)
        )
        if not len(going):
            break
        here, size = points[going, None], (steps[going, None] * scales[going])[:, None]
        # Carrying on the way that it came lets a start run along a narrow valley.
        onward = travelled[going, None] * [[0.5], [1.0], [2.5]]
        shifts = np.concatenate([size * moves, onward, (here.round() - here) * whole], axis=1)
        trials = np.minimum(np.maximum(here + shifts, 0), limits)
        found = function(trials.reshape(-1, len(box))).reshape(len(going), -1)
        best, rows = found.argmin(axis=1), each[: len(going)]
        gains = found[rows, best] < values[going] - 1e-6 * np.abs(values[going])
        moved = (trials[rows, best] - here[:, 0]) * gains[:, None]
        travelled[going] = travelled[going] / 2 + moved
        points[going] += moved
        values[going] = np.where(gains, found[rows, best], values[going])
        steps[going] *= np.minimum(np.maximum(np.abs(moved / size[:, 0]).max(axis=1), 0.3), 1.25)
    order = np.argsort(values, kind="stable")
    return points[order], values[order]


@cache
def _moves(dimension: int, random_moves: int) -> Array:
    """For each round: along each axis, and at random, which finds the way along a sharp valley."""
    rng, axes = np.random.default_rng(0), np.eye(dimension)
    shape = _MAX_ROUNDS, random_moves // 2, dimension
    ways = rng.standard_normal(shape) * (rng.permuted(np.indices(shape)[2], axis=2) > 0)
    ways[:, ::2] = rng.standard_normal(ways[:, ::2].shape)
    ways *= 4 ** -rng.random((*shape[:2], 1)) / np.abs(ways).max(axis=2, keepdims=True)
    half = np.concatenate([np.tile(np.vstack([axes, axes / 3]), (_MAX_ROUNDS, 1, 1)), ways], axis=1)
    return np.concatenate([half, -half], axis=1)


def _hopeless(points: Array, values: Array, steps: Array, scales: Array, patience: float) -> Array:
    """Starts that have joined a better one, or lag by more than their steps could make up."""
    lagging = excess(values, values.min(initial=np.inf)) > NEAR + patience * 2 * steps
    apart = (np.abs(points[:, None] - points) / scales[:, None]).max(axis=2)
    return lagging | ((apart <= steps[:, None] / patience) & (values < values[:, None])).any(axis=1)
