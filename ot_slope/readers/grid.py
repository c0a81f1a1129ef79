"""A data file as cells of text, before any meaning is given to them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ot_slope.errors import StudyError
from ot_slope.readers.numbers import Notation

SPACES = " "


class Row(NamedTuple):
    line: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    file: str
    rows: list[Row]  # neither blank nor comments
    comments: list[Row]  # whole lines, split like the rows: one may be the header
    separator: str = ""  # none in a spreadsheet
    encoding: str = ""
    warnings: list[str] = field(default_factory=list)
    header: Row | None = None  # and its units, where the format gives them
    units: list[str] = field(default_factory=list)
    where: dict[str, list[str | float]] = field(default_factory=dict)  # the rows that are wanted
    missing: list[str | float] | None = None  # codes for no data; by default, any likely ones

    @cached_property
    def notation(self) -> Notation:
        return Notation.of((cell for row in self.rows for cell in row.cells), self.separator)

    @property
    def line_word(self) -> str:
        return "line" if self.separator else "row"

    def mistake(self, cause: str, line: int = 0, column: str = "") -> str:
        place = f", {self.line_word} {line}" * bool(line) + f", column {column}" * bool(column)
        guessed = self.encoding in ("cp932", "cp1252") and not cause.isascii()
        hint = f" (read as {self.encoding}; `encoding` sets another)" if guessed else ""
        return f"{self.file}{place}: {cause}{hint}"

    def refusal(self, cause: str, line: int = 0) -> StudyError:
        return StudyError(self.mistake(cause, line))
