"""A result, and the progress towards it, in a terminal."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, RenderableType
from rich.rule import Rule
from rich.table import Table
from rich.text import Text

from ot_slope.report.details import detail_lines
from ot_slope.report.overview import cases_tables
from ot_slope.report.records import Data, parts
from ot_slope.report.tables import (
    TextTable,
    at_the_means,
    importance_table,
    methods_table,
    sentences,
    uncertain_means_table,
)
from ot_slope.report.wording import paragraphs, plain
from ot_slope.study.runner import StudyProgress

_MOST_VARIABLES = 10
_QUIET_SECONDS = 0.5  # work shorter than this shows no progress bar
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def print_result(data: Data, console: Console) -> None:
    console.print(Text(plain(data["title"]), "bold"))
    for block in _blocks(data, console.width):
        console.print()
        console.print(block)


def _blocks(data: Data, width: int) -> Iterator[RenderableType]:
    for text, _ in paragraphs(data.get("description", "")):
        yield Text(text)
    for case, part in parts(data).items():
        if case:
            yield _heading(f"Case {case}", width)
        if lines := detail_lines(part["details"]):
            yield Text("\n".join(map(plain, lines)))
        for name, entry in part["limit_states"].items():
            yield from _limit_state(name, entry)
    if not data["limit_states"]:
        yield Text(
            "The study has no limit state, so no method was run.\n"
            "The model's own figures are in the report, which --out DIR writes."
        )
    for name, table in cases_tables(data, brief=True).items():
        yield _heading(f"The cases side by side: {name}", width)
        yield _drawn(table)


def _heading(text: str, width: int) -> RenderableType:
    heading = Text(plain(text), "bold")
    fits = heading.cell_len <= width - 2  # a rule would cut it short
    return Rule(heading, align="left", style="dim") if fits else heading


def _limit_state(name: str, entry: Data) -> Iterator[RenderableType]:
    lines = [at_the_means(entry), *map(plain, detail_lines(entry["details"]))]
    yield Text.assemble((plain(name), "bold"), ": ", "\n".join(lines))
    ranking = importance_table(entry, _MOST_VARIABLES)
    for table in (methods_table(entry), uncertain_means_table(entry), ranking):
        if table.rows:
            yield _drawn(table)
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
