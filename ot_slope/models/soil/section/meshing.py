"""Triangles that follow the layers, and are finest at the face."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pythoncdt
import shapely

from ot_slope.dual import Array
from ot_slope.errors import StudyError
from ot_slope.models.soil.section.geometry import Section

MAX_ELEMENTS = 400_000
_MAX_BY_DEFAULT = 12_000
_PER_HEIGHT = 20  # quadratic elements up the slope, by default
_FINEST, _COARSEST = 1 / 4, 16  # times the mesh size: at a toe or a load's end, and far away
_MIN_ANGLE = np.radians(22)
_SLOPING = 0.03
_GRID = 1e-6  # m; coordinates are rounded to it, so that lines that should meet do
_NEIGHBOURS = np.array([[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]])  # on the lattice


@dataclass(frozen=True, eq=False)
class Sizes:
    """The wanted length of an element's side: `size` at the face, growing away from it."""

    section: Section
    size: float
    loaded: Array  # ranges of x that count as faces
    marks: Array  # x of further points of the ground, at which it is finest
    given_reach: float | None = None
    most: int = MAX_ELEMENTS

    @classmethod
    def for_stress(cls, section: Section, size: float) -> "Sizes":
        return cls(section, size, np.reshape(section.load_spans, (-1, 2)), np.empty(0))

    @cached_property
    def _faces(self) -> shapely.Geometry | None:
        ground = self.section.ground
        steep = np.abs(np.diff(ground.y)) > _SLOPING * np.diff(ground.x)
        rows = [ground.rows[steep], *(ground.spanning(*s).rows for s in self._spans)]
        pieces = np.vstack(rows).reshape(-1, 2, 2)
        return shapely.multilinestrings(pieces) if len(pieces) else None

    @cached_property
    def _spans(self) -> Array:
        return np.clip(self.loaded, *self.section.ground.x[[0, -1]])

    @cached_property
    def vertices(self) -> Array:
        """x of those that the ground must have, within its ends."""
        x, ground = np.append(self._spans, self.marks), self.section.ground
        return np.unique(x[(x > ground.x[0]) & (x < ground.x[-1])])

    @cached_property
    def _singular(self) -> shapely.Geometry | None:
        """Where stress concentrates: the ground's re-entrant corners, and the ends of loads."""
        ground = self.section.ground
        x = np.concatenate([self.section.toes, self._spans.ravel(), self.vertices])
        return shapely.multipoints(np.column_stack([x, ground.at(x)])) if len(x) else None

    @cached_property
    def reach(self) -> float:
        """The size of what is being studied [m]: the relief, the widest load, or the depth."""
        ground = self.section.ground
        depth = ground.y.max() - self.section.base
        if self._faces is None or self.given_reach:
            return self.given_reach or depth
        widest = np.diff(self._spans).max(initial=0.0)
        return float(max(np.ptp(ground.y), min(widest, depth), depth / 100))

    def at(self, points: Array) -> Array:
        sizes, spots = np.full(len(points), self.size), shapely.points(points)
        if self._faces is not None:
            away = shapely.distance(spots, self._faces) / self.reach
            sizes *= np.minimum(1 + 1.5 * away**2, away.clip(4, _COARSEST))
        if self._singular is not None:
            near = _FINEST * self.size + 0.3 * shapely.distance(spots, self._singular)
            sizes = np.minimum(sizes, near)
        return sizes

    def elements(self) -> float:
        """About how many there will be."""
        ground, base = self.section.ground, self.section.base
        x = np.linspace(ground.x[0], ground.x[-1], 81)[1::2]
        depth = ground.at(x) - base
        y = base + np.linspace(0, 1, 41)[1::2, None] * depth
        sizes = self.at(np.column_stack([np.tile(x, len(y)), y.ravel()])).reshape(y.shape)
        return float(np.mean(depth / (0.43 * sizes**2)) * np.ptp(ground.x))


def default_size(section: Section, quadratic: bool) -> float:
    """A size [m] at which factors of safety have converged to a few parts in a thousand."""
    size = Sizes.for_stress(section, 1.0).reach / _PER_HEIGHT
    size *= max(1.0, np.sqrt(Sizes.for_stress(section, size).elements() / _MAX_BY_DEFAULT))
    return float(size if quadratic else size / 3)


def triangulate(sizes: Sizes, key: str) -> tuple[Array, Array]:
    """Vertices (x, y), and each triangle's three of them, anticlockwise. `key` gave the size."""
    size = sizes.size
    if (count := sizes.elements()) > sizes.most:
        raise StudyError(
            f"{key}: {size:g} m would make about {count:.2g} elements, "
            f"and the limit is {sizes.most:,}"
        )
    body, lines = _outlines(sizes.section, sizes.vertices)
    ends = np.vstack([_divided(edge, sizes) for edge in _edges(lines)])
    fixed, edges = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    free = _lattice(body, sizes)
    spots = shapely.points(free)
    clear = shapely.contains(body, spots) & ~shapely.dwithin(lines, spots, 0.55 * sizes.at(free))
    mesher = pythoncdt.Triangulation(
        pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.TRY_RESOLVE, 0.0
    )
    mesher.insert_vertices(np.ascontiguousarray(np.vstack([fixed, free[clear]])))
    mesher.insert_edges(np.ascontiguousarray(edges.reshape(-1, 2), dtype=np.uintc))
    outside = mesher.collect_outer_triangles()
    angle = pythoncdt.RefinementCriterion.SMALLEST_ANGLE
    mesher.refine_triangles(int(count) + 5000, angle, _MIN_ANGLE, outside, size / 20)
    mesher.finalize_triangulation(outside)
    found = mesher.vertices_array()
    used, triangles = np.unique(mesher.triangles_array()["vertices"], return_inverse=True)
    return np.column_stack([found["x"], found["y"]])[used], triangles.reshape(-1, 3)


def _outlines(section: Section, ends: Array) -> tuple[shapely.Geometry, shapely.Geometry]:
    """The whole body, and the lines that the mesh must follow."""
    inputs, (left, right) = section.inputs, section.ground.x[[0, -1]]
    below = section.base - 1
    # They become vertices of the ground, so that a load or a head covers whole edges.
    ends = ends[~np.isin(ends, np.array(inputs.ground)[:, 0])]
    ground = [*inputs.ground, *np.column_stack([ends, section.ground.at(ends)]).tolist()]
    ground.sort(key=lambda point: point[0])
    above_base = shapely.box(left - 1, section.base, right + 1, section.ground.y.max() + 1)
    whole = shapely.make_valid(shapely.Polygon([*ground, (right, below), (left, below)]))
    body = rest = _polygonal(shapely.intersection(whole, above_base, grid_size=_GRID))
    regions = []
    for layer in reversed(inputs.layers[1:]):
        if layer.top:
            (x0, y0), (x1, y1) = layer.top[0], layer.top[-1]
            x0, x1 = min(x0, left) - 1, max(x1, right) + 1
            low = min(below, *(y for _, y in layer.top)) - 1
            region = shapely.Polygon([(x0, y0), *layer.top, (x1, y1), (x1, low), (x0, low)])
        else:
            region = shapely.Polygon(layer.polygon)
        regions.append(_polygonal(shapely.intersection(rest, region, grid_size=_GRID)))
        rest = _polygonal(shapely.difference(rest, region, grid_size=_GRID))
    boundaries = [part.boundary for part in (rest, *regions) if not part.is_empty]
    lines = shapely.union_all(boundaries, grid_size=_GRID)
    shapely.prepare([body, lines])
    return body, lines


def _polygonal(geometry: shapely.Geometry) -> shapely.Geometry:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def _edges(lines: shapely.Geometry) -> Array:
    points, owners = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[owners[:-1] == owners[1:]]


def _divided(edge: Array, sizes: Sizes) -> Array:
    """The edge as pieces of the wanted size, each a pair of ends."""
    length = np.linalg.norm(edge[1] - edge[0])
    t = np.linspace(0, 1, int(min(length / (_FINEST * sizes.size), 4000)) + 2)
    density = length / sizes.at(edge[0] + t[:, None] * (edge[1] - edge[0]))
    count = np.append(0, np.cumsum((density[:-1] + density[1:]) / 2 * np.diff(t)))
    inner = np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1)[1:-1], count, t)
    points = np.vstack([edge[0], edge[0] + inner[:, None] * (edge[1] - edge[0]), edge[1]])
    return np.stack([points[:-1], points[1:]], axis=1)


def _lattice(body: shapely.Geometry, sizes: Sizes) -> Array:
    """Points of an equilateral lattice whose spacing halves wherever it is too coarse."""
    left, bottom, right, top = body.bounds
    step, stride = _FINEST * sizes.size, round(_COARSEST / _FINEST)
    basis, origin = step * np.array([[1, 0], [0.5, 0.75**0.5]]), [(left + right) / 2, bottom]
    rows = np.arange(int((top - bottom) / (stride * basis[1, 1])) + 2)
    half = int((right - left) / (2 * stride * step)) + 2
    across, up = np.meshgrid(np.arange(-half, half + 1), rows)
    active = stride * np.column_stack([(across - up // 2).ravel(), up.ravel()])
    found = [active]
    while stride > 1:
        stride //= 2
        spots = shapely.points(origin + active @ basis)
        active = active[shapely.dwithin(body, spots, 2 * stride * step)]
        added = np.unique((active[:, None] + stride * _NEIGHBOURS).reshape(-1, 2), axis=0)
        added = added[sizes.at(origin + added @ basis) < 1.45 * stride * step]
        found.append(added)
        near = sizes.at(origin + active @ basis) < 1.45 * stride * step
        active = np.vstack([active[near], added])
    return origin + np.vstack(found) @ basis
