"""The section's tables. Coordinates are x and elevation y, in metres."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, WrapValidator, model_validator

from ot_slope import limits
from ot_slope.inputs import quantity
from ot_slope.inputs.line import OrFromFile
from ot_slope.inputs.quantity import Measure, Quantity, RandomPoint, default
from ot_slope.inputs.table import DistinctNames, Name, Table

Coordinate = Annotated[float, Field(gt=-1e8, lt=1e8)]
Point = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]


def at(point: list[float]) -> str:
    """A point as a message gives it."""
    return f"({point[0]:z.6g}, {point[1]:z.6g})"


def _one_way(points: list[list[float]]) -> list[list[float]]:
    """The line from left to right, whichever way its points run. It may step vertically."""
    if points[0][0] == points[-1][0]:
        raise ValueError("its two ends have the same x")
    way = 1 if points[0][0] < points[-1][0] else -1
    for number, (before, point) in enumerate(pairwise(points), 2):
        if way * (point[0] - before[0]) < 0:
            raise ValueError(f"the line doubles back at point {number}, {at(point)}")
    points = [points[0], *(point for before, point in pairwise(points) if point != before)]
    for a, b, c in zip(points, points[1:], points[2:], strict=False):
        if a[0] == c[0] and (b[1] - a[1]) * (c[1] - b[1]) < 0:
            raise ValueError(f"the line doubles back at {at(b)}")
    return points[::way]


def _simple(points: list[list[float]]) -> list[list[float]]:
    import shapely

    if len({tuple(point) for point in points}) < 3:
        raise ValueError("a polygon needs three different corners")
    reason = shapely.is_valid_reason(shapely.Polygon(points))
    if "[" in reason:  # as in "Self-intersection[2 3]"
        where = [float(number) for number in reason.partition("[")[2].rstrip("]").split()]
        raise ValueError(f"the polygon crosses itself at {at(where)}")
    return points


_FewPoints = limits.at_most(limits.LINE_POINTS, "points")
Polyline = Annotated[
    list[Point], Field(min_length=2), _FewPoints, AfterValidator(_one_way), OrFromFile
]
Span = Annotated[Point, AfterValidator(sorted)]


class Layer(Table):
    """The first layer is all the ground; each later one lies under `top` or within `polygon`."""

    name: Name
    top: Polyline | None = None
    polygon: Annotated[list[Point], _FewPoints, AfterValidator(_simple), OrFromFile] | None = None
    unit_weight: quantity.UnitWeight
    saturated_unit_weight: quantity.UnitWeight | None = None
    cohesion: quantity.Stress
    cohesion_gradient: Annotated[Quantity, Measure("kPa/m")] | None = None
    friction: quantity.Friction
    ru: quantity.Fraction | None = None

    @property
    def has_cohesion(self) -> bool:
        """At the means, at its top or below."""
        return bool(self.cohesion.mean or (self.cohesion_gradient and self.cohesion_gradient.mean))


def _with_level(raw: Any, check: Any, info: ValidationInfo) -> list[float]:
    """Text that is left once the parameters are worked out is random, or a mistake."""
    if not (isinstance(raw, list) and len(raw) == 2 and isinstance(raw[1], str)):
        return check(raw)
    point = RandomPoint([check([raw[0], 0.0])[0], float("nan")])
    point.level = Measure("m").read(raw[1], info)
    return point


class Water(Table):
    table: Annotated[
        list[Annotated[Point, WrapValidator(_with_level)]],
        Field(min_length=2),
        _FewPoints,
        AfterValidator(_one_way),
        OrFromFile,
    ]
    offset: Annotated[Quantity, Measure("m")] = default(0)
    unit_weight: quantity.UnitWeight = default(quantity.WATER_UNIT_WEIGHT)

    @property
    def levels(self) -> dict[int, Quantity]:
        """The random y of the table, by the point's index."""
        return {i: p.level for i, p in enumerate(self.table) if isinstance(p, RandomPoint)}

    @property
    def mean_table(self) -> list[list[float]]:
        levels = self.levels
        return [[x, levels[i].mean if i in levels else y] for i, (x, y) in enumerate(self.table)]


class Load(Table):
    name: Name
    between: Span
    pressure: quantity.Stress


class Crack(Table):
    depth: Annotated[Quantity, Measure("m", at_least=0)]
    water: quantity.Fraction = default(0)


class Anchor(Table):
    name: Name
    head: Point
    end: Point
    force: quantity.Force
    passive: bool = False


class Surface(Table):
    name: Name
    centre: Point | None = None
    radius: Annotated[Coordinate, Field(gt=0)] | None = None
    points: Polyline | None = None
    search: Literal["circle", "polyline"] | None = None
    minimise: Literal["fs", "beta"] = "fs"
    entry: Span | None = None
    exit: Span | None = None
    min_depth: Annotated[float, Field(ge=0)] = 0.0
    each_sample: bool = False

    @property
    def is_circle(self) -> bool:
        return self.centre is not None or self.search == "circle"

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = (self.centre or self.radius, self.points, self.search)
        if sum(map(bool, kinds)) != 1 or (self.centre is None) != (self.radius is None):
            raise ValueError("give one of: centre and radius, points, or search")
        for key in ("minimise", "entry", "exit", "min_depth", "each_sample"):
            if key in self.model_fields_set and not self.search:
                raise ValueError(f"{key} belongs to a search, and this surface is specified")
        if self.each_sample and self.minimise == "beta":
            raise ValueError("each_sample minimises the factor of safety; leave out minimise")
        return self


class SectionInputs(Table):
    ground: Polyline
    base: Coordinate
    seismic: quantity.Seismic = default(0)
    layers: Annotated[list[Layer], Field(min_length=1), limits.FewLayers, DistinctNames]
    water: Water | None = None
    loads: Annotated[list[Load], limits.FewEntries, DistinctNames] = Field(default=[])
    crack: Crack | None = None
    anchors: Annotated[list[Anchor], limits.FewEntries, DistinctNames] = Field(default=[])
    surfaces: Annotated[list[Surface], limits.FewSurfaces, DistinctNames] = Field(default=[])

    @property
    def weak_dips(self) -> list[float]:
        """The directions [°], anticlockwise from x, in which the ground may be weaker."""
        return []
