"""The keys that name a table of data in a study file, and the reading of that file."""

from pathlib import Path

from ot_slope.errors import StudyError
from ot_slope.inputs.table import File, Table
from ot_slope.inputs.tabular.encodings import decoded
from ot_slope.inputs.tabular.grid import Grid
from ot_slope.inputs.tabular.sheets import is_workbook, sheet_grid
from ot_slope.inputs.tabular.text import text_grid

MOST_BYTES = 20_000_000


class Source(Table):
    file: File
    sheet: str | None = None
    encoding: str | None = None

    def grid(self, least_columns: int = 1) -> Grid:
        """The file's cells. If `least_columns` is 2 or more, `30,5` on a line is two numbers."""
        try:
            content = _content(Path(self.file))
            if is_workbook(content):
                return sheet_grid(self.file, content, self.sheet)
            if self.sheet is not None:
                raise StudyError("it is a text file, which has no sheets; leave out `sheet`")
            return text_grid(self.file, *decoded(content, self.encoding), least_columns)
        except StudyError as error:
            raise StudyError(f"{self.file}: {error}") from None


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise StudyError("it is not a file" if path.exists() else "there is no such file")
        if path.stat().st_size > MOST_BYTES:
            raise StudyError(f"it is larger than {MOST_BYTES // 10**6} MB, the limit for a table")
        return path.read_bytes()
    except OSError as error:
        raise StudyError(f"cannot be read: {error.strerror}") from None
