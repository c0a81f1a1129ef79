"""The keys that name a data file in a study, and the reading of that file."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ot_slope.errors import StudyError, shown
from ot_slope.inputs.table import File, Table
from ot_slope.readers.encodings import decoded
from ot_slope.readers.grid import Grid
from ot_slope.readers.sheets import is_workbook, sheet_grid
from ot_slope.readers.text import text_grid

MAX_BYTES = 20_000_000


def _column_name(raw: Any) -> str | int:
    if (isinstance(raw, str) and raw.strip()) or (type(raw) is int and raw > 0):
        return raw
    raise ValueError(f"must be a column's heading, or its number from 1, not {shown(raw)}")


ColumnName = Annotated[str | int, BeforeValidator(_column_name)]


class Source(Table):
    file: File
    sheet: str | None = None
    encoding: str | None = None

    def grid(self, min_columns: int = 1) -> Grid:
        """The file's cells. If `min_columns` is 2 or more, `30,5` on a line is two numbers."""
        try:
            content = _content(Path(self.file))
            if is_workbook(content):
                return sheet_grid(self.file, content, self.sheet)
            if self.sheet is not None:
                raise StudyError("it is a text file, which has no sheets; leave out `sheet`")
            text, encoding = decoded(content, self.encoding)
            grid = text_grid(self.file, text, encoding, min_columns)
            if self.encoding is None and not encoding.startswith("utf"):
                guess = f"it is not UTF-8, and was read as {encoding}; `encoding` sets another"
                grid.warnings.append(f"{self.file}: {guess}")
            return grid
        except StudyError as error:
            raise StudyError(f"{self.file}: {error}") from None


class ScaledSource(Source):
    scale: Annotated[float, Field(gt=0)] | None = None  # converts the file's unit to ours


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise StudyError("it is not a file" if path.exists() else "there is no such file")
        if path.stat().st_size > MAX_BYTES:
            raise StudyError(f"it is larger than {MAX_BYTES // 10**6} MB, a data file's limit")
        return path.read_bytes()
    except OSError as error:
        raise StudyError(f"cannot be read: {error.strerror}") from None
