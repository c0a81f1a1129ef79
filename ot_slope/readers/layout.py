"""Finding a grid's header, and its data below any titles."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from statistics import multimode

from ot_slope.readers import headers
from ot_slope.readers.columns import Columns
from ot_slope.readers.grid import SPACES, Grid, Row
from ot_slope.readers.no_data import is_no_data
from ot_slope.readers.numbers import is_number, is_value, plain

_MAX_TITLE_ROWS = 100
_NO_VALUE = re.compile(r"n[/.]?[ad]\.?|nan|inf|#\S+[!?]|#n/a|[<>~] ?[\d.,]+", re.I)


def pick(grid: Grid, *names: str | int) -> tuple[Columns, list[int]]:
    """The data, and the columns with these headings or numbers from 1."""
    table = headed(grid, [name for name in names if isinstance(name, str)])
    return table, list(map(table.index, names))


def headed(grid: Grid, spellings: Collection[str] = ()) -> Columns:
    """The data under these headings, or else under whatever header there is, if any."""
    if table := under_header(grid, spellings):
        return table
    width = _usual_width(grid.rows[-_MAX_TITLE_ROWS:])
    comments = {row.line for row in grid.comments}

    def named(row: Row) -> int:
        return sum(map(bool, row.cells[:width]))

    def score(row: Row) -> tuple[bool, bool, int, int]:
        # A first row of data with one bad cell must not pass for the header.
        words = not any(is_number(cell) or _NO_VALUE.fullmatch(cell) for cell in row.cells)
        return words, not all(map(headers.is_unit, row.cells)), named(row), row.line

    # With no word to know it by, a header is a row that names most of the columns.
    above = [
        row
        for row in _possible_headers(grid, width)
        if (2 * named(row) > width or (width == 2 and not row.cells[0]))
        and not (row.line in comments and all(map(is_value, row.cells)))
    ]
    if not above:
        return without_header(grid, range(width))
    header = max(above, key=score)
    if not score(header)[0]:
        warning = grid.mistake("taken as the header, though it looks like data", header.line)
        grid = replace(grid, warnings=[*grid.warnings, warning])
    return _below(grid, header)


def under_header(grid: Grid, spellings: Collection[str]) -> Columns | None:
    """The data under the row that has the most of these headings; None if no row has any."""
    if grid.header:
        return Columns(grid, grid.header.cells, grid.units, grid.rows).chosen()
    keys = {headers.key(plain(spelling)) for spelling in spellings} - {""}
    width = _usual_width(grid.rows[-_MAX_TITLE_ROWS:])

    def score(header: Row) -> tuple[int, bool, int]:
        # A title or a comment may use the same words, but it lies further from the data.
        count = len(keys & set(map(headers.key, header.cells)))
        return count, header not in grid.comments[:_MAX_TITLE_ROWS], header.line

    header = max(_possible_headers(grid, width), key=score, default=None)
    if header is None or not score(header)[0]:
        return None
    return _below(grid, header)


def _below(grid: Grid, header: Row) -> Columns:
    rows = [row for row in grid.rows if row.line > header.line]
    header_cells = next((row.cells for row in grid.rows if row.line == header.line), None)
    units = list(map(headers.unit, header.cells))
    if rows and all(map(headers.is_unit, rows[0].cells)):
        units = [rows[0].cell(i).strip("()[]") or unit for i, unit in enumerate(units)]
        rows = rows[1:]
    # Files joined end to end repeat their header.
    table = Columns(
        grid,
        header.cells,
        units,
        [row for row in rows if row.cells != header_cells],
        _notes(grid, header.line),
    )
    _check_alignment(table, header.line)
    return table.chosen()


def _notes(grid: Grid, header: int) -> list[str]:
    """The lines above the `header`, and the comments wherever they stand."""
    above = [row for row in grid.rows[:_MAX_TITLE_ROWS] if row.line < header]
    above += grid.comments[:_MAX_TITLE_ROWS]
    return [" ".join(filter(None, row.cells)) for row in above if row.line != header]


def without_header(grid: Grid, needed: Collection[int]) -> Columns:
    """The data from the first row that has a value in one of the `needed` columns."""
    width = _usual_width(grid.rows[-_MAX_TITLE_ROWS:])
    for index, row in enumerate(grid.rows):
        if any(is_value(row.cell(i)) for i in needed) and not _is_prose(grid, row, width):
            table = Columns(grid, [], [], grid.rows[index:], _notes(grid, row.line))
            _check_alignment(table, 0)
            return table.chosen()
    raise grid.refusal("it has no rows of numbers")


def _possible_headers(grid: Grid, width: int) -> Iterator[Row]:
    """The rows above the data, and the comments there that have a word for each column."""
    usual = _commonest(filter(None, map(_n_values, grid.rows[-_MAX_TITLE_ROWS:]))) or 1
    top = grid.rows[:_MAX_TITLE_ROWS]
    like_data = [_n_values(row) >= usual and any(map(_opens_as_number, row.cells)) for row in top]
    end = next((row.line for row, data in zip(top, like_data, strict=True) if data), 0)
    above = []
    for index, row in enumerate(top):
        # `Station, 4, Length, 30` may stand above a header, but two such rows are data.
        repeated = usual > 1 and like_data[index : index + 2] == [True, True]
        if repeated or (like_data[index] and is_value(next(filter(None, row.cells)))):
            break
        above.append(row)
    for row in above:
        cells = headers.rejoined(row.cells, width) if grid.separator == SPACES else row.cells
        if _n_values(row) < usual or not any(map(is_number, cells)):
            yield Row(row.line, cells)
    for row in grid.comments[:_MAX_TITLE_ROWS]:
        if row.line < end:
            fits = len(row.cells) == width or _usual_width([row]) == width
            cells = row.cells if fits else headers.rejoined(row.cells, width)
            if fits or len(cells) == width:
                yield Row(row.line, cells)


def _is_prose(grid: Grid, row: Row, width: int) -> bool:
    """A title such as `Quarry 2 north face`, which spaces have split into cells."""
    words = sum(cell.isalpha() and len(cell) > 1 for cell in row.cells)
    opens = row.cells[0].rstrip(":").isalpha()
    return grid.separator == SPACES and opens and words > 1 and len(row.cells) > width


def _opens_as_number(cell: str) -> bool:
    return cell.lstrip("+-.")[:1].isdigit()


def _n_values(row: Row) -> int:
    """A mark for no data counts among values, but makes no row of data by itself."""
    count = sum(map(is_value, row.cells))
    return count and count + sum(is_no_data(c) and not is_value(c) for c in row.cells)


def _usual_width(rows: list[Row]) -> int:
    """Up to the last cell that is filled."""
    filled = ([i + 1 for i, cell in enumerate(row.cells) if cell] for row in rows)
    return _commonest(max(columns, default=0) for columns in filled)


def _commonest(counts: Iterable[int]) -> int:
    """The larger of a tie; 0 if there is none."""
    return max(multimode(counts), default=0)


def _check_alignment(table: Columns, header_line: int) -> None:
    """Refuse rows whose cells may have slipped into other columns."""
    grid, width = table.grid, len(table.headings)
    if not (grid.separator and table.rows):
        return
    if grid.separator == SPACES:
        _check_spaced(table, header_line)
    elif grid.separator == "," and not width:
        width = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0]
    for row in table.rows:
        if 0 < width < len(row.cells) and is_number(row.cells[width]):
            norm = "the header" if table.headings else "most lines"
            hint = "; with decimal commas, separate cells by semicolons" * (grid.separator == ",")
            raise grid.refusal(f"{len(row.cells)} cells against {width} in {norm}{hint}", row.line)


def _check_spaced(table: Columns, header_line: int) -> None:
    """Spaces cannot mark an empty cell, nor tell `Joint set` from two headings."""
    advice = "separate the cells by commas or tabs"
    widest = max(len(row.cells) for row in table.rows)
    if len(table.headings) > widest > 1:
        cause = f"{len(table.headings)} headings stand over {widest} columns; {advice}"
        raise table.grid.refusal(cause, header_line)
    counts = list(map(_n_values, table.rows))
    usual = _commonest(counts)
    width = _usual_width(table.rows[:_MAX_TITLE_ROWS])
    for row, count in zip(table.rows, counts, strict=True):
        if 1 < count < usual and len(row.cells) < width:
            cause = f"a cell is missing, and spaces do not show which; {advice}"
            raise table.grid.refusal(cause, row.line)
