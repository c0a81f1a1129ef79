"""Global minimisation over a few coordinates, in few and large batches.

Every whole point of a box is tried, and each local minimum among them is then followed downhill.
An edge of the problem that lies at a whole coordinate is reached exactly.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ot_slope.dual import Array

# The value at each row of coordinates; infinite where that is not allowed.
Function = Callable[[Array], Array]

NEAR = 0.1  # a local minimum within this fraction of the lowest is worth reporting
_MAX_ROUNDS = 60
_ONWARD = np.array([[0.5], [1.0], [2.5]])


def excess(values: Array, lowest: float) -> Array:
    """As a fraction of the lowest, which for β may be near zero or negative."""
    return (values - lowest) / max(abs(lowest), 0.5)


def lattice(box: Sequence[int], size: float) -> Array:
    """The whole points from 0 to `box`, by axis and then by coordinate. Where there would be more
    than about `size`, it thins those of the first two axes."""
    stride = math.ceil(math.sqrt(math.prod(last + 1 for last in box) / size))
    axes = [np.arange(0.0, last + 1, stride if axis < 2 else 1) for axis, last in enumerate(box)]
    return np.stack(np.meshgrid(*axes, indexing="ij", copy=False), axis=-1)


def lattice_minima(function: Function, points: Array, most: int) -> tuple[Array, Array]:
    """Up to `most` points of a `lattice`, lowest first, and their values."""
    shape, points = points.shape[:-1], points.reshape(-1, points.shape[-1])
    values = function(points)
    grid, is_lowest = values.reshape(shape), np.isfinite(values)
    # Comparing along the axes alone keeps a start in each stretch of a diagonal valley.
    for axis in range(len(shape)):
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
    *,
    finest: float = 0.015,
    patience: float = 1.0,
    random_moves: int = 20,
) -> tuple[Array, Array]:
    """From rival starts, each with its `scales` of the coordinates, to their minima, lowest first.
    A start that cannot win is given up, the later the more `patience`."""
    search = PatternSearch(box, points, values, scales)
    for moves in moves_by_round(len(box), random_moves):
        (going,) = np.nonzero((search.steps > finest) & ~_hopeless(search, patience))
        if not len(going):
            break
        search.step(lambda trials, _: function(trials), going, moves)
    order = np.argsort(search.values, kind="stable")
    return search.points[order], search.values[order]


class PatternSearch:
    """From many points at once, each with a step that shrinks as it settles."""

    def __init__(
        self, box: Sequence[int], points: Array, values: Array, scales: Array | float = 1.0
    ) -> None:
        self.points, self.values, self.steps = (
            points.copy(),
            values.copy(),
            np.full(len(values), 0.5),
        )
        self.scales = np.ones_like(points) * scales
        self._limits, self._axes = np.array(box, dtype=float), np.eye(len(box))
        self._travelled = np.zeros_like(points)

    def step(
        self,
        function: Callable[[Array, Array], Array],
        going: Array,
        moves: Array,
        shrink: float = 0.3,
    ) -> None:
        """Those `going` each take the best of `moves`. `function` is told whose each trial is."""
        here, size = (
            self.points[going, None],
            (self.steps[going, None] * self.scales[going])[:, None],
        )
        # Carrying on the way that it came lets a start run along a narrow valley.
        onward, to_whole = (
            self._travelled[going, None] * _ONWARD,
            (here.round() - here) * self._axes,
        )
        trials = here + np.concatenate([size * moves, onward, to_whole], axis=1)
        trials, each = np.minimum(np.maximum(trials, 0), self._limits), trials.shape[1]
        # A move that a bound, or standing still, has made nothing of need not be tried.
        (tried,) = np.nonzero((trials != here).any(axis=2).ravel())
        trials, found = trials.reshape(-1, len(self._limits)), np.full(each * len(going), np.inf)
        found[tried] = function(trials[tried], going[tried // each])
        best = found.reshape(-1, each).argmin(axis=1) + np.arange(0, len(found), each)
        before, after = self.values[going], found[best]
        gains = after + 1e-6 * np.abs(after) < before
        moved = (trials[best] - here[:, 0]) * gains[:, None]
        self._travelled[going] = self._travelled[going] / 2 + moved
        self.points[going], self.values[going] = here[:, 0] + moved, np.where(gains, after, before)
        self.steps[going] *= np.minimum(
            np.maximum(np.abs(moved / size[:, 0]).max(axis=1), shrink), 1.25
        )


@cache
def moves_by_round(dimension: int, random_moves: int) -> Array:
    """For each round: along each axis, and at random, which finds the way along a sharp valley."""
    rng, axes = np.random.default_rng(0), np.eye(dimension)
    shape = _MAX_ROUNDS, random_moves // 2, dimension
    ways = rng.standard_normal(shape) * (rng.permuted(np.indices(shape)[2], axis=2) > 0)
    ways[:, ::2] = rng.standard_normal(ways[:, ::2].shape)
    ways *= 4 ** -rng.random((*shape[:2], 1)) / np.abs(ways).max(axis=2, keepdims=True)
    half = np.concatenate([np.tile(np.vstack([axes, axes / 3]), (_MAX_ROUNDS, 1, 1)), ways], axis=1)
    return np.concatenate([half, -half], axis=1)


def _hopeless(search: PatternSearch, patience: float) -> Array:
    """Starts that have joined a better one, or lag by more than their steps could make up."""
    points, values, steps = search.points, search.values, search.steps
    lagging = excess(values, values.min(initial=np.inf)) > NEAR + patience * 2 * steps
    apart = (np.abs(points[:, None] - points) / search.scales[:, None]).max(axis=2)
    return lagging | ((apart <= steps[:, None] / patience) & (values < values[:, None])).any(axis=1)
