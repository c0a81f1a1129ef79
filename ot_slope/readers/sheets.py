"""A sheet of an xlsx, xls or ods workbook as rows and cells."""

import io
from itertools import takewhile

from ot_slope.errors import StudyError, suggest
from ot_slope.readers.grid import Grid, Row
from ot_slope.readers.numbers import plain
from ot_slope.readers.workbook_limits import check_extent, check_unpacked


def sheet_grid(file: str, content: bytes, sheet: str | None) -> Grid:
    """The sheet named, or else the first visible one that has anything in it."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    if content.startswith(b"PK"):
        check_unpacked(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [
            own.name for own in book.sheets_metadata if own.visible == SheetVisibleEnum.Visible
        ]
        names = visible if sheet is None else [_named(sheet, book.sheet_names)]
        sheets = (each for each in map(book.get_sheet_by_name, names) if each.start)
        if (first := next(sheets, None)) is None:
            return Grid(file, [], [])
        check_extent(first.height, first.width)
        values, count = first.to_python(), 1 + sum(1 for _ in sheets)
    except CalamineError as error:
        raise StudyError(f"cannot be read as an xlsx, xls or ods spreadsheet: {error}") from None
    rows, comments, warnings = [], [], []
    for line, row in enumerate(values, first.start[0] + 1 if first.start else 1):
        cells = [_text(value) for value in row]
        if cells[0] == "#" or _is_comment(cells[0]):
            comments.append(Row(line, [cells[0].lstrip("# "), *cells[1:]]))
        elif any(cells := list(takewhile(lambda cell: not _is_comment(cell), cells))):
            rows.append(Row(line, cells))
    if count > 1:
        warnings.append(
            f"{file}: read {first.name!r}, the first of {count} sheets; `sheet` picks another"
        )
    return Grid(file, rows, comments, warnings=warnings)


def _named(sheet: str, names: list[str]) -> str:
    for name in names:
        if plain(name).strip().casefold() == plain(sheet).strip().casefold():
            return name
    raise StudyError(f"there is no sheet {sheet!r}; {suggest(sheet, names)}")


def _is_comment(cell: str) -> bool:
    """Not so the heading `#`, the label `#2` or the error `#N/A`."""
    return cell.startswith("#") and len(cell) > 1 and not (cell[1].isdigit() or cell.isupper())


def _text(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else plain(str(value)).strip()
