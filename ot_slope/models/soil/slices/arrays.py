"""A section and its slices, as compiled code reads and writes them."""

import math
import threading
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ot_slope import limits
from ot_slope.dual import Array
from ot_slope.models.soil.section.coordinates import mean_line, random_levels
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Anchor, Pile
from ot_slope.models.soil.section.intersections import Batch
from ot_slope.models.soil.section.lines import Line
from ot_slope.models.soil.section.strength import TERMS

# These describe the types of ot_slope.compiling's code, which is cached with this file.
Record: TypeAlias = Any  # one item of a structured array
Number: TypeAlias = Any  # a float; or a complex number, whose imaginary part carries a derivative

POINTS_DOWN = 8  # at which a random field of unit weight is read, in each layer of a slice
AXIAL, TANGENT, ACROSS = range(3)  # the direction of a support's force
_FEW_VERTICES = 50
_CAPACITY = 12_312  # slices. Not a power of two, which would put every row in one set of the cache

# A band's top and its layer's datum in one strip, each as its height on the left and its slope.
_BAND = np.dtype([(key, "f8") for key in ("top", "top_slope", "datum", "datum_slope", "nudge")])


class SectionArrays(NamedTuple):
    """With the toe on the left. Lines have a row of x and a row of y."""

    facing: float  # −1 if the study's x runs the other way
    ground: Array
    # The water lines in turn: x, y at the means, and the number of the point's random rise, or 0.
    lines: Array
    line_starts: Array
    corners: Array  # x at which slices are cut
    boundaries: Array  # segments between layers
    breaks: Array  # of `Strata`, as are the next two
    bands: Array  # by strip and band
    band_layers: Array
    layers: Array  # each one's law, and whether it has no cohesion, and no friction, at the means
    base: float
    loads: Array  # the first and second x of each
    line_loads: Array  # x and y
    heads: Array  # the left and right x of each, for seepage
    # Anchors and piles: x and y of the head and of the end, 1 if it is passive, the direction of
    # its force, and its bonded length if it can pull out.
    anchors: Array

    @classmethod
    def of(cls, section: Section) -> "SectionArrays":
        inputs, strata = section.inputs, section.strata
        bands = np.dstack([strata.tops, strata.datums, strata.nudges]).transpose(1, 0, 2).copy()
        facing, lines = -1.0 if section.mirrored else 1.0, _water_lines(section)
        heads = inputs.seepage.heads if inputs.seepage else []
        supports = np.reshape([_behaviour(own) for own in inputs.supports], (-1, 3))
        return cls(
            facing,
            section.ground.array,
            np.ascontiguousarray(np.hstack(lines)),
            np.cumsum([0, *(own.shape[1] for own in lines)], dtype=np.intp),
            section.corners.copy(),
            section.boundaries,
            strata.breaks,
            bands.view(_BAND)[..., 0],
            np.array(strata.layers, dtype=np.intp),
            np.array([[layer.law.number, *layer.lacks] for layer in inputs.layers], dtype=np.intp),
            float(section.base),
            facing * np.reshape([load.between for load in inputs.loads], (-1, 2)),
            section.line_load_points,
            np.reshape([section.span(head.between) for head in heads], (-1, 2)).astype(float),
            np.column_stack([section.anchor_rows, supports]),
        )


def _water_lines(section: Section) -> list[Array]:
    """Each goes on level beyond the ground. Random points are numbered from 1, through all."""
    found, count = [], 0
    for written in section.inputs.water_lines:
        if not written:
            found.append(np.empty((3, 0)))
            continue
        line, numbers = Line.through(mean_line(written), section.mirrored), np.zeros(len(written))
        for index in random_levels(written):
            numbers[index] = count = count + 1
        points = np.array([line.x, line.y, numbers[:: -1 if section.mirrored else 1]])
        points = np.pad(points, ((0, 0), (1, 1)), mode="edge")
        points[0, 0], points[0, -1] = (
            min(line.x[0], section.ground.x[0]) - 1,
            max(line.x[-1], section.ground.x[-1]) + 1,
        )
        found.append(points)
    return found


def _behaviour(support: Anchor | Pile) -> tuple[float, float, float]:
    if isinstance(support, Pile):
        return support.passive, ACROSS, 0.0
    length = math.dist(support.head, support.end)
    bond = min(support.bond_length or length, length) if support.pullout else 0.0
    return support.passive, TANGENT if support.direction == "tangent" else AXIAL, bond


@cache
def _types(length: type, force: type, capacity: int) -> tuple[np.dtype, np.dtype, np.dtype]:
    """Each row lies at a fixed offset in its record, so the compiler sees that none overlap."""

    def rows(kind: Any, names: str) -> list[tuple[str, Any, int]]:
        return [(name, kind, capacity) for name in names.split()]

    slices = [
        # Of each side: its x, and there the surface, the ground, the water table and f(x).
        *rows(length, "x y ground table shape"),
        # Of each base, which rises at α towards the crest; its forces act at (base_x, base_y).
        *rows(length, "length sin cos secant base_x base_y"),
        # In the middle: x, the surface, the water table, and the depth below the layer's top.
        *rows(length, "middle floor level depth"),
        # Each base's layer, and the columns of the parameters that hold its inputs.
        *rows("u4", "layer cohesion gradient friction ru"),
        *rows("u4", "same_until"),  # the first later base whose strength is in other columns
        ("terms", "u4", (capacity, TERMS + 2)),  # those of its law, and of its undrained strength
        # The triangle of a pressure field that holds it, or −1; and its last two area coordinates.
        *rows("i4", "triangle"),
        *rows(length, "second third"),
        *rows(length, "cuts"),
        *rows("f8", "found"),
        ("anchor_x", length, 2 * limits.ENTRIES),
        ("anchored", "i8", 2 * limits.ENTRIES),  # the slice that each support acts on, or −1
        ("count", "i8"),
        ("falling", "i8"),  # no base from this one on falls towards the crest
        ("parts", "i8"),
        # The bases of a composite circle that are level, and their arm over the radius.
        *[("level_from", "i8"), ("level_until", "i8"), ("arm", "f8")],
    ]
    # A part of a slice's soil, with the columns of its unit weights.
    part: list[tuple[str, Any]] = [(key, length) for key in ("top", "bottom", "area")]
    part += [(key, length) for key in ("band_top", "band_foot")]
    part += [(key, "u4") for key in ("slice", "band", "layer", "dry", "saturated")]
    forces = [
        # In kN/m: all but those from a slice's neighbours and from the ground beneath it.
        *rows(force, "weight down out"),
        # A base under the normal force N can take the shear cohesion + (N − uplift)·tan_friction.
        *rows(force, "cohesion uplift tan_friction"),
        *rows(force, "driving strength w z"),
        *rows(force, "normal held"),  # N′; and the passive supports' part of `cohesion`
        *rows(force, "at_apex point reach stretch"),  # of a curved envelope
        *rows(force, "drained_cohesion drained_tan"),  # while a drawdown leaves it undrained
        ("moment", force),  # of the weights, about the bases
        *rows(force, "table level"),  # this sample's water table at each side, and in the middle
        ("relief", force),  # the sliding moment's gain [kN·m/m], if all acted at the bases
        ("punched", "?"),
    ]
    return np.dtype(slices, True), np.dtype(part, True), np.dtype(forces, True)


class Workspace(NamedTuple):
    """The last surface and sample that were solved. `slices` and `forces` have one record."""

    slices: Array
    parts: Array
    forces: Array


_thread = threading.local()


def workspace(
    section: SectionArrays, batch: Batch, count: int, fields: bool, length: type, force: type
) -> Workspace:
    """This thread's, with room for `count` slices and all that a surface can add to them, with or
    without random `fields`. `length` and `force` are float or complex."""
    most = count + batch.x.shape[1] + len(section.corners) + 2 * len(section.anchors) + 4
    most += _most_crossings(section, batch)
    capacity, parts = _CAPACITY, most * len(section.band_layers) * (POINTS_DOWN if fields else 1)
    while capacity < most:
        capacity *= 3
    kept = vars(_thread).get(key := f"{length} {force} {capacity}")
    if kept is None or len(kept.parts) < parts:
        sized = zip((1, parts, 1), _types(length, force, capacity), strict=True)
        kept = vars(_thread)[key] = Workspace(*(np.zeros(*pair) for pair in sized))
    return kept


def _most_crossings(section: SectionArrays, batch: Batch) -> int:
    """Of the boundaries, by any one surface."""
    edges, vertices = section.boundaries, batch.x.shape[1]
    if vertices <= _FEW_VERTICES:  # two lines meet at most twice for each vertex of either
        return 2 * (len(edges) + len(section.band_layers) * vertices)
    import shapely

    points = np.stack([batch.x, batch.y], axis=-1)
    legs = shapely.linestrings(np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 2))
    boxes = shapely.box(*(shapely.bounds(legs) + np.array([-1, -1, 1, 1]) * 1e-6).T)
    return shapely.STRtree(shapely.linestrings(edges.reshape(-1, 2, 2))).query(boxes).shape[1]
