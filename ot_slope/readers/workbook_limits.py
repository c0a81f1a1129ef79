"""Limits on what a zipped workbook unpacks to.

The spreadsheet library lays out every cell between a sheet's corners, and ends the process if
memory runs out, so these are checked before it sees the file.
"""

import io
import re
import zipfile
import zlib

from ot_slope.errors import StudyError

MAX_UNPACKED = 50_000_000  # bytes
MAX_CELLS = 2_000_000  # from a sheet's first cell to its last row and column
_MAX_TEXT = 500_000_000  # bytes, once each cell has its own copy

_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>]")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>")
_REPEATED = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["'](\d{1,18})""")


def check_unpacked(content: bytes) -> None:
    parts = _parts(content)
    for name, part in parts.items():
        if name == "content.xml":
            _check_ods(part)
        else:
            _check_xlsx(part)
    shared = b"".join(part for name, part in parts.items() if "sharedstrings" in name.lower())
    longest = max(map(len, _SHARED_TEXT.split(shared)))
    _check_text(longest * sum(part.count(b't="s"') for part in parts.values()))


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise StudyError(
            f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{MAX_CELLS:,} cells; clear any stray cell far from the data"
        )


def _check_text(size: int) -> None:
    if size > _MAX_TEXT:
        raise StudyError("its cells hold too much text; copy the numbers to a new workbook")


def _parts(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                limit = f"{MAX_UNPACKED // 10**6} MB, the limit for a workbook"
                raise StudyError(f"it unpacks to more than {limit}")
            # A part that is longer than it says is cut there, and fails its checksum.
            return {
                part.filename: archive.open(part).read(part.file_size + 1)
                for part in archive.infolist()
            }
    except StudyError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise StudyError(f"cannot be read as an xlsx, xls or ods spreadsheet: {error}") from None


def _check_xlsx(sheet: bytes) -> None:
    rows, letters = 0, set()
    for cell in _XLSX_CELL.finditer(sheet):
        letters.add(cell[1][:9].upper())
        rows = max(rows, int(cell[2][:18]))
    numbers = (sum((x - 64) * 26**i for i, x in enumerate(word[::-1])) for word in letters)
    check_extent(rows, max(numbers, default=0))


def _check_ods(content: bytes) -> None:
    """Empty rows and cells are repeated to the sheet's edge, and do not count."""
    row = column = width = height = copies = start = text = 0
    for part in _ODS_PART.finditer(content):
        text += copies * (part.start() - start)
        _check_text(text)
        repeated = _REPEATED.search(part[2])
        count, copies, start = int(repeated[1]) if repeated else 1, 0, part.start()
        if part[1] == b"table":
            row = width = 0
        elif part[1] == b"table-row":
            row, height, column = row + count, count, 0
        else:
            column += count
            if row and b"value" in part[2]:
                width, copies = max(width, column), count * height
                check_extent(row, width)
    _check_text(text + copies * (len(content) - start))
