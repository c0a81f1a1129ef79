"""Orientations as geologists write them, read as poles."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ot_slope.errors import shown
from ot_slope.inputs.data_file import Source
from ot_slope.readers.columns import CellError, Columns
from ot_slope.readers.grid import Grid, Row
from ot_slope.readers.layout import under_header, without_header
from ot_slope.readers.numbers import DEGREES

# Not `azimuth` or `direction`: people use them for strike and for dip direction alike.
_HEADINGS = {
    "dip": (
        "dip", "dips", "dip angle", "inclination", "傾斜", "傾斜角", "傾斜角度", "Fallen",
        "Fallwinkel", "Einfallen", "Einfallswinkel", "pendage", "buzamiento", "inclinazione",
    ),
    "dip_direction": (
        "dip direction", "dip directions", "dip dir", "ddr", "dd", "ddir", "dip azimuth", "dip az",
        "dip azi", "傾斜方向", "傾斜方位", "傾斜方位角", "Fallrichtung", "Einfallsrichtung",
        "Einfallrichtung", "direction de pendage", "dirección de buzamiento", "immersione",
    ),
    "strike": ("strike", "strikes", "strike RHR", "走向", "Streichen", "rumbo"),
}  # fmt: skip
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_CARDINAL = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_CARDINAL_STRIKES = {"NS": 0.0, "N-S": 0.0, "EW": 90.0, "E-W": 90.0}
_QUADRANT = re.compile(rf"([NS]) ?([\d.,]+){DEGREES} ?([EW])", re.I)
_LETTERED = re.compile(rf"([\d.,]+){DEGREES} ?([NSEW]{{1,3}})", re.I)
_OTHER_ANGLE_UNITS = ("rad", "radian", "radians", "gon", "grads", "%")
_MIN_ALIGNMENT = math.sin(math.radians(10))  # a letter nearer the strike than this names no side


def read_poles(source: Source, columns: Sequence[str] | None) -> tuple[np.ndarray, list[str]]:
    """(N, 3) upward unit normals (x east, y north, z up), and warnings about the file.

    `columns` names the file's columns in order; without it the header must.
    """
    layout = _layout(source.grid(min_columns=2), columns)
    table = layout.table
    for column in (layout.dip, layout.bearing):
        if (unit := table.unit(column)).lower() in _OTHER_ANGLE_UNITS:
            raise table.grid.refusal(f"column {table.label(column)} is in {unit}; use degrees")
    planes, warnings = table.read((layout.dip, layout.bearing), layout.orientation)
    dips, directions, lettered = np.array(planes).T
    unlettered = np.count_nonzero((lettered == 0) & (dips % 90 != 0))
    if layout.is_strike and lettered.any() and unlettered:
        cause = f"the right-hand rule was used where the dip has no compass letter ({unlettered} of"
        warnings.append(table.grid.mistake(f"{cause} {len(dips)} readings)"))
    if layout.side is not None:
        cause = f"the letters in column {table.label(layout.side)} were taken as the dip quadrant"
        warnings.append(f"{source.file}: {cause}")
    dip, towards = np.radians(dips), np.radians(directions % 360)
    east, north = np.sin(dip) * np.sin(towards), np.sin(dip) * np.cos(towards)
    return np.column_stack([east, north, np.cos(dip)]), warnings


@dataclass(frozen=True)
class _Layout:
    """Which column is which, from 0. `side` holds compass letters apart from their dips."""

    table: Columns
    dip: int
    bearing: int
    is_strike: bool
    side: int | None

    def orientation(self, row: Row) -> tuple[float, float, bool]:
        """Dip and dip direction in degrees, and whether a compass letter gave the side."""
        dip, letter = self._dip(row)
        direction = self._bearing(row) + 90 * self.is_strike
        if letter and 0 < dip < 90:
            alignment = math.cos(math.radians(direction - _COMPASS[letter]))
            if (abs(alignment) if self.is_strike else alignment) < _MIN_ALIGNMENT:
                cause = f"a plane of {self._name} {row.cell(self.bearing)} cannot dip to {letter}"
                raise CellError(self.dip, cause)
            direction += 180 * (alignment < 0)
        return dip, direction, bool(letter)

    @property
    def _name(self) -> str:
        return "strike" if self.is_strike else "dip direction"

    def _dip(self, row: Row) -> tuple[float, str]:
        cell, letter = row.cell(self.dip), "" if self.side is None else row.cell(self.side)
        if (match := _LETTERED.fullmatch(cell)) and match[2].upper() in _COMPASS:
            cell, letter = match[1], match[2]
        return self._angle(cell, self.dip, "dip", 90), letter.upper()

    def _bearing(self, row: Row) -> float:
        cell = row.cell(self.bearing)
        if self.is_strike and cell.upper() in _CARDINAL_STRIKES:
            return _CARDINAL_STRIKES[cell.upper()]
        if match := _QUADRANT.fullmatch(cell):
            angle = self._angle(match[2], self.bearing, "quadrant bearing's angle", 90)
            start, turn = match[1].upper(), match[3].upper()
            return _CARDINAL[start] + (angle if start + turn in ("NE", "SW") else -angle)
        return self._angle(cell, self.bearing, self._name, 360)

    def _angle(self, cell: str, column: int, name: str, most: int) -> float:
        if not cell:
            raise CellError(column, f"the {name} is missing; is this line a reading?")
        try:
            angle = self.table.grid.notation.number(cell)
        except ValueError as error:
            raise CellError(column, f"the {name} {error}") from None
        if not 0 <= angle <= most:
            raise CellError(column, f"the {name} must be from 0 to {most}, not {angle:.10g}")
        return angle


def _layout(grid: Grid, columns: Sequence[str] | None) -> _Layout:
    table = under_header(grid, [each for spellings in _HEADINGS.values() for each in spellings])
    headed = {
        name: column
        for name, spellings in _HEADINGS.items()
        if table and (column := table.find(spellings)) is not None
    }
    complete = "dip" in headed and len(headed) > 1
    if columns:
        places = {name: column for column, name in enumerate(columns) if name}
        if table and len(table.headings) > 1:
            _check_agreement(table, places, headed)
        if not (table and complete):
            table = without_header(grid, places.values())
    elif table and complete:
        places = headed
    else:
        raise grid.refusal(_no_header(grid, table))
    dip, direction = places["dip"], places.get("dip_direction")
    if direction is not None and not ("strike" in places and _holds_letters(table, direction)):
        return _Layout(table, dip, direction, False, None)
    beside = (headed.get("dip_direction"), dip + 1)
    sides = [i for i in beside if i not in (None, places["strike"]) and _holds_letters(table, i)]
    return _Layout(table, dip, places["strike"], True, sides[0] if sides else None)


def _check_agreement(table: Columns, places: dict[str, int], headed: dict[str, int]) -> None:
    for name, column in places.items():
        if headed.get(name, column) != column or (name not in headed and column in headed.values()):
            raise table.grid.refusal(
                f"`columns` puts {name} in column {table.label(column)}, against the header; "
                "correct one of them"
            )


def _holds_letters(table: Columns, column: int | None) -> bool:
    cells = set() if column is None else {row.cell(column).upper() for row in table.rows}
    return bool(cells & _COMPASS.keys()) and cells <= {*_COMPASS, "", "-", "V"}


def _no_header(grid: Grid, table: Columns | None) -> str:
    if not any(character.isdigit() for row in grid.rows for character in "".join(row.cells)):
        return "it has no readings"
    first = ", ".join(filter(None, table.headings if table else grid.rows[0].cells))
    return (
        f"no header names both the dip and the dip direction or strike (found {shown(first)}); "
        'give their order, such as columns = ["dip_direction", "dip"]'
    )
