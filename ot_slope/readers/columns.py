"""A data file's columns: finding one by its heading, and reading its cells."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from ot_slope.errors import StudyError, suggest
from ot_slope.readers import headers
from ot_slope.readers.grid import Grid, Row
from ot_slope.readers.no_data import is_no_data, likely_codes
from ot_slope.readers.numbers import is_number, is_value, plain
from ot_slope.readers.units import check_unit, size_of

_MAX_LISTED = 5

Value = TypeVar("Value")


class CellError(ValueError):
    """What is wrong with a row, and the column (from 0) that shows it."""

    def __init__(self, column: int, cause: str) -> None:
        super().__init__(cause)
        self.column = column


@dataclass(frozen=True)
class Columns:
    """The rows of data, with their headings and units."""

    grid: Grid
    headings: list[str]  # empty if there is no header
    units: list[str]  # one for each heading
    rows: list[Row]
    notes: list[str] = field(default_factory=list)  # the lines above the header

    def chosen(self) -> "Columns":
        """With only the rows that its grid's `where` asks for."""
        rows, warnings = self.rows, list(self.grid.warnings)
        for heading, wanted in self.grid.where.items():
            column = self.index(
                int(heading) if heading.isdecimal() and not self.matching([heading]) else heading
            )
            cells = dict.fromkeys(row.cell(column) for row in rows)
            for value in wanted:
                if not any(self._is(cell, value) for cell in cells):
                    hint = suggest(str(value), list(filter(None, cells)))
                    raise self.grid.refusal(
                        f"no row has {value!r} in column {self.label(column)}; {hint}"
                    )
            if "" in cells and "" not in wanted:  # as under a merged cell
                count = sum(not row.cell(column) for row in rows)
                warnings.append(
                    f"{self.place(column)}: `where` left out rows in which it is empty "
                    f"({count} of {len(rows)})"
                )
            matching = {cell for cell in cells if any(self._is(cell, value) for value in wanted)}
            rows = [row for row in rows if row.cell(column) in matching]
        return replace(self, rows=rows, grid=replace(self.grid, warnings=warnings))

    def _is(self, cell: str, value: str | float) -> bool:
        if isinstance(value, str):
            return cell.casefold().split() == plain(value).casefold().split()
        with suppress(ValueError):
            return self.grid.notation.number(cell) == value
        return False

    def value(self, row: Row, column: int) -> str:
        """The cell; empty if it stands for no data."""
        cell = row.cell(column)
        return "" if is_no_data(cell, self.grid.missing or ()) else cell

    @cached_property
    def noted_units(self) -> list[str]:
        """In the notes, or in a column of units."""
        units = [unit for note in self.notes for unit in headers.units_in(note)]
        for column in self.matching(["unit", "units", "単位"]):
            units += filter(size_of, dict.fromkeys(row.cell(column) for row in self.rows))
        return list(dict.fromkeys(units))

    def check_unit(self, column: int, needed: str, scale: float | None) -> list[str]:
        return check_unit(self.place(column), self.unit(column), needed, scale, self.noted_units)

    def find(self, spellings: Collection[str]) -> int | None:
        """The column headed by one of `spellings`, in any case or spacing."""
        found = self.matching(spellings)
        exact = [i for i in found if self.headings[i] in spellings]
        if len(spellings) == 1 and len(exact) == 1:
            return exact[0]
        if len(found) > 1:
            first, second = map(self.label, found[:2])
            raise self.grid.refusal(f"columns {first} and {second} share a heading; rename one")
        return found[0] if found else None

    def matching(self, spellings: Collection[str]) -> list[int]:
        keys = {headers.key(plain(spelling)) for spelling in spellings} - {""}
        return [i for i, heading in enumerate(self.headings) if headers.key(heading) in keys]

    def index(self, name: str | int) -> int:
        """The column of this heading, or of this number from 1."""
        if isinstance(name, int):
            return name - 1
        if (column := self.find([name])) is None:
            known = [heading for heading in self.headings if heading]
            hint = suggest(name, known) if known else "it has no header, so give a number from 1"
            raise self.grid.refusal(f"there is no column {name!r}; {hint}")
        return column

    def numeric(self) -> list[int]:
        """The columns in which at least half of the filled cells are numbers."""
        balance: dict[int, int] = {}
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                if cell and not is_no_data(cell):
                    balance[column] = balance.get(column, 0) + (1 if is_number(cell) else -1)
        return sorted(column for column, surplus in balance.items() if surplus >= 0)

    def unit(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""

    def place(self, column: int) -> str:
        return f"{self.grid.file}, column {self.label(column)}"

    def label(self, column: int) -> str:
        heading = " ".join(self.headings[column].split()) if column < len(self.headings) else ""
        return f"{column + 1} ({heading})" if heading else str(column + 1)

    def read(
        self, needed: Collection[int], parse: Callable[[Row], Value]
    ) -> tuple[list[Value], list[str]]:
        """`parse` of each row that has all the `needed` cells, and warnings that count the rest.

        `parse` raises CellError, and one StudyError lists the first few.
        """
        if not self.rows:
            raise self.grid.refusal("it has no readings under its header")
        values, gaps, mistakes, marks = [], [], [], set[str]()
        for row in self.rows:
            filled = [cell for column in needed if (cell := self.value(row, column))]
            if len(filled) < len(needed) and all(map(is_value, filled)):
                gaps.append(row.line)
                marks.update(row.cell(i) for i in needed if not self.value(row, i))
                continue
            try:
                values.append(parse(row))
            except CellError as error:
                mistakes.append(self.grid.mistake(str(error), row.line, self.label(error.column)))
                if len(mistakes) == _MAX_LISTED:
                    break
        if mistakes:
            raise StudyError(*mistakes)
        if not values:
            labels = " and ".join(map(self.label, sorted(needed)))
            plural = "s" * (len(needed) > 1)
            raise self.grid.refusal(f"no row has a value in column{plural} {labels}")
        warnings = list(self.grid.warnings)
        if gaps:
            plural = "s" * (len(gaps) > 1)
            lines = ", ".join(map(str, gaps[:_MAX_LISTED])) + ", …" * (len(gaps) > _MAX_LISTED)
            what = " or ".join(mark or "an empty cell" for mark in sorted(marks)[:_MAX_LISTED])
            cause = f"left out {len(gaps)} row{plural} with {what}"
            warnings.append(f"{self.grid.file}: {cause} ({self.grid.line_word}{plural} {lines})")
        return values, warnings

    def number(self, row: Row, column: int) -> float:
        try:
            return self.grid.notation.number(row.cell(column))
        except ValueError as error:
            raise CellError(column, str(error)) from None

    def numbers(self, *columns: int, x: int | None = None) -> tuple[np.ndarray, list[str]]:
        """An array (rows, columns), and warnings. The column `x` may well run out to ±999."""
        return self.numbered(*columns, x=x)[1:]

    def numbered(
        self, *columns: int, x: int | None = None
    ) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """The same, after each row's line."""
        rows, warnings = self.read(
            columns, lambda row: [row.line, *(self.number(row, i) for i in columns)]
        )
        found = np.array(rows)
        for place, column in enumerate(columns, 1) if self.grid.missing is None else ():
            for code in likely_codes(found[:, place]):
                if column == x and abs(code) < 1000:
                    continue
                coded = found[:, place] == code
                warnings.append(
                    f"{self.place(column)}: {code:g} was taken as a code for no data, and left "
                    f"out ({coded.sum()} of {len(found)} rows); "
                    f"`missing = [{code:g}]` confirms that, "
                    "and `missing = []` keeps it"
                )
                found = found[~coded]
        return found[:, 0], found[:, 1:], warnings
