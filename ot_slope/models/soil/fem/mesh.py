"""Triangular elements, as sparse operators on the nodes' displacements.

A quadratic element's strain is linear, and a linear one's constant, so either is known
everywhere from its values at the three corners.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage, sparse

from ot_slope.dual import Array

_SIDES = np.array([[0, 1], [1, 2], [2, 0]])  # mid-side nodes follow the corners in this order
_CELLS_PER_ELEMENT, _MAX_CELLS, _MAX_STEPS = 40, 10**6, 40  # of the search for a point's element


@dataclass(frozen=True)
class Places:
    """Points, each by its element and its three area coordinates there."""

    elements: Array
    weights: Array


class Mesh:
    def __init__(self, vertices: Array, triangles: Array, quadratic: bool) -> None:
        self.vertices, self.triangles, self.quadratic = vertices, triangles, quadratic
        ends = np.sort(triangles[:, _SIDES], axis=-1).astype(np.int64)
        keys = ends[..., 0] * len(vertices) + ends[..., 1]
        keys, side_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
        self._side_of = side_of.reshape(-1, 3)
        self._outer_sides = counts[self._side_of] == 1
        self.nodes, self.elements = vertices, triangles
        if quadratic:
            first, second = np.divmod(keys, len(vertices))
            self.nodes = np.vstack([vertices, (vertices[first] + vertices[second]) / 2])
            self.elements = np.hstack([triangles, len(vertices) + self._side_of])
        self.corners = vertices[triangles]
        self.centroids = self.corners.mean(axis=1)
        opposite = np.roll(self.corners, 1, axis=1) - np.roll(self.corners, -1, axis=1)
        twice = opposite[:, 0, 0] * opposite[:, 1, 1] - opposite[:, 0, 1] * opposite[:, 1, 0]
        self.areas = twice / 2
        # Of each area coordinate, by x and by y.
        self._gradients = opposite[..., ::-1] * [-1, 1] / twice[:, None, None]

    @cached_property
    def quadrature(self) -> tuple[Places, Array]:
        """Points and their areas, exact for an element's stiffness and weight."""
        weights = np.eye(3) / 2 + 1 / 6 if self.quadratic else np.full((1, 3), 1 / 3)
        elements = np.repeat(np.arange(len(self.areas)), len(weights))
        places = Places(elements, np.tile(weights, (len(self.areas), 1)))
        return places, self.areas[elements] / len(weights)

    @cached_property
    def centres(self) -> Places:
        return Places(np.arange(len(self.areas)), np.full((len(self.areas), 3), 1 / 3))

    def outer_quadrature(self) -> tuple[Places, Array]:
        """Two Gauss points on each outer side, each with its half of the side, run clockwise."""
        elements, sides = np.nonzero(self._outer_sides)
        first, second = np.eye(3)[_SIDES[sides].T]
        weights = np.vstack(
            [first + t * (second - first) for t in 0.5 + np.array([-1, 1]) / 12**0.5]
        )
        runs = np.einsum("pc,pcd->pd", first - second, self.corners[elements])
        return Places(np.tile(elements, 2), weights), np.tile(runs / 2, (2, 1))

    def points(self, places: Places) -> Array:
        return np.einsum("pc,pcd->pd", places.weights, self.corners[places.elements])

    def locate(self, points: Array) -> Places:
        """A point just outside the mesh goes to the nearest element."""
        corner, size, starts = self._raster
        cells = ((points - corner) / size).astype(np.intp).clip(0, np.subtract(starts.shape, 1))
        elements, (x, y) = starts[cells[:, 0], cells[:, 1]], points.T
        weights = self._weights(elements, x, y)
        (going,) = np.nonzero(_are_outside(weights))
        for _ in range(_MAX_STEPS):  # each across the side that hides the point
            beyond = self._neighbours[elements[going], weights[going].argmin(axis=1)]
            going, beyond = going[beyond >= 0], beyond[beyond >= 0]
            if not len(going):
                break
            elements[going] = beyond
            weights[going] = found = self._weights(beyond, x[going], y[going])
            going = going[_are_outside(found)]
        if len(lost := np.flatnonzero(_are_outside(weights, 1e-3))):
            spots = shapely.points(points[lost])
            elements[lost] = self._outline_tree.query_nearest(spots, all_matches=False)[1]
            weights[lost] = self._weights(elements[lost], x[lost], y[lost])
        return Places(elements, weights)

    def shapes(self, places: Places) -> sparse.csr_array:
        """From a value at each node to the value at each place."""
        w = places.weights
        values = (
            np.hstack([w * (2 * w - 1), 4 * w[:, _SIDES].prod(axis=2)]) if self.quadratic else w
        )
        return _rows(values, self.elements[places.elements], len(self.nodes))

    def from_corners(self, places: Places) -> sparse.csr_array:
        """From a value at each corner of each element to the value at each place."""
        corners = 3 * places.elements[:, None] + np.arange(3)
        return _rows(places.weights, corners, 3 * len(self.areas))

    @cached_property
    def corner_slopes(self) -> list[sparse.csr_array]:
        """From a value at each node to its derivative by x, and by y, at each corner."""
        # By corner: each shape function's derivative by each area coordinate.
        table = np.tile(np.eye(3), (3, 1, 1))
        if self.quadratic:
            at, (i, j) = np.eye(3), _SIDES.T
            middles = 4 * (at[:, i, None] * at[j] + at[:, j, None] * at[i])
            table = np.concatenate([(4 * at - 1)[..., None] * table, middles], axis=1)
        slopes = np.einsum("cna,ead->decn", table, self._gradients)
        nodes = np.repeat(self.elements, 3, axis=0)
        return [_rows(by.reshape(nodes.shape), nodes, len(self.nodes)) for by in slopes]

    def _weights(self, elements: Array, x: Array, y: Array) -> Array:
        x0, y0, *slopes = self._planes.take(elements, axis=0).T
        x, y = x - x0, y - y0
        second, third = slopes[0] * x + slopes[1] * y, slopes[2] * x + slopes[3] * y
        return np.column_stack([1 - second - third, second, third])

    @cached_property
    def _planes(self) -> Array:
        """Each element's first corner, and the gradients of the other two's area coordinates."""
        return np.hstack([self.corners[:, 0], self._gradients[:, 1:].reshape(-1, 4)])

    @cached_property
    def _neighbours(self) -> Array:
        """The element across from each corner; −1 at the edge."""
        own = np.arange(len(self.areas))[:, None]
        sums = np.bincount(self._side_of.ravel(), np.repeat(own, 3)).astype(np.intp)
        return np.where(self._outer_sides, -1, sums[self._side_of] - own)[:, [1, 2, 0]]

    @cached_property
    def _raster(self) -> tuple[Array, float, Array]:
        """A grid's corner and the size of its cells, with an element in or near each cell."""
        corner, extent = self.vertices.min(axis=0), np.ptp(self.vertices, axis=0)
        size = np.sqrt(extent.prod() / min(_CELLS_PER_ELEMENT * len(self.areas), _MAX_CELLS))
        found = np.full((extent / size).astype(np.intp) + 1, -1)
        found[tuple(((self.centroids - corner) / size).astype(np.intp).T)] = range(len(self.areas))
        nearest = ndimage.distance_transform_edt(found < 0, None, False, True)
        return corner, size, found[tuple(nearest)]

    @cached_property
    def _outline_tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.corners))


def _are_outside(weights: Array, by: float = 1e-9) -> Array:
    return (weights[:, 0] < -by) | (weights[:, 1] < -by) | (weights[:, 2] < -by)


def _rows(values: Array, columns: Array, width: int) -> sparse.csr_array:
    starts = np.arange(0, values.size + 1, values.shape[1])
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(values), width))
