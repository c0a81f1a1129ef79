"""β by method, with sampling intervals."""

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ot_slope import style
from ot_slope.methods.result import index_of
from ot_slope.report import records, wording
from ot_slope.report.figures.subject import NothingToDraw, Plot, Subject, marks
from ot_slope.report.records import Data

# A bar at the bound, and an arrow towards the values that it allows.
_BOUND = np.array([(0, -0.3), (0, 0.3), (0, 0), (1, 0), (0.7, 0.22), (1, 0), (0.7, -0.22), (1, 0)])
_STROKES = [Path.MOVETO, Path.LINETO] * 4


def by_method(subject: Subject) -> Plot:
    """Every limit state of one case, the governing one first."""
    entries = subject.part["limit_states"]
    ranked = {name: entries[name] for name in records.by_severity(subject.part)}
    return _plot(ranked, "The reliability index by each method.")


def by_case(subject: Subject) -> Plot:
    """One limit state through all of the cases."""
    name = subject.limit_state
    entries = {
        case or wording.BASE_CASE: part["limit_states"][name]
        for case, part in records.parts(subject.record.data).items()
        if name in part["limit_states"]
    }
    return _plot(entries, f"The reliability index of {name} in each case.")


def _plot(entries: dict[str, Data], caption: str) -> Plot:
    given = {
        name: {method: result for method, result in entry["methods"].items() if "pf" in result}
        for name, entry in entries.items()
    }
    listed = dict.fromkeys(method for entry in entries.values() for method in entry["methods"])
    methods = [method for method in listed if any(method in results for results in given.values())]
    if not methods:
        raise NothingToDraw("this figure needs a method that gave a result")
    sampled = [r for results in given.values() for r in results.values() if "pf_interval" in r]
    if any(result["beta"] is not None for result in sampled):
        caption += " Bars are 95 % sampling intervals."
    if any(result["beta"] is None for result in sampled):
        caption += " An arrow starts at a 95 % bound, where no sample failed or all did."
    if len(given) == 1:
        height = 1.0 + 0.32 * len(methods)
        (results,) = given.values()
        return Plot(partial(_rows_of_methods, results), caption, (style.WIDTH, height))
    height = 1.4 + len(given) * max(0.24, 0.09 * len(methods))
    return Plot(partial(rows_of_entries, given, methods), caption, (style.WIDTH, height))


def _rows_of_methods(results: dict[str, Data], ax: Axes) -> None:
    looks = marks(list(results))
    for row, (method, result) in enumerate(results.items()):
        beta = _mark(ax, result, row, *looks[method])
        text = wording.beta_of(result)
        ax.annotate(text, (beta, row), (0, 6), textcoords="offset points", ha="center", size=8.5)
    _frame(ax, [wording.label(method) for method in results])
    ax.set_ylim(len(results) - 0.6, -0.8)


def rows_of_entries(given: dict[str, dict[str, Data]], methods: list[str], ax: Axes) -> None:
    looks = marks(methods)
    for row, results in enumerate(given.values()):
        if row % 2 == 0:
            ax.axhspan(row - 0.5, row + 0.5, color=style.PALE, alpha=0.35, linewidth=0)
        for method, result in results.items():
            _mark(ax, result, row + offset_of(method, methods), *looks[method])
    _frame(ax, [style.literal(name, 22) for name in given])
    handles = [Line2D([], [], color=looks[m][0], marker=looks[m][1], linestyle="") for m in methods]
    style.legend_below(ax, list(zip(handles, map(wording.label, methods), strict=True)), 4)


def offset_of(method: str, methods: list[str]) -> float:
    """From the middle of a row, so that the methods' marks do not hide one another."""
    return 0.8 * ((methods.index(method) + 0.5) / len(methods) - 0.5)


def _mark(ax: Axes, result: Data, y: float, colour: str, marker: str) -> float:
    high, low = map(index_of, result.get("pf_interval", (result["pf"], result["pf"])))
    if result["beta"] is None:
        bound, side = (low, 1) if math.isfinite(low) else (high, -1)
        arrow = Path(_BOUND * [side, 1], _STROKES)
        ax.plot(bound, y, marker=arrow, color=colour, markersize=24, fillstyle="none", mew=1.2)
        return bound
    if "pf_interval" in result and math.isfinite(high - low):
        ax.plot([low, high], [y, y], color=colour, marker="|", markersize=7, linewidth=1.2)
    ax.plot(result["beta"], y, marker=marker, color=colour, markersize=5)
    return result["beta"]


def _frame(ax: Axes, rows: list[str]) -> None:
    low, high = ax.dataLim.intervalx
    # At least ±0.25, so that a trifling difference does not fill the axis.
    half = max(0.25, 0.58 * (high - low))
    ax.set_xlim((low + high) / 2 - half, (low + high) / 2 + half)
    ax.set_yticks(range(len(rows)), rows)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=style.PALE, linewidth=0.6)
    ax.set_xlabel("Reliability index β (–)")
