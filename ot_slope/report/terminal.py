"""A result, and the progress towards it, in a terminal."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.rule import Rule
from rich.table import Table
from rich.text import Text

from ot_slope.report import cross_validation, sweep_and_design
from ot_slope.report.detail_tables import across_limit_states, lines_and_tables
from ot_slope.report.details import detail_lines
from ot_slope.report.overview import (
    MANY_LIMIT_STATES,
    cases_tables,
    gathered_warnings,
    side_by_side,
)
from ot_slope.report.records import Data, by_severity, parts
from ot_slope.report.tables import (
    TextTable,
    at_the_means,
    importance_table,
    members_table,
    methods_table,
    sentences,
    sobol_table,
    uncertain_means_table,
)
from ot_slope.report.wording import paragraphs, plain
from ot_slope.study.runner import StudyProgress

_MOST_VARIABLES = 10
_MOST_ROWS = 20
_IN_FULL = 3  # of many limit states
_QUIET_SECONDS = 0.5  # work shorter than this shows no progress bar
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def print_result(data: Data, console: Console) -> None:
    console.print(Text(plain(data["title"]), "bold"))
    for block in _blocks(data, console.width):
        console.print()
        console.print(block)


def warnings_of(data: Data) -> list[str]:
    """Each in full, unless there are many limit states."""
    many = len(data["limit_states"]) >= MANY_LIMIT_STATES
    return gathered_warnings(data) if many else data["warnings"]


def _blocks(data: Data, width: int) -> Iterator[RenderableType]:
    for text, _ in paragraphs(data.get("description", "")):
        yield Text(text)
    for case, part in parts(data).items():
        if case:
            yield _heading(f"Case {case}", width)
        yield from _case(part, width)
    if not data["limit_states"]:
        yield Text(
            "The study has no limit state, so no method was run.\n"
            "The model's own figures are in the report, which --out DIR writes."
        )
    compared = list(cases_tables(data, brief=True).items())
    for name, table in compared[:_IN_FULL] if len(compared) >= MANY_LIMIT_STATES else compared:
        yield _heading(f"The cases side by side: {name}", width)
        yield _drawn(table)
    yield from _sweep_and_design(data, width)


def _sweep_and_design(data: Data, width: int) -> Iterator[RenderableType]:
    swept = list(sweep_and_design.sweep_tables(data).items())
    for name, table in swept[:_IN_FULL] if len(swept) >= MANY_LIMIT_STATES else swept:
        yield _heading(f"The sweep: {name}", width)
        yield from _fitted(table, width)
    if any("Pf" in table.header for _, table in swept):
        yield Text(sweep_and_design.SWEEP_NOTE)
    if design := sweep_and_design.design_text(data):
        yield _heading("The design", width)
        yield Text("\n".join(map(plain, design.sentences)))
        for table in design.tables:
            yield from _fitted(table, width) if table.rows else ()


def print_cross_validation(data: Data, console: Console) -> None:
    console.print(Text("The governing limit state of each study, by each method", "bold"))
    table = cross_validation.table(data)
    blocks = list(_fitted(table, console.width, len(table.rows), 2)) if table.rows else []
    for block in (*blocks, Text("\n".join(map(plain, cross_validation.sentences(data))))):
        console.print()
        console.print(block)


def _case(part: Data, width: int) -> Iterator[RenderableType]:
    lines, tables = lines_and_tables(part["details"])
    if lines:
        yield Text("\n".join(map(plain, lines)))
    entries = list(part["limit_states"].items())
    if many := len(entries) >= MANY_LIMIT_STATES:
        entries = [(name, part["limit_states"][name]) for name in by_severity(part)]
        tables += [side_by_side("Limit state", entries, brief=True), *across_limit_states(entries)]
    for table in tables:
        yield from _fitted(table, width)
    if many:
        yield Text(
            f"The first {_IN_FULL} of the {len(entries)} limit states follow in full; "
            "--out DIR and --json give all."
        )
    for name, entry in entries[:_IN_FULL] if many else entries:
        yield from _limit_state(name, entry, width)


def _fitted(
    table: TextTable, width: int, most: int = _MOST_ROWS, names: int = 1
) -> Iterator[RenderableType]:
    """A table of any size: its first rows, in as few equal bands of columns as will fit.

    Each band repeats the first `names` columns.
    """
    cells = [table.header, *table.rows[:most]]
    sizes = [max(map(cell_len, column)) + 2 for column in zip(*cells, strict=True)]
    room, columns = width - min(sum(sizes[:names]), names * width // 3), range(names, len(sizes))
    for count in range(1, len(columns) + 1):
        each = math.ceil(len(columns) / count)
        bands = [columns[start : start + each] for start in range(0, len(columns), each)]
        if all(sum(sizes[i] for i in band) <= room for band in bands):
            break
    for band in bands:
        header, *rows = ([*row[:names], *(row[i] for i in band)] for row in cells)
        yield _drawn(TextTable(header, rows))
    if left_out := len(table.rows[most:]):
        yield Text(f"and {left_out} more in the JSON result")


def _heading(text: str, width: int) -> RenderableType:
    heading = Text(plain(text), "bold")
    fits = heading.cell_len <= width - 2  # a rule would cut it short
    return Rule(heading, align="left", style="dim") if fits else heading


def _limit_state(name: str, entry: Data, width: int) -> Iterator[RenderableType]:
    lines = [at_the_means(entry), *map(plain, detail_lines(entry["details"]))]
    yield Text.assemble((plain(name), "bold"), ": ", "\n".join(lines))
    for table in (methods_table(entry), uncertain_means_table(entry)):
        if table.rows:
            yield _drawn(table)
    for ranking in (members_table, importance_table, sobol_table):
        if (table := ranking(entry, _MOST_VARIABLES)).rows:
            yield from _fitted(table, width)
    if said := sentences(entry):
        yield Text("\n".join(map(plain, said)))


def _drawn(table: TextTable) -> Table:
    drawn = Table(box=_RULED, show_edge=False, pad_edge=False, collapse_padding=True)
    drawn.add_column(Text(table.header[0]), overflow="fold")
    for title in table.header[1:]:
        drawn.add_column(Text(title), justify="right", no_wrap=title != "95 % interval")
    for row in table.rows:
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
