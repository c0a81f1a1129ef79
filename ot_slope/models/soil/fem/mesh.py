"""Triangular elements, as sparse operators on the nodes' displacements.

A quadratic element's strain is linear, and a linear one's constant, so either is known
everywhere from its values at the three corners.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse, spatial

from ot_slope.dual import Array

_SIDES = np.array([[0, 1], [1, 2], [2, 0]])  # mid-side nodes follow the corners in this order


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
        self._outer_sides = counts[side_of].reshape(-1, 3) == 1
        self.nodes, self.elements = vertices, triangles
        if quadratic:
            first, second = np.divmod(keys, len(vertices))
            self.nodes = np.vstack([vertices, (vertices[first] + vertices[second]) / 2])
            self.elements = np.hstack([triangles, len(vertices) + side_of.reshape(-1, 3)])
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
        elements, weights = np.zeros(len(points), dtype=np.intp), np.zeros((len(points), 3))
        pending = np.arange(len(points))
        for count in (1, 4, 24, None):
            near = self._near(points[pending], count).reshape(len(pending), -1)
            offsets = points[pending, None] - self.centroids[near]
            found = 1 / 3 + np.einsum("pncd,pnd->pnc", self._gradients[near], offsets)
            best = np.arange(len(pending)), found.min(axis=2).argmax(axis=1)
            elements[pending], weights[pending] = near[best], found[best]
            if not len(pending := pending[weights[pending].min(axis=1) < -1e-9]):
                break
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

    def _near(self, points: Array, count: int | None) -> Array:
        """The elements with the `count` nearest centroids. Beside much smaller ones an element
        may not be among them; with no count it is found for certain, but slowly."""
        if count:
            return self._centroid_tree.query(points, min(count, len(self.areas)))[1]
        return self._outline_tree.query_nearest(shapely.points(points), all_matches=False)[1]

    @cached_property
    def _centroid_tree(self) -> spatial.KDTree:
        return spatial.KDTree(self.centroids)

    @cached_property
    def _outline_tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.corners))


def _rows(values: Array, columns: Array, width: int) -> sparse.csr_array:
    starts = np.arange(0, values.size + 1, values.shape[1])
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), (len(values), width))
