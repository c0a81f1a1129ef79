"""The wall as a free beam of cubic elements. Each node has a deflection and then a slope."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ot_slope.dual import Array, Value, applied, value_of

BANDS = 4  # of the stiffness matrix's lower half
_CLOSEST = 0.01  # m; levels nearer than this share a node, or the matrix would be near singular
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_ELEMENT = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


class Beam:
    """Pressures act at Gauss points, three to an element. Rows are points, nodes or unknowns."""

    def __init__(self, length: float, levels: Iterable[float], size: float) -> None:
        kept = [0.0]
        for level in sorted(levels):
            if kept[-1] + _CLOSEST <= level <= length - _CLOSEST:
                kept.append(level)
        spans = pairwise([*kept, length])
        parts = [np.linspace(a, b, int(np.ceil((b - a) / size - 1e-9)) + 1)[1:] for a, b in spans]
        self.nodes = np.concatenate([[0.0], *parts])
        self.sizes = np.diff(self.nodes)[:, None]
        t = (1 + _GAUSS_POINTS) / 2
        self.depths = (self.nodes[:-1, None] + self.sizes * t).reshape(-1, 1)
        self.weights = (self.sizes * _GAUSS_WEIGHTS / 2).reshape(-1, 1)
        unknowns = 2 * len(self.nodes)
        self.stiffness = np.zeros((unknowns, unknowns))  # per unit of EI
        self.shapes = np.zeros((len(self.depths), unknowns))  # gives the deflection at each point
        for i, size in enumerate(self.sizes[:, 0]):
            own, scale = slice(2 * i, 2 * i + 4), np.array([1, size, 1, size])
            self.stiffness[own, own] += _ELEMENT * np.outer(scale, scale) / size**3
            self.shapes[3 * i : 3 * i + 3, own] = np.transpose(_cubics(t)) * scale

    def node_at(self, depth: float) -> int:
        return int(np.abs(self.nodes - depth).argmin())

    def internal_forces(self, pressure: Value, at_nodes: Value) -> tuple[Value, Value, Value]:
        """By statics, from the pressure [kPa] and the nodes' forces [kN/m], both towards the
        excavation: the shear [kN/m] at the top and the foot of each element, and the moment
        [kN·m/m] at each node, positive where the retained side is in tension."""
        force = pressure * self.weights
        lever = np.repeat(self.nodes[1:], 3)[:, None] - self.depths
        on_element, turning = (x[0::3] + x[1::3] + x[2::3] for x in (force, force * lever))
        at_foot = np.cumsum(on_element + at_nodes[:-1], 0)
        at_top = at_foot - on_element
        moment = np.cumsum(at_top * self.sizes + turning, 0)
        return at_top, at_foot, np.concatenate([0.0 * moment[:1], moment])

    def peak(self, at_nodes: Value, slope_at_top: Value, slope_at_foot: Value) -> Value:
        """The largest absolute value down the wall, between the nodes too."""
        turns = np.asarray(value_of(slope_at_top) * value_of(slope_at_foot) < 0)
        t = turns * slope_at_top / np.where(turns, slope_at_top - slope_at_foot, 1.0)
        ends = at_nodes[:-1], slope_at_top * self.sizes, at_nodes[1:], slope_at_foot * self.sizes
        between = sum(shape * end for shape, end in zip(_cubics(t), ends, strict=True))
        absolute = np.absolute(np.concatenate([at_nodes, between]))
        return np.take_along_axis(absolute, value_of(absolute).argmax(axis=0)[None], 0)[0]


class Condensed:
    """The beam as seen from the nodes that rest on springs. Between them it is linear, so the
    other unknowns follow exactly, and the iteration need not carry them."""

    def __init__(self, beam: Beam, nodes: Iterable[int]) -> None:
        self.kept = np.isin(np.arange(len(beam.stiffness)) // 2, list(nodes))
        inner = np.ix_(~self.kept, ~self.kept)
        self._flexibility = np.zeros(beam.stiffness.shape)
        self._flexibility[inner] = np.linalg.inv(beam.stiffness[inner])
        self.spread = (np.eye(len(self.kept)) - self._flexibility @ beam.stiffness)[:, self.kept]
        self.stiffness = self.spread.T @ beam.stiffness @ self.spread

    def whole(self, kept: Value, load: Value, rigidity: Value) -> Value:
        """All the unknowns, from the kept ones and the load on all."""
        return applied(self.spread, kept) + applied(self._flexibility, load) / rigidity


def banded(matrices: Array) -> Array:
    """Symmetric matrices' lower bands, each flattened in the order that LAPACK reads them."""
    size = matrices.shape[-1]
    bands = np.zeros((*matrices.shape[:-1], BANDS))
    for below in range(BANDS):
        bands[..., : size - below, below] = np.diagonal(matrices, -below, -2, -1)
    return bands.reshape(*matrices.shape[:-2], -1)


def _cubics(t: Value) -> list[Value]:
    """Hermite's, for the value and the slope at t = 0 and then at t = 1."""
    rest = 1 - t
    return [rest * rest * (1 + 2 * t), t * rest * rest, t * t * (3 - 2 * t), -t * t * rest]
