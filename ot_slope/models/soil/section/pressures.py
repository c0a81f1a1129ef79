"""Pore pressure that is linear on triangles: a grid from another program, or a seepage solution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array, Value
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Values, value_or
from ot_slope.models.soil.section.coordinates import at
from ot_slope.models.soil.section.water import Water

_CELLS_PER_TRIANGLE = 3


@dataclass(frozen=True, eq=False)
class Triangles:
    """In the study's coordinates."""

    nodes: Array
    corners: Array  # each triangle's three nodes

    @cached_property
    def planes(self) -> Array:
        """Each one's first corner, and the gradients of the other two's area coordinates."""
        first, second, third = np.moveaxis(self.nodes[self.corners], 1, 0)
        (x1, y1), (x2, y2) = (second - first).T, (third - first).T
        with np.errstate(all="ignore"):
            return np.column_stack([first, (np.array([y2, -x2, -y1, x1]) / (x1 * y2 - x2 * y1)).T])

    @cached_property
    def raster(self) -> tuple[Array, Array]:
        """A grid's corner, cell size and counts, and the number of nodes. And for each cell in turn
        where its triangles start in that same array, followed by them all."""
        import shapely

        corner, extent = self.nodes.min(axis=0), np.ptp(self.nodes, axis=0)
        size = np.sqrt(extent.prod() / (_CELLS_PER_TRIANGLE * len(self.corners)))
        counts = (extent / size).astype(int) + 1
        low = corner + size * np.indices(counts).reshape(2, -1).T
        boxes = shapely.box(*(low - 1e-5).T, *(low + size + 1e-5).T)
        tree = shapely.STRtree(shapely.polygons(self.nodes[self.corners]))
        cells, own = tree.query(boxes, "intersects")
        starts = np.searchsorted(cells, np.arange(len(boxes) + 1)) + len(boxes) + 1
        return np.array([*corner, size, *counts, len(self.nodes)]), np.append(starts, own).astype(
            np.intp
        )


@compilable
def place_in(
    raster: Array, candidates: Array, planes: Array, x: Value, y: Value, reach: float
) -> tuple[int, Value, Value]:
    """The triangle that holds a point, and its last two area coordinates there. It is −1 if the
    point lies outside all by more than `reach`, in those coordinates."""
    across = min(max(int((x.real - raster[0]) / raster[2]), 0), int(raster[3]) - 1)
    up = min(max(int((y.real - raster[1]) / raster[2]), 0), int(raster[4]) - 1)
    cell, found, best = across * int(raster[4]) + up, (-1, 0 * x, 0 * x), -reach
    for k in range(candidates[cell], candidates[cell + 1]):
        plane = planes[candidates[k]]
        right, above = x - plane[0], y - plane[1]
        second, third = plane[2] * right + plane[3] * above, plane[4] * right + plane[5] * above
        inside = min(min(second.real, third.real), 1 - second.real - third.real)
        if inside > best:
            found, best = (candidates[k], second, third), inside
            if inside >= 0:
                break
    return found


@compiled
def _place_all(
    raster: Array, candidates: Array, planes: Array, points: Array, found: Array
) -> None:
    for i in range(len(points)):
        found[i, 0], found[i, 1], found[i, 2] = place_in(
            raster, candidates, planes, points[i, 0], points[i, 1], np.inf
        )


def locate(triangles: Triangles, x: Array, y: Array) -> Any:
    """A sparse matrix from the nodes' values to those at points in or beside the triangles."""
    from scipy import sparse

    found = np.empty((len(x), 3))
    _place_all(*triangles.raster, triangles.planes, np.column_stack([x, y]), found)
    own = found[:, 0].astype(np.intp)
    shares = np.column_stack([1 - found[:, 1] - found[:, 2], found[:, 1:]]) * (own >= 0)[:, None]
    starts = np.arange(0, shares.size + 1, 3)
    return sparse.csr_array(
        (shares.ravel(), triangles.corners[own].ravel(), starts), (len(x), len(triangles.nodes))
    )


class Blend(NamedTuple):
    """Each sample's field is a weighted sum of some `snapshots`. A snapshot has a value at each
    node; a seepage solution's goes on with each band's wet share, at each of its stations."""

    snapshots: Array
    rows: Array  # by sample and term
    weights: Value  # the same


class PressureField(Protocol):
    triangles: Triangles

    def blend(self, values: Values) -> Blend:
        """Of pressures [kPa] for a grid, and of pressure heads [m] for seepage."""


class PressureGrid:
    def __init__(self, water: Water) -> None:
        from scipy.spatial import Delaunay, QhullError

        points, self._factor = np.unique(np.array(water.grid), axis=0), water.grid_factor
        if (twice := ~np.diff(points[:, :2], axis=0).any(axis=1)).any():
            where = at(points[twice.argmax()].tolist())
            raise StudyError(f"model.water.grid: it has two pressures at {where}")
        try:
            corners = Delaunay(points[:, :2] - points[:, :2].mean(axis=0)).simplices
        except (QhullError, ValueError):
            raise StudyError("model.water.grid: its points lie on one line") from None
        self.triangles = Triangles(points[:, :2], corners.astype(np.intp))
        self._pressures = points[None, :, 2].copy()

    def blend(self, values: Values) -> Blend:
        factor = value_or(self._factor, values, 1.0) * np.ones(1)
        return Blend(self._pressures, np.zeros((1, 1)), factor[:, None])
