"""Orientations as geologists write them, read as poles."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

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
        "DISC_DIP", "dip left", "dip right",
    ),
    "dip_direction": (
        "dip direction", "dip directions", "dip dir", "ddr", "dd", "ddir", "dip azimuth", "dip az",
        "dip azi", "傾斜方向", "傾斜方位", "傾斜方位角", "Fallrichtung", "Einfallsrichtung",
        "Einfallrichtung", "direction de pendage", "dirección de buzamiento", "immersione",
        "DISC_DIR",
    ),
    "strike": (
        "strike", "strikes", "strike RHR", "strike LHR", "strike left", "strike right", "走向",
        "Streichen", "rumbo",
    ),
    "trend": ("trend", "pole trend"),
    "plunge": ("plunge", "pole plunge"),
}  # fmt: skip
_QUANTITY = ("quantity", "qty", "count", "number of joints", "no of joints", "本数", "Anzahl")
_WEIGHTS = ("weight", "weighting", "frequency")
_LEFT = re.compile(r"left|\bLHR?\b|_LHR|左手", re.I)
_HAND_NOTE = re.compile(
    r"(?<!not )(left|right)[- ]?hand(ed)? (rule|strike|conv)|\b[LR]HR\b"
    r"|(dips?|strikes?|rule|convention)\W*(is |are )?((to|on) (the |your )?)?(left|right)"
    r"(?![- ]?(hand )?(bank|abutment|wall|flank|slope|lateral))|[左右]手",
    re.I,
)
MAX_JOINTS = 1_000_000
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_CARDINAL = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_CARDINAL_STRIKES = {"NS": 0.0, "N-S": 0.0, "EW": 90.0, "E-W": 90.0}
_QUADRANT = re.compile(rf"([NS]) ?([\d.,]+){DEGREES} ?([EW])", re.I)
_LETTERED = re.compile(rf"([\d.,]+){DEGREES} ?([NSEW]{{1,3}})", re.I)
_OTHER_ANGLE_UNITS = ("rad", "radian", "radians", "gon", "grads")
_MIN_ALIGNMENT = math.sin(math.radians(10))  # a letter nearer the strike than this names no side


def read_poles(
    source: Source, columns: Sequence[str] | None, hand: str | None = None
) -> tuple[np.ndarray, list[str]]:
    """(N, 3) upward unit normals (x east, y north, z up), and warnings about the file.

    `columns` names the file's columns in order; without it the header must. `hand` is the rule of
    its strikes; without it the header or a note above may say.
    """
    table, places = _columns(source.grid(2, ["DISC_DIP"]), columns)
    layout, said = _Layout.of(table, places, hand)
    found, warnings = table.read(layout.needed, layout.orientation)
    dips, directions, unlettered, counts = np.array(found).T
    if 0 < unlettered.sum() < np.count_nonzero(dips % 90) and layout.has_letters:
        rule = f"the {'left' if layout.turn < 0 else 'right'}-hand rule was used"
        said.append(
            f"{rule} where the dip has no compass letter "
            f"({unlettered.sum():.0f} of {len(dips)} readings)"
        )
    if not 0 < counts.sum() <= MAX_JOINTS:
        raise table.grid.refusal(
            f"it counts {counts.sum():,.0f} joints; the limit is {MAX_JOINTS:,}"
        )
    dip, towards = np.radians(dips), np.radians(directions % 360)
    east, north = np.sin(dip) * np.sin(towards), np.sin(dip) * np.cos(towards)
    poles = np.column_stack([east, north, np.cos(dip)]).repeat(counts.astype(int), axis=0)
    return poles, warnings + [table.grid.mistake(cause) for cause in said]


@dataclass(frozen=True)
class _Layout:
    """Which column is which, from 0. `side` holds compass letters apart from their dips."""

    table: Columns
    places: dict[str, int]  # by the keys of `_HEADINGS`
    turn: int  # from a strike to its dip direction
    side: int | None
    quantity: int | None

    @classmethod
    def of(cls, table: Columns, places: dict[str, int], hand: str | None) -> tuple[Self, list[str]]:
        """With what it has assumed."""
        said, headings = [], {name: table.label(at) for name, at in places.items()}
        for name, column in places.items():
            units = [table.unit(column)] if table.unit(column) else table.noted_units
            for unit in (
                unit
                for unit in units
                if unit.lower() in _OTHER_ANGLE_UNITS or table.unit(column) == "%"
            ):
                raise table.grid.refusal(f"column {headings[name]} is in {unit}; use degrees")
            if "apparent" in headings[name].lower():
                raise table.grid.refusal(f"column {headings[name]} is not of a plane's true dip")
        if "trend" in places and table.headings and "pole" not in headings["trend"].lower():
            said.append("trend and plunge were taken as those of the joints' poles")
        side = None
        if "strike" in places:
            own = " ".join(f"{headings[n]} {table.unit(places[n])}" for n in ("strike", "dip"))
            note = next(filter(None, map(_HAND_NOTE.search, table.notes)), None)
            if (
                not hand
                and note
                and not re.search("left|right|[LR]HR", own, re.I)
                and _LEFT.search(own := note[0])
            ):
                said.append(
                    f"its strikes follow the left-hand rule, by the note {note[0]!r}; "
                    "`hand` sets another"
                )
            hand = hand or ("left" if _LEFT.search(own) else "right")
            beside = (*table.matching(_HEADINGS["dip_direction"]), places["dip"] + 1)
            side = next(
                (i for i in beside if i != places["strike"] and _holds_letters(table, i)), None
            )
        if side is not None:
            places = {name: at for name, at in places.items() if at != side}
            said.append(f"the letters in column {table.label(side)} were taken as the dip quadrant")
        said += [
            f"column {table.label(i)} is not used: each row is one joint"
            for i in table.matching(_WEIGHTS)
        ]
        return cls(table, places, -90 if hand == "left" else 90, side, table.find(_QUANTITY)), said

    @property
    def needed(self) -> list[int]:
        """Of a strike and a dip direction, either will do."""
        return [*self.places.values()] if len(self.places) == 2 else [self.places["dip"]]

    @property
    def has_letters(self) -> bool:
        return "strike" in self.places and any(self._dip(row, False)[1] for row in self.table.rows)

    def orientation(self, row: Row) -> tuple[float, float, bool, float]:
        """Dip and dip direction in degrees, whether a hand's rule gave the side, and how many
        joints it stands for."""
        if "trend" in self.places:
            plunge = self._angle(row.cell(at := self.places["plunge"]), at, "plunge", 90)
            return 90 - plunge, self._bearing(row, "trend") + 180, False, self._count(row)
        (dip, letter), direction = self._dip(row), self.places.get("dip_direction")
        cell = "" if direction is None else self.table.value(row, direction).upper()
        by_strike = "strike" in self.places and (not cell or cell in _COMPASS)
        name, letter = ("strike", letter or cell) if by_strike else ("dip_direction", letter)
        towards = self._bearing(row, name) + self.turn * by_strike
        if letter and 0 < dip < 90:
            alignment = math.cos(math.radians(towards - _COMPASS[letter]))
            if (abs(alignment) if by_strike else alignment) < _MIN_ALIGNMENT:
                plane = f"{name.replace('_', ' ')} {row.cell(self.places[name])}"
                raise CellError(self.places["dip"], f"a plane of {plane} cannot dip to {letter}")
            towards += 180 * (alignment < 0)
        return dip, towards, by_strike and not letter and dip % 90 != 0, self._count(row)

    def _count(self, row: Row) -> float:
        if self.quantity is None or not self.table.value(row, self.quantity):
            return 1
        if (count := self.table.number(row, self.quantity)) < 0 or count % 1:
            raise CellError(self.quantity, f"a quantity must be a whole number, not {count:g}")
        if self.table.grid.missing is None and count in (999, 9999, 99999):
            advice = f"`missing = [{count:g}]` counts the row once, and `missing = []` keeps it"
            raise CellError(self.quantity, f"{count:g} may be a code for no data; {advice}")
        return count

    def _dip(self, row: Row, read: bool = True) -> tuple[float, str]:
        at = self.places["dip"]
        cell, letter = row.cell(at), "" if self.side is None else row.cell(self.side).upper()
        if (match := _LETTERED.fullmatch(cell)) and match[2].upper() in _COMPASS:
            cell, letter = match[1], match[2].upper()
        return self._angle(cell, at, "dip", 90) if read else 0.0, letter * (letter in _COMPASS)

    def _bearing(self, row: Row, name: str) -> float:
        cell = self.table.value(row, at := self.places[name])
        if name == "strike" and cell.upper() in _CARDINAL_STRIKES:
            return _CARDINAL_STRIKES[cell.upper()]
        if match := _QUADRANT.fullmatch(cell):
            angle = self._angle(match[2], at, "quadrant bearing's angle", 90)
            start, turn = match[1].upper(), match[3].upper()
            return _CARDINAL[start] + (angle if start + turn in ("NE", "SW") else -angle)
        return self._angle(cell, at, name.replace("_", " "), 360)

    def _angle(self, cell: str, column: int, name: str, most: int) -> float:
        if not cell:
            raise CellError(column, f"the {name} is missing; is this line a reading?")
        try:
            angle = self.table.grid.notation.number(cell)
        except ValueError as error:
            raise CellError(column, f"the {name} {error}") from None
        if not 0 <= angle <= most:
            hint = f"; if it means no data, give `missing = [{angle:g}]`" * (abs(angle) >= 999)
            raise CellError(column, f"the {name} must be from 0 to {most}, not {angle:.10g}{hint}")
        return angle


def _columns(grid: Grid, columns: Sequence[str] | None) -> tuple[Columns, dict[str, int]]:
    table = under_header(grid, sum(_HEADINGS.values(), (*_QUANTITY, *grid.where)))
    headed = {
        name: column
        for name, spellings in _HEADINGS.items()
        if table and (column := table.find(spellings)) is not None
    }
    # Beside a plane, a trend and a plunge are of a line on it.
    planes = {name: at for name, at in headed.items() if name not in ("trend", "plunge")}
    poles = {name: at for name, at in headed.items() if name not in planes}
    complete = planes if "dip" in planes and len(planes) > 1 else poles if len(poles) == 2 else None
    if not columns:
        if not (table and complete):
            raise grid.refusal(_no_header(grid, table))
        return table, complete
    places = {name: column for column, name in enumerate(columns) if name}
    if table and len(table.headings) > 1:
        _check_agreement(table, places, planes)
    if table and (complete or grid.where or table.matching(_QUANTITY)):
        return table, places
    return without_header(grid, places.values()), places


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
