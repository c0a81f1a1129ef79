"""A data file's columns: finding one by its heading, and reading its cells."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ot_slope.errors import StudyError, suggest
from ot_slope.readers import headers
from ot_slope.readers.grid import Grid, Row
from ot_slope.readers.numbers import is_number, is_value, plain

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
                if cell:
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
        values, gaps, mistakes = [], [], []
        for row in self.rows:
            filled = [row.cell(column) for column in needed if row.cell(column)]
            if len(filled) < len(needed) and all(map(is_value, filled)):
                gaps.append(row.line)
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
            cause = f"left out {len(gaps)} row{plural} with an empty cell"
            warnings.append(f"{self.grid.file}: {cause} ({self.grid.line_word}{plural} {lines})")
        return values, warnings

    def number(self, row: Row, column: int) -> float:
        try:
            return self.grid.notation.number(row.cell(column))
        except ValueError as error:
            raise CellError(column, str(error)) from None

    def numbers(self, *columns: int) -> tuple[np.ndarray, list[str]]:
        """An array (rows, columns), and warnings."""
        values, warnings = self.read(columns, lambda row: [self.number(row, i) for i in columns])
        return np.array(values), warnings
