"""The table of methods in the terminal, a notebook and the page. A column is a line of COLUMNS."""

from collections.abc import Callable

from ot_slope.methods import MethodResult
from ot_slope.report import wording
from ot_slope.report.tables import TextTable
from ot_slope.study.result import LimitStateResult

# Each cell, from the method's result, its name and the limit state's result.
COLUMNS: dict[str, Callable[[MethodResult, str, LimitStateResult], str]] = {
    "β": lambda found, *_: wording.fixed(found.beta) if found.status == "ok" else found.status,
    "Pf": lambda found, *_: wording.pf_of(found) if found.status == "ok" else "",
    "95 % interval": lambda found, *_: wording.interval(found.pf_interval),
    "Δβ": lambda found, name, state: wording.delta(state, name) if found.status == "ok" else "",
    "Calls": lambda found, *_: f"{found.evaluations:,}",
    "Time": lambda found, *_: wording.duration(found.seconds),
}
KEY = (
    "β is the reliability index, and Pf the probability of failure, with its sampling interval. "
    "Δβ is β minus that of the reference method (ref.). Calls counts evaluations of the model."
)


def methods_table(state: LimitStateResult) -> TextTable:
    rows = [
        [wording.label(name), *(cell(found, name, state) for cell in COLUMNS.values())]
        for name, found in state.methods.items()
    ]
    return TextTable(["Method", *COLUMNS], rows, whole=True)
