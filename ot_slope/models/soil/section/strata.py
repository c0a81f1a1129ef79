"""The layers as a stack of bands, each of one layer and with one top at every x.

The section is split into vertical strips inside which no boundary bends or meets another. A band
has no thickness in the strips where it is absent, and a layer that lies both over and under
another is two bands.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.section.layers import Layer
from ot_slope.models.soil.section.lines import Line

_TOUCHING = 1e-6  # m


@dataclass(frozen=True)
class Strata:
    breaks: Array  # x of the strips' sides
    layers: list[int]  # of each band, from the top down
    # The next three have a row per band and a column per strip; lines are (left height, slope).
    tops: Array
    datums: Array  # from which a layer's depth counts
    nudges: Array  # a hair up or down, that puts a point on the band's top in the weaker layer

    def strip_of(self, x: Array) -> Array:
        return np.searchsorted(self.breaks[1:-1], x, side="right")

    def height(self, line: Array, x: Array, strip: Array) -> Array:
        """A row of `tops` or `datums` at x."""
        return line[:, 0][strip] + line[:, 1][strip] * (x - self.breaks[strip])

    def band_at(self, x: Array, y: Array) -> Array:
        strip, band = self.strip_of(x), np.zeros(np.broadcast(x, y).shape, dtype=np.intp)
        for top, nudge in zip(self.tops[1:], self.nudges[1:], strict=True):
            band += y < self.height(top, x, strip) + nudge[strip]
        return band

    @cached_property
    def ends(self) -> Array:
        """x0, y0, x1, y1 of each band's top in each strip."""
        left, slope = self.tops[..., 0], self.tops[..., 1]
        x = np.broadcast_arrays(self.breaks[:-1], self.breaks[1:], left)
        return np.stack([x[0], left, x[1], left + slope * np.diff(self.breaks)], axis=-1)

    @cached_property
    def boundaries(self) -> list[Array]:
        """For each band but the first, the rows of `ends` where another band lies on it."""
        middle = (self.ends[..., 1] + self.ends[..., 3]) / 2
        buried = middle < middle[0] - _TOUCHING
        present = self.nudges != 0
        return [ends[kept] for ends, kept in zip(self.ends, buried & present, strict=True)][1:]


def stratify(ground: Line, base: float, layers: Sequence[Layer], mirrored: bool) -> Strata:
    left, right = ground.x[0], ground.x[-1]
    outlines = [ground.rows] + [_outline(layer, left, right, mirrored) for layer in layers[1:]]
    edges = np.vstack([*outlines, [[left, base, right, base]]])
    owners = np.repeat(np.arange(len(layers) + 1), [*map(len, outlines), 1])
    breaks = np.concatenate([edges[:, 0], edges[:, 2], _meetings(edges, owners)])
    breaks = np.unique(breaks.clip(left, right))
    breaks = breaks[np.append(True, np.diff(breaks) > _TOUCHING / 10)]
    columns = [_column(edges, owners, layers, mirrored, *sides) for sides in pairwise(breaks)]
    order: list[int] = []
    for column in columns:
        _places(column, order)
    tops = np.zeros((len(order), len(columns), 2))
    tops[..., 0] = base
    datums, nudges = tops.copy(), np.zeros(tops.shape[:2])
    for strip, column in enumerate(columns):
        first = 0
        for place, piece in zip(_places(column, order), column, strict=True):
            tops[first : place + 1, strip] = piece.top  # absent bands above it share its top
            nudges[first : place + 1, strip] = piece.nudge
            datums[place, strip], first = piece.datum, place + 1
    return Strata(breaks, order, tops, datums, nudges)


@dataclass(frozen=True)
class _Piece:
    layer: int
    top: Array
    datum: Array
    nudge: float


def _outline(layer: Layer, left: float, right: float, mirrored: bool) -> Array:
    if layer.top:
        return Line.through(layer.top, mirrored).spanning(left, right).rows
    corners = np.array(layer.polygon) * [-1 if mirrored else 1, 1]
    edges = np.hstack([corners, np.roll(corners, -1, axis=0)])
    edges = np.where((edges[:, 0] > edges[:, 2])[:, None], np.roll(edges, 2, axis=1), edges)
    return edges[edges[:, 0] < edges[:, 2]]


def _slopes(edges: Array) -> Array:
    return (edges[:, 3] - edges[:, 1]) / (edges[:, 2] - edges[:, 0])


@np.errstate(all="ignore")
def _meetings(edges: Array, owners: Array) -> Array:
    """x where edges of different outlines cross. Only those whose boxes overlap are tried."""
    import shapely

    segments = shapely.linestrings(edges.reshape(-1, 2, 2))
    a, b = shapely.STRtree(segments).query(segments)
    x0, y0, x1, _ = edges.T
    slope = _slopes(edges)
    gap = y0[b] + slope[b] * (x0[a] - x0[b]) - y0[a]
    x = x0[a] + gap / (slope[a] - slope[b])
    within = (x > np.maximum(x0[a], x0[b])) & (x < np.minimum(x1[a], x1[b]))
    return x[within & (owners[a] < owners[b])]


def _column(
    edges: Array, owners: Array, layers: Sequence[Layer], mirrored: bool, left: float, right: float
) -> list[_Piece]:
    """One strip's layers from the ground down."""
    x = (left + right) / 2
    here = (edges[:, 0] <= x) & (x < edges[:, 2])
    slopes, owners = _slopes(edges[here]), owners[here]
    lines = np.column_stack([edges[here, 1] + slopes * (left - edges[here, 0]), slopes])
    heights = lines[:, 0] + slopes * (x - left)
    surface, order = heights[0], np.argsort(-heights, kind="stable")
    inside: dict[int, Array] = {}  # the outlines that hold the present depth, each by its top
    pieces: list[_Piece] = []
    for edge, below in pairwise(order):
        if inside.pop(owners[edge], None) is None:
            inside[owners[edge]] = lines[edge]
        if 0 not in inside or len(layers) in inside or heights[edge] - heights[below] < _TOUCHING:
            continue
        layer = int(max(inside))
        if pieces and pieces[-1].layer == layer:
            continue
        base = surface - heights[edge], lines[edge, 1] * (-1 if mirrored else 1)
        over = layers[pieces[-1].layer] if pieces else None
        stronger = over and layers[layer].rough_strength(*base) > over.rough_strength(*base)
        pieces.append(
            _Piece(layer, lines[edge], inside[layer], -_TOUCHING if stronger else _TOUCHING)
        )
    return pieces or [_Piece(0, lines[0], lines[0], _TOUCHING)]


def _places(column: list[_Piece], order: list[int]) -> list[int]:
    """Where each piece falls in the stack of bands `order`, which grows to hold them."""
    places, start = [], 0
    for piece in column:
        if piece.layer not in order[start:]:
            order.insert(start, piece.layer)
        places.append(order.index(piece.layer, start))
        start = places[-1] + 1
    return places
