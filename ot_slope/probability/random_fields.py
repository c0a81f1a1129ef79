"""Random fields as one value for each cell of a grid.

A cell takes the field's value at its centre. Nothing is truncated or interpolated, so every point
keeps the whole variance and its marginal distribution; cells that are coarse for the scale of
fluctuation give too little variance reduction, which errs on the safe side.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import StudyError
from ot_slope.probability.joint import Joint

_NUGGET = 1e-10  # keeps the matrix of a very long scale positive definite


@dataclass(frozen=True, eq=False)
class Cells:
    """Those of a regular grid that are `kept`; any other point takes the nearest of them."""

    corner: Array  # x and y of the grid's lower left
    size: Array  # of a cell, in x and y
    kept: Array  # by column and row

    def __len__(self) -> int:
        return int(self.kept.sum())

    @cached_property
    def centres(self) -> Array:
        return self.corner + (np.argwhere(self.kept) + 0.5) * self.size

    def index(self, x: Array, y: Array) -> Array:
        columns, rows = self.kept.shape
        column = ((x - self.corner[0]) / self.size[0]).astype(np.intp).clip(0, columns - 1)
        row = ((y - self.corner[1]) / self.size[1]).astype(np.intp).clip(0, rows - 1)
        return self.numbers[column, row]

    def correlation(self, scale: Sequence[float]) -> Array:
        """exp(−2|Δx|/θx − 2|Δy|/θy) between the cells."""
        x, y = (2 * self.centres / scale).T
        matrix = np.exp(-np.abs(x[:, None] - x) - np.abs(y[:, None] - y))
        return (1 - _NUGGET) * matrix + _NUGGET * np.eye(len(x))

    def excess_variance(self, scale: Sequence[float]) -> float:
        """The share by which cells overstate a spatial average's variance, at the worst."""
        half = np.max(self.size / scale * (np.array(self.kept.shape) > 1))
        return float(half / np.tanh(half) - 1) if half else 0.0

    @cached_property
    def numbers(self) -> Array:
        """By column and row, of the cell there or else of the nearest."""
        numbers = np.cumsum(self.kept).reshape(self.kept.shape) - 1
        if self.kept.all():
            return numbers
        from scipy.ndimage import distance_transform_edt

        return numbers[tuple(distance_transform_edt(~self.kept, return_indices=True)[1])]


def with_random_fields(
    joint: Joint, cells: Mapping[str, Cells], scales: Mapping[str, Sequence[float]]
) -> Joint:
    """`joint` with a column for each cell of each field. Correlated fields share their cells."""
    names = list(joint.columns)
    sizes = [len(cells[name]) if name in cells else 1 for name in names]
    spans = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
    at_a_point = np.eye(len(names)) if joint.score_correlation is None else joint.score_correlation
    matrix = np.zeros((sum(sizes), sum(sizes)))
    for i, j in np.argwhere(np.triu(at_a_point)):
        first, second, block = names[i], names[j], at_a_point[i, j]
        if first in cells:
            block = block * _cross_correlation(cells[first], scales[first], scales[second])
        matrix[spans[j], spans[i]], matrix[spans[i], spans[j]] = np.transpose(block), block
    columns = {n: s if n in cells else s.start for n, s in zip(names, spans, strict=True)}
    marginals = [
        column
        for name, marginal, size in zip(names, joint.marginals, sizes, strict=True)
        for column in [marginal.tabulated() if name in cells else marginal] * size
    ]
    try:
        return Joint(columns, marginals, matrix, joint.constants, cells)
    except np.linalg.LinAlgError:
        raise StudyError(
            "correlation: random fields whose scales of fluctuation differ so much cannot be "
            "correlated so strongly; bring the scales together, or weaken rho"
        ) from None


def _cross_correlation(cells: Cells, first: Sequence[float], second: Sequence[float]) -> Array:
    """Between two fields' cells, per unit of their correlation at one point."""
    if first == second:
        return cells.correlation(first)
    # As if both were smoothed from one noise, which is as alike as two scales can be.
    roots, roughness = [], []
    for scale in (first, second):
        variances, modes = np.linalg.eigh(cells.correlation(scale))
        roots.append((modes * np.sqrt(variances.clip(0))) @ modes.T)
        roughness.append(variances[0])
    product = roots[0] @ roots[1]
    # Only the rougher field can bear a factor that changes from cell to cell.
    at_a_point = np.diag(product)
    return product / (at_a_point[:, None] if roughness[0] > roughness[1] else at_a_point)
