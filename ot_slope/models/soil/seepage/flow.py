"""Steady flow by linear finite elements, in Alt's form: div K(∇w + s·e_y) = 0, s = min(w/a, 1).

The pressure head is w − a where the ground is wet, for a small length a; where it is not, s is how
full it is. An edge carries T·(w_i − w_j + s·(y_i − y_j)), with the s of the node that gravity
empties. That is linear once it is known which nodes are wet and which seep, so those are guessed
and corrected in turn.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ot_slope.dual import Array
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.meshing import Sizes, triangulate
from ot_slope.models.soil.section.pressures import Triangles

_FRINGE = 0.01  # a, in element sizes
_MAX_STEPS, _BOLD_STEPS = 200, 20
_ON = 1e-5  # m
_STEP = 1e-30  # imaginary, for derivatives
# A node is dry or wet; or seeps, with w = a; or is held full by a level just under it.
DRY, WET, SEEPING, HELD = range(4)


@dataclass(frozen=True, eq=False)
class Solution:
    """`inputs` are each head's level, then each layer's ln kx, and then each one's ln(ky/kx)."""

    inputs: Array
    w: Array
    states: Array
    slopes: Array  # of w, along the directions that were asked for


class Flow:
    def __init__(self, section: Section, sizes: Sizes) -> None:
        assert section.inputs.seepage
        self.heads, self.fringe = section.inputs.seepage.heads, _FRINGE * sizes.size
        self.nodes, corners = _narrow_band(*triangulate(sizes, "model.seepage.mesh_size"))
        self.triangles = Triangles(self.nodes, corners)
        sides = np.sort(corners[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2), axis=1)
        keys, self.edge_of, counts = np.unique(
            sides @ [len(self.nodes), 1], return_inverse=True, return_counts=True
        )
        self.first, self.second = np.divmod(keys, len(self.nodes))
        self._drop = self.nodes[self.first, 1] - self.nodes[self.second, 1]
        self._conductances = self._by_layer(section)
        self.head_of = self._heads_on_boundary(section, counts == 1)
        own = self.head_of[self.first]
        self._shores = np.flatnonzero(
            (counts == 1) & (own >= 0) & (own == self.head_of[self.second])
        )

    def solve(
        self, inputs: Array, start: Solution | None = None, directions: Array | None = None
    ) -> Solution | None:
        """None if it does not settle."""
        a, on_head, rng = self.fringe, self.head_of >= 0, np.random.default_rng(0)
        conductance, (drowned, fixed, least) = self.conductance(inputs), self._boundary(inputs)
        states = np.where(on_head, SEEPING, WET) if start is None else start.states
        states = np.where(on_head & (states == WET), SEEPING, states)
        states = np.where(drowned, WET, np.where((states == HELD) & (least == 0), DRY, states))
        small = 1e-7 * a * self._gathered(np.abs(conductance), 1.0)
        for step in range(_MAX_STEPS):
            known = drowned | (states >= SEEPING)
            factors = self._factorised(conductance, states, known)
            given = np.where(drowned, fixed, np.where(states == HELD, least, a))
            at_rest = self.inflows(self.fluxes(conductance, 0 * given, states))
            w = self._solved(factors, np.where(known, given, -at_rest))
            if not np.isfinite(w).all():
                return None
            inflow = self.inflows(self.fluxes(conductance, w, states))
            new = np.select(
                [
                    drowned,
                    (states == SEEPING) & (inflow > small) | (states == HELD) & (inflow < -small),
                    (states == WET) & (w < a * (1 - 1e-7)),
                    (states == DRY) & (w > a * (1 + 1e-7)),
                    (states == DRY) & (least > 0) & (w < least - 1e-7 * a),
                ],
                [WET, DRY, DRY, np.where(on_head, SEEPING, WET), HELD],
                states,
            )
            if (new == states).all():
                rows = np.empty(0) if directions is None else directions
                slopes = [
                    self._slope(inputs + 1j * _STEP * row, w, states, factors) for row in rows
                ]
                return Solution(inputs, w, states, np.array(slopes))
            # Anisotropy makes some T negative, and changing all at once can then go in circles.
            states = np.where((step < _BOLD_STEPS) | (rng.random(len(w)) < 0.5), new, states)
        return None

    def conductance(self, inputs: Array) -> Array:
        """Each edge's T [m/s]."""
        horizontal, ratios = np.split(inputs[len(self.heads) :], 2)
        return self._conductances @ np.exp(np.append(horizontal, horizontal + ratios))

    def fluxes(self, conductance: Array, w: Array, states: Array) -> Array:
        """Along each edge, from its first node [m³/s per m]."""
        full = np.where(states == WET, 1.0, w / self.fringe)[self._emptied(conductance)]
        return conductance * (w[self.first] - w[self.second] + full * self._drop)

    def inflows(self, fluxes: Array) -> Array:
        """What each node must take in from outside."""
        return self._gathered(fluxes, -1.0)

    def pressure_heads(self, w: Array, states: Array) -> Array:
        """Negative where it is dry, so that a line between nodes finds the free surface."""
        return (w - self.fringe) * np.where(states == WET, 1.0, self._heights / self.fringe)

    def _slope(self, inputs: Array, w: Array, states: Array, factors: tuple[Array, Array]) -> Array:
        """With the nodes' states frozen the equations are linear, and keep their factors."""
        drowned, fixed, least = self._boundary(inputs)
        inflow = self.inflows(self.fluxes(self.conductance(inputs), w, states).imag)
        given = np.where(drowned, fixed, least * (states == HELD)).imag
        return self._solved(
            factors, np.where(drowned | (states >= SEEPING), given, -inflow) / _STEP
        )

    def _boundary(self, inputs: Array) -> tuple[Array, Array, Array]:
        """Which nodes are under a head's level, and their w. And the least w of the first node
        above each level, without which that would switch on at once as the level passed it."""
        y = self.nodes[:, 1]
        depth = inputs[self.head_of] - y
        drowned = (self.head_of >= 0) & (depth.real > -1e-9)
        ends = np.array([self.first[self._shores], self.second[self._shores]])
        least = np.zeros(len(y), dtype=inputs.dtype)
        for under, over in (ends, ends[::-1]):
            shore = drowned[under] & ~drowned[over]
            under, over = under[shore], over[shore]
            least[over] = self.fringe * depth[under] / (y[over] - y[under])
        return drowned, depth + self.fringe, least

    def _emptied(self, conductance: Array) -> Array:
        return np.where(conductance.real * self._drop > 0, self.first, self.second)

    def _gathered(self, by_edge: Array, sign: float) -> Array:
        at_first, at_second = (
            np.bincount(n, by_edge, len(self.nodes)) for n in (self.first, self.second)
        )
        return at_first + sign * at_second

    def _factorised(self, conductance: Array, states: Array, known: Array) -> tuple[Array, Array]:
        """Of the inflows' derivatives by w, as a band; a `known` node's row says only that."""
        emptied, width, count = self._emptied(conductance), self._width, len(self.nodes)
        gravity = conductance * self._drop / self.fringe * (states[emptied] != WET)
        by_first = conductance + gravity * (emptied == self.first)
        by_second = gravity * (emptied == self.second) - conductance
        band = np.zeros((count, 3 * width + 1))
        band[self.second, 2 * width + self.first - self.second] = by_second * ~known[self.first]
        band[self.first, 2 * width + self.second - self.first] = -by_first * ~known[self.second]
        own = np.bincount(self.first, by_first, count) - np.bincount(self.second, by_second, count)
        band[:, 2 * width] = np.where(known, 1.0, own)
        return lapack.dgbtrf(band.T, width, width, overwrite_ab=True)[:2]

    def _solved(self, factors: tuple[Array, Array], right: Array) -> Array:
        return lapack.dgbtrs(factors[0], self._width, self._width, right, factors[1])[0]

    @cached_property
    def _width(self) -> int:
        return int(np.max(self.second - self.first))

    @cached_property
    def _heights(self) -> Array:
        """Of each node over the neighbours to which it drains [m]."""
        upper, drop = np.where(self._drop > 0, self.first, self.second), np.abs(self._drop)
        squares, sums = (np.bincount(upper, own, len(self.nodes)) for own in (drop**2, drop))
        return np.where(sums > _ON, squares / np.maximum(sums, _ON), self.fringe / _FRINGE)

    def _by_layer(self, section: Section) -> sparse.csr_array:
        """From each layer's kx, and then each one's ky, to each edge's T."""
        corners, layers = self.nodes[self.triangles.corners], len(section.inputs.layers)
        layer = np.repeat(
            np.take(section.strata.layers, section.strata.band_at(*corners.mean(axis=1).T)), 3
        )
        to_next, to_last = (np.roll(corners, -turn, axis=1) - corners for turn in (1, 2))
        twice = np.abs(to_next[..., 0] * to_last[..., 1] - to_next[..., 1] * to_last[..., 0])
        shares = (to_next * to_last / (2 * twice[..., None])).reshape(-1, 2)
        places = np.tile(self.edge_of, 2), np.append(layer, layer + layers)
        return sparse.csr_array((shares.T[::-1].ravel(), places), (len(self.first), 2 * layers))

    def _heads_on_boundary(self, section: Section, outer: Array) -> Array:
        """Each node's head, or −1. Of two that meet at a node, the higher has it."""
        (x, y), ends = self.nodes.T, np.array([self.first[outer], self.second[outer]])
        exposed = np.unique(ends[:, (y[ends] > section.base + _ON).any(axis=0)])
        found = np.full(len(x), -1)
        for number in np.argsort([head.level.mean for head in self.heads]):
            low, high = self.heads[number].between
            found[exposed[(x[exposed] > low - _ON) & (x[exposed] < high + _ON)]] = number
        return found


def _narrow_band(nodes: Array, corners: Array) -> tuple[Array, Array]:
    """The same mesh, numbered so that neighbours are near."""
    corners = corners.astype(np.intp)
    ends = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    graph = sparse.csr_matrix((np.ones(corners.size), ends), (len(nodes),) * 2)
    orders = reverse_cuthill_mckee(graph), np.lexsort(nodes.T[::-1])
    order = min(orders, key=lambda own: np.ptp(np.argsort(own)[corners], axis=1).max())
    return nodes[order], np.argsort(order)[corners]
