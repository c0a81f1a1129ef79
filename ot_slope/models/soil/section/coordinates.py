"""Points and lines as a study gives them: x and elevation y, in metres."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationInfo, WrapValidator

from ot_slope import limits
from ot_slope.inputs.line import OrFromFile, PolygonOrFromFile
from ot_slope.inputs.quantity import Measure, Quantity, RandomPoint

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
Polygon = Annotated[list[Point], _FewPoints, AfterValidator(_simple), PolygonOrFromFile]


def _with_level(raw: Any, check: Any, info: ValidationInfo) -> list[float]:
    """Text that is left once the parameters are worked out is random, or a mistake."""
    if not (isinstance(raw, list) and len(raw) == 2 and isinstance(raw[1], str)):
        return check(raw)
    point = RandomPoint([check([raw[0], 0.0])[0], float("nan")])
    point.level = Measure("m").read(raw[1], info)
    return point


# Its y may be random.
WaterLine = Annotated[
    list[Annotated[Point, WrapValidator(_with_level)]],
    Field(min_length=2),
    _FewPoints,
    AfterValidator(_one_way),
    OrFromFile,
]


def random_levels(line: list[list[float]] | None) -> dict[int, Quantity]:
    """A water line's random y, by the point's index."""
    return {i: point.level for i, point in enumerate(line or ()) if isinstance(point, RandomPoint)}


def mean_line(line: list[list[float]]) -> list[list[float]]:
    levels = random_levels(line)
    return [[x, levels[i].mean if i in levels else y] for i, (x, y) in enumerate(line)]
