"""A line's points, from a data file."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from ot_slope.dual import Array
from ot_slope.errors import StudyError
from ot_slope.inputs.data_file import ColumnName, ScaledSource, Source
from ot_slope.inputs.section_axis import SectionAxis
from ot_slope.inputs.table import Table
from ot_slope.readers import headers
from ot_slope.readers.columns import Columns
from ot_slope.readers.dxf import dxf_line
from ot_slope.readers.grid import Grid
from ot_slope.readers.layout import headed, pick
from ot_slope.readers.units import check_unit, size_of

_X = (
    "x", "distance", "horizontal distance", "chainage", "offset", "station", "距離", "水平距離",
    "追加距離", "x座標", "Abstand", "Entfernung", "abscisse",
)  # fmt: skip
_Y = (
    "y", "z", "elevation", "elev", "level", "rl", "height", "altitude", "標高", "高さ", "地盤高",
    "水位", "y座標", "Höhe", "cote",
)  # fmt: skip

_U = ("u", "pore pressure", "pore water pressure", "pore-water pressure", "pwp", "間隙水圧")


_EAST = ("easting", "eastings", "east", "e", "Rechtswert")
_NORTH = ("northing", "northings", "north", "Hochwert")
_HEIGHTS = ("h", "ht", "hoogte", "alt", "nap")  # too unsure to choose by, but not to doubt by
_LIKE_HEIGHT = re.compile(r"(?!.*water).*(elev|height|level|altitud|標高|z座標)|z|[gr]l$")
_WHICH = (
    "name those of x and the elevation, by heading or number, as in columns = [1, 2]; "
    "or those of east, north and the elevation, as in columns = [1, 2, 3]"
)
_HIGHEST = 9000.0  # m: a greater elevation is a northing
_FLAT = np.array([0, 1e-6, 1e-3])  # of a drawn line's size: less is a slip in y or in z
_ASIDE = 0.05  # of a survey's length


class LineFile(ScaledSource):
    # Those of x and of the elevation; or of east, north and the elevation
    columns: Annotated[list[ColumnName], Field(min_length=2, max_length=3)] | None = None
    layer: str | None = None  # of a drawing

    def read(
        self, shared: dict[str, Any], in_order: bool, is_ground: bool = True
    ) -> tuple[list[list[float]], list[str]]:
        """`shared` keeps the section's own line, for all that are in map coordinates. Those are
        sorted along it, unless they must stay `in_order`."""
        with self.reading() as (kind, content):
            drawn = self._drawn(content, "axis" in shared) if kind == "dxf" else None
        points, warnings = drawn or self._tabulated()
        points = points * (self.scale or 1)
        if points.shape[1] == 3:
            if not (is_ground or "axis" in shared):
                warnings.append(
                    f"{self.file}: it is in map coordinates and the ground is not, "
                    "so its x starts from 0 at its own first point"
                )
            axis = shared.setdefault("axis", SectionAxis.through(points[:, :2]))
            along, aside = axis.place(points[:, :2])
            points = np.column_stack([along, points[:, 2]])
            points = points if in_order or drawn else points[np.argsort(along, kind="stable")]
            if aside > _ASIDE * np.ptp(along):
                warnings.append(
                    f"{self.file}: its points lie up to {aside:.3g} m aside from the section's "
                    "line, onto which they were moved"
                )
        return points.tolist(), warnings

    def _drawn(self, content: bytes, on_map: bool) -> tuple[Array, list[str]]:
        if self.columns or self.where:
            raise StudyError("a drawing has no columns or rows; choose its line by `layer`")
        points, unit = dxf_line(content, self.layer)
        _, across, up = np.ptp(points, axis=0) > np.ptp(points, axis=0).max() * _FLAT
        if not (on_map and points[:, 2].any()):  # where even a level line is on the map
            points = points[:, [0, 1] if not up else [0, 1, 2] if across else [0, 2]]
        try:
            return points, check_unit(f"{self.file}: the drawing", unit, "m", self.scale)
        except ValueError:
            size = f"`scale = {(size_of(unit) or ('', 1))[1]:g}`"
        if self.scale:  # drawings often carry their template's unit, and not their own
            return points, [f"{self.file}: the drawing says that it is in {unit}, which is {size}"]
        raise StudyError(
            f"it is in {unit}; {size} converts it, or `scale = 1` if it is really in m"
        )

    def _tabulated(self) -> tuple[Array, list[str]]:
        grid = self.grid(2, self.columns or ())
        table, columns = pick(grid, *self.columns) if self.columns else _line_columns(grid)
        points, warnings = table.numbers(*columns, x=columns[0] if len(columns) == 2 else None)
        for column in columns:
            warnings += table.check_unit(column, "m", self.scale)
        if not self.columns and len(columns) == 2:
            _check_guess(table, columns, points * (self.scale or 1))
        return points, warnings


def _line_columns(grid: Grid) -> tuple[Columns, list[int]]:
    table = headed(grid, _X + _Y + _EAST + _NORTH)
    on_map = [table.matching(own) for own in (_EAST, (*_NORTH, "n"), _Y[1:] + _HEIGHTS)]
    if all(len(own) == 1 for own in on_map) and not table.matching(set(_X) - {"station"}):
        return table, [*chain(*on_map)]
    return _columns(table, (_X, _Y), _WHICH)


def _check_guess(table: Columns, columns: list[int], points: Array) -> None:
    """Refuses where the table could as well mean something else."""
    x, (first, second) = points[:, 0], columns
    is_named = first in table.matching(set(_X) - {"station"}) or size_of(table.unit(first))
    counts = len(x) > 2 and (np.diff(x) == 1).all() and table.rows[0].cell(first).isdecimal()
    has_height = second in table.matching(["y", "y座標"]) and (
        table.matching(_HEIGHTS) or any(_LIKE_HEIGHT.match(headers.key(h)) for h in table.headings)
    )
    if counts and not is_named and (x[0] >= 1 if table.headings else x[0] == 1):
        doubt = f"column {table.label(first)} may only number the points"
    elif np.abs(points[:, 1]).max() > _HIGHEST or (
        first in table.matching(["x", "x座標"]) and (has_height or table.matching(_NORTH))
    ):
        doubt = "it may be in map coordinates"
    else:
        return
    raise table.grid.refusal(f"{doubt}; {_WHICH}")


class GridFile(Source):
    # Those of x, of the elevation and of the pore pressure
    columns: Annotated[list[ColumnName], Field(min_length=3, max_length=3)] | None = None

    def read(self, *_: Any) -> tuple[list[list[float]], list[str]]:
        grid, advice = (
            self.grid(3),
            "name those of x, the elevation and the pore pressure as `columns`",
        )
        table, columns = (
            pick(grid, *self.columns)
            if self.columns
            else _columns(headed(grid, _X + _Y + _U), (_X, _Y, _U), advice)
        )
        points, warnings = table.numbers(*columns)
        for column, unit in zip(columns, ("m", "m", "kPa"), strict=True):
            warnings += table.check_unit(column, unit, None)
        return points.tolist(), warnings


def _columns(
    table: Columns, headings: Sequence[tuple[str, ...]], advice: str
) -> tuple[Columns, list[int]]:
    found = [table.matching(own) for own in headings]
    if all(len(own) == 1 for own in found):
        return table, [*chain(*found)]
    if not table.headings and len(numeric := table.numeric()) == len(headings):
        return table, numeric
    raise table.grid.refusal(f"it does not show which columns are which; {advice}")


class _ReadPoints(list[list[float]]):
    warnings: list[str]


def _or_from(kind: type[LineFile] | type[GridFile], in_order: bool = False) -> WrapValidator:
    """It lets `{ file }` stand for a list of points."""

    def points(raw: Any, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(raw, dict):
            return check(raw)
        found, warnings = kind.model_validate(raw, context=info.context).read(
            info.context or {}, in_order, info.field_name == "ground"
        )
        line = _ReadPoints(check(found))
        line.warnings = warnings
        return line

    class OrFile(WrapValidator):
        def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
            return {"anyOf": [handler(schema), kind.model_json_schema()]}

    return OrFile(points)


OrFromFile, GridOrFromFile = _or_from(LineFile), _or_from(GridFile)
PolygonOrFromFile = _or_from(LineFile, in_order=True)


def line_warnings(inputs: Any) -> Iterator[str]:
    """The warnings from reading each line among these inputs."""
    if isinstance(inputs, _ReadPoints):
        yield from inputs.warnings
    elif isinstance(inputs, Table):
        for _, value in inputs:
            yield from line_warnings(value)
    elif isinstance(inputs, list):
        for entry in inputs:
            yield from line_warnings(entry)
