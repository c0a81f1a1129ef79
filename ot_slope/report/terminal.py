"""A result, and the progress towards it, in a terminal."""

import math
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.rule import Rule
from rich.table import Table
from rich.text import Text

from ot_slope.report import compared_studies
from ot_slope.report.outline import Block, Passage, outline
from ot_slope.report.tables import TextTable
from ot_slope.report.wording import plain
from ot_slope.study.result import ComparedStudies, StudyResult
from ot_slope.study.runner import StudyProgress

_MAX_ROWS, _NARROWEST_HEADING = 20, 8
_QUIET_SECONDS = 0.5  # work shorter than this shows no progress bar
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def print_result(result: StudyResult, console: Console) -> None:
    blocks = outline(result, brief=True)
    _print(console, result.title, (part for b in blocks for part in _rendered(b, console.width)))


def print_compared(compared: ComparedStudies, console: Console) -> None:
    table, said = compared_studies.table(compared), Passage(compared_studies.sentences(compared))
    bands = _fitted(table, console.width, len(table.rows), 2) if table.rows else ()
    title = "The governing limit state of each study, by each method"
    _print(console, title, (*bands, *_rendered(said, console.width)))


def _print(console: Console, title: str, parts: Iterable[RenderableType]) -> None:
    console.print(Text(plain(title), "bold"))
    for part in parts:
        console.print()
        console.print(part)


def _rendered(block: Block, width: int) -> Iterable[RenderableType]:
    if isinstance(block, TextTable):
        return [_drawn(block.header, block.rows)] if block.whole else _fitted(block, width)
    style = {"heading": "bold", "note": "dim"}.get(block.style, "")
    text = Text("\n".join(map(plain, block.lines)), style)
    if block.style == "heading" and text.cell_len <= width - 2:  # a rule would cut more short
        return [Rule(text, align="left", style="dim")]
    return [Text.assemble((plain(block.name), "bold"), ": ", text) if block.name else text]


def _fitted(
    table: TextTable, width: int, most: int = _MAX_ROWS, names: int = 1
) -> Iterator[RenderableType]:
    """A table of any size: its first rows, in as few equal bands of columns as will fit.

    Each band repeats the first `names` columns. Headings are folded before columns are parted.
    """
    columns = [[*map(plain, own)] for own in zip(table.header, *table.rows[:most], strict=True)]
    if sum(map(_size, columns)) > width:
        for cells in columns[names:]:
            room = max(_NARROWEST_HEADING, len(cells[0]) // 2, *map(cell_len, cells[1:]))
            cells[0] = textwrap.fill(cells[0], room, break_long_words=False)
    leading, rest = columns[:names], columns[names:]
    room = width - min(sum(map(_size, leading)), names * width // 3)
    for count in range(1, len(rest) + 1):
        each = math.ceil(len(rest) / count)
        bands = [rest[start : start + each] for start in range(0, len(rest), each)]
        if all(sum(map(_size, band)) <= room for band in bands):
            break
    for band in bands:
        header, *rows = zip(*leading, *band, strict=True)
        yield _drawn(header, rows)
    if left_out := len(table.rows[most:]):
        yield Text(f"and {left_out} more in the JSON result")


def _size(cells: list[str]) -> int:
    return 2 + max(cell_len(line) for cell in cells for line in cell.split("\n"))


def _drawn(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    drawn = Table(box=_RULED, show_edge=False, pad_edge=False, collapse_padding=True)
    drawn.add_column(Text(header[0]), overflow="fold")
    for title in header[1:]:
        drawn.add_column(Text(title), justify="right", no_wrap=title != "95 % interval")
    for row in rows:
        drawn.add_row(*(Text(plain(cell)) for cell in row))
    return drawn


@contextmanager
def progress_bar(console: Console) -> Iterator[StudyProgress | None]:
    """A bar that appears once the work has run for a while, and only on a terminal."""
    if not console.file.isatty():
        yield None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, TimeElapsedColumn(), console=console, transient=True)
    task, start = bar.add_task("", total=1.001), time.monotonic()  # a full bar stops its clock

    def advance(label: str, done: float) -> None:
        if time.monotonic() - start > _QUIET_SECONDS:
            bar.update(task, description=plain(label), completed=done)
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
