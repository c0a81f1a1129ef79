"""The keys that name a data file in a study, and the reading of that file."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ot_slope.errors import StudyError, shown
from ot_slope.inputs.table import File, Table
from ot_slope.readers.ags import ags_grid
from ot_slope.readers.encodings import decoded
from ot_slope.readers.formats import HEAD_BYTES, Format, format_of
from ot_slope.readers.grid import Grid
from ot_slope.readers.sheets import sheet_grid
from ot_slope.readers.text import text_grid

MAX_BYTES, MAX_AGS_BYTES = 20_000_000, 100_000_000
_OWN_KEYS = {
    "sheet": ("workbook", "sheets"),
    "group": ("ags", "groups"),
    "layer": ("dxf", "layers"),
}
_KINDS = {"text": "a text file", "workbook": "a spreadsheet", "ags": "AGS4", "dxf": "a drawing"}


def _column_name(raw: Any) -> str | int:
    if (isinstance(raw, str) and raw.strip()) or (type(raw) is int and raw > 0):
        return raw
    raise ValueError(f"must be a column's heading, or its number from 1, not {shown(raw)}")


def _cells(raw: Any) -> list[Any]:
    cells = raw if isinstance(raw, list) else [raw]
    if not all(type(cell) in (str, int, float) for cell in cells):
        raise ValueError(f"must be text, a number, or a list of those, not {shown(raw)}")
    return cells


ColumnName = Annotated[str | int, BeforeValidator(_column_name)]
Cells = Annotated[Any, BeforeValidator(_cells)]


class Source(Table):
    file: File
    sheet: str | None = None
    group: str | None = None
    encoding: str | None = None
    where: dict[str, Cells] | None = None
    missing: Cells | None = None

    def grid(self, min_columns: int = 1, headings: Collection[str | int | None] = ()) -> Grid:
        """The file's cells. If `min_columns` is 2 or more, `30,5` on a line is two numbers. Any of
        `headings` finds the group of an AGS4 file."""
        with self.reading() as (kind, content):
            if kind == "dxf":
                raise StudyError("it is a drawing, which can give only a line or a polygon")
            if kind == "workbook":
                grid = sheet_grid(self.file, content, self.sheet)
            else:
                grid = self._of_text(kind, content, min_columns, headings)
        return replace(grid, where=self.where or {}, missing=self.missing)

    @contextmanager
    def reading(self) -> Iterator[tuple[Format, bytes]]:
        """A StudyError from the block names the file."""
        try:
            kind, content = _content(Path(self.file))
            for key, (owner, things) in _OWN_KEYS.items():
                if getattr(self, key, None) is not None and kind != owner:
                    raise StudyError(
                        f"it is {_KINDS[kind]}, which has no {things}; leave out `{key}`"
                    )
            yield kind, content
        except StudyError as error:
            raise StudyError(f"{self.file}: {error}") from None

    def _of_text(
        self, kind: Format, content: bytes, min_columns: int, headings: Collection[Any]
    ) -> Grid:
        text, encoding = decoded(content, self.encoding)
        if kind == "ags":
            wanted = [heading for heading in headings if isinstance(heading, str)]
            return ags_grid(self.file, text, encoding, self.group, wanted, self.where or ())
        grid = text_grid(self.file, text, encoding, min_columns)
        if self.encoding is None and not encoding.startswith("utf"):
            guess = f"it is not UTF-8, and was read as {encoding}; `encoding` sets another"
            grid.warnings.append(f"{self.file}: {guess}")
        return grid


class ScaledSource(Source):
    scale: Annotated[float, Field(gt=0)] | None = None  # converts the file's unit to ours


def _content(path: Path) -> tuple[Format, bytes]:
    try:
        if not path.is_file():
            raise StudyError("it is not a file" if path.exists() else "there is no such file")
        with path.open("rb") as stream:
            kind = format_of(stream.read(HEAD_BYTES))
        most, what = (MAX_AGS_BYTES, "an AGS4") if kind == "ags" else (MAX_BYTES, "a data")
        if path.stat().st_size > most:
            raise StudyError(f"it is larger than {most // 10**6} MB, {what} file's limit")
        return kind, path.read_bytes()
    except OSError as error:
        raise StudyError(f"cannot be read: {error.strerror}") from None
