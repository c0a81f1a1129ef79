"""A line's points, from a data file."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from ot_slope.inputs.data_file import ColumnName, ScaledSource, Source
from ot_slope.inputs.table import Table
from ot_slope.readers.columns import Columns
from ot_slope.readers.grid import Grid
from ot_slope.readers.layout import headed, pick
from ot_slope.readers.units import check_unit

_X = (
    "x", "distance", "horizontal distance", "chainage", "offset", "station", "距離", "水平距離",
    "追加距離", "x座標", "Abstand", "Entfernung", "abscisse",
)  # fmt: skip
_Y = (
    "y", "z", "elevation", "elev", "level", "rl", "height", "altitude", "標高", "高さ", "地盤高",
    "水位", "y座標", "Höhe", "cote",
)  # fmt: skip

_U = ("u", "pore pressure", "pore water pressure", "pore-water pressure", "pwp", "間隙水圧")


class LineFile(ScaledSource):
    # Those of x and of the elevation
    columns: Annotated[list[ColumnName], Field(min_length=2, max_length=2)] | None = None

    def read(self) -> tuple[list[list[float]], list[str]]:
        table, columns = _columns(self.grid(2), self.columns, (_X, _Y), "x and the elevation")
        points, warnings = table.numbers(*columns)
        for column in columns:
            warnings += check_unit(table.place(column), table.unit(column), "m", self.scale)
        return [[x * (self.scale or 1) for x in point] for point in points.tolist()], warnings


class GridFile(Source):
    # Those of x, of the elevation and of the pore pressure
    columns: Annotated[list[ColumnName], Field(min_length=3, max_length=3)] | None = None

    def read(self) -> tuple[list[list[float]], list[str]]:
        table, columns = _columns(
            self.grid(3), self.columns, (_X, _Y, _U), "x, the elevation and the pore pressure"
        )
        points, warnings = table.numbers(*columns)
        for column, unit in zip(columns, ("m", "m", "kPa"), strict=True):
            warnings += check_unit(table.place(column), table.unit(column), unit, None)
        return points.tolist(), warnings


def _columns(
    grid: Grid, named: list[str | int] | None, headings: Sequence[tuple[str, ...]], what: str
) -> tuple[Columns, list[int]]:
    if named:
        return pick(grid, *named)
    table = headed(grid, tuple(chain(*headings)))
    found = [table.matching(own) for own in headings]
    if all(len(own) == 1 for own in found):
        return table, [*chain(*found)]
    if not table.headings and len(numeric := table.numeric()) == len(headings):
        return table, numeric
    raise grid.refusal(
        f"it does not show which columns are {what}; name them, by heading or number, as in "
        f"columns = {list(range(1, len(headings) + 1))}"
    )


class _ReadPoints(list[list[float]]):
    warnings: list[str]


def _or_from(kind: type[LineFile] | type[GridFile]) -> WrapValidator:
    """It lets `{ file }` stand for a list of points."""

    def points(raw: Any, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if not isinstance(raw, dict):
            return check(raw)
        found, warnings = kind.model_validate(raw, context=info.context).read()
        line = _ReadPoints(check(found))
        line.warnings = warnings
        return line

    class OrFile(WrapValidator):
        def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
            return {"anyOf": [handler(schema), kind.model_json_schema()]}

    return OrFile(points)


OrFromFile, GridOrFromFile = _or_from(LineFile), _or_from(GridFile)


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
