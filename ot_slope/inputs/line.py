"""A line's points, from a data file."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from ot_slope.inputs.data_file import ColumnName, ScaledSource
from ot_slope.inputs.table import Table
from ot_slope.readers.columns import Columns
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


class LineFile(ScaledSource):
    # Those of x and of the elevation
    columns: Annotated[list[ColumnName], Field(min_length=2, max_length=2)] | None = None

    def read(self) -> tuple[list[list[float]], list[str]]:
        table, columns = self._columns()
        points, warnings = table.numbers(*columns)
        for column in columns:
            warnings += check_unit(table.place(column), table.unit(column), "m", self.scale)
        return [[x * (self.scale or 1) for x in point] for point in points.tolist()], warnings

    def _columns(self) -> tuple[Columns, list[int]]:
        grid = self.grid(2)
        if self.columns:
            return pick(grid, *self.columns)
        table = headed(grid, _X + _Y)
        x_columns, y_columns = table.matching(_X), table.matching(_Y)
        if len(x_columns) == len(y_columns) == 1:
            return table, x_columns + y_columns
        if not table.headings and len(numeric := table.numeric()) == 2:
            return table, numeric
        raise grid.refusal(
            "it does not show which columns are x and the elevation; name them, by heading or "
            "number, as in columns = [1, 2]"
        )


class _ReadPoints(list[list[float]]):
    warnings: list[str]


def _points(raw: Any, check: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if not isinstance(raw, dict):
        return check(raw)
    points, warnings = LineFile.model_validate(raw, context=info.context).read()
    line = _ReadPoints(check(points))
    line.warnings = warnings
    return line


class _OrFile(WrapValidator):
    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [handler(schema), LineFile.model_json_schema()]}


OrFromFile = _OrFile(_points)  # lets `{ file }` stand for a list of points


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
