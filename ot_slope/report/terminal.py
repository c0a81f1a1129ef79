"""A result, and the progress towards it, in a terminal."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from ot_slope.report.records import Data, parts
from ot_slope.report.tables import (
    TextTable,
    at_the_means,
    importance_table,
    methods_table,
    sentences,
)
from ot_slope.report.wording import plain
from ot_slope.study.runner import StudyProgress

_MOST_VARIABLES = 10
_QUIET_SECONDS = 0.5  # work shorter than this shows no progress bar
_RULED = box.Box("    \n    \n ── \n    \n    \n    \n    \n    \n")


def print_result(data: Data, console: Console) -> None:
    console.print(Text(plain(data["title"]), "bold"))
    for case, part in parts(data).items():
        if case:
            console.print()
            heading = Text(f"Case {plain(case)}", "bold")
            if heading.cell_len <= console.width - 2:
                console.rule(heading, align="left", style="dim")
            else:  # a rule would cut it short
                console.print(heading)
        for name, entry in part["limit_states"].items():
            for block in _limit_state(name, entry):
                console.print()
                console.print(block)


def _limit_state(name: str, entry: Data) -> Iterator[RenderableType]:
    yield Text.assemble((plain(name), "bold"), f": {at_the_means(entry)}")
    for table in (methods_table(entry), importance_table(entry, _MOST_VARIABLES)):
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
