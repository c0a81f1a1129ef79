"""β and Pf against the input that a sweep or a design moves."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.methods.result import index_of
from ot_slope.report import records, wording
from ot_slope.report.figures.subject import NothingToDraw, Plot, Subject, marks
from ot_slope.report.records import Data

_BETA = "Reliability index β (–)"
_MOST_MARKED = 25  # values; more markers would hide the lines
_DECADES = 15  # that a logarithmic axis spans at most

# For each method, a row for each value: the value, the figure, and the ends of its interval.
Curves = dict[str, Any]


def sweep_beta(subject: Subject) -> Plot:
    def figures(result: Data) -> list[Any]:
        return [result["beta"], *map(index_of, reversed(result.get("pf_interval", [np.nan] * 2)))]

    return _sweep(subject, "The reliability index", figures, logarithmic=False)


def sweep_pf(subject: Subject) -> Plot:
    def figures(result: Data) -> list[Any]:
        return [result["pf"] or None, *result.get("pf_interval", [np.nan] * 2)]

    return _sweep(subject, "The probability of failure", figures, logarithmic=True)


def _sweep(
    subject: Subject, what: str, figures: Callable[[Data], list[Any]], logarithmic: bool
) -> Plot:
    data = subject.record.data
    if not (swept := records.along_sweep(data)):
        raise NothingToDraw("this figure needs a [sweep]")
    name = subject.among("limit state", list(swept))
    points = sorted(swept[name], key=lambda point: point[0])
    curves: Curves = {}
    for method in dict.fromkeys(m for _, entry in points for m in entry["methods"]):
        results = [(value, entry["methods"].get(method, {})) for value, entry in points]
        rows = np.array(
            [[v, *(figures(r) if "pf" in r else [None] * 3)] for v, r in results], dtype=float
        )
        rows[np.isnan(rows[:, 1]), 2:] = np.nan
        if np.isfinite(rows[:, 1]).any():
            curves[method] = rows
    if not curves:
        raise NothingToDraw("this figure needs a method that gave a result")
    caption = f"{what} of {name} against {data['swept']['vary']}."
    if any(np.isfinite(rows[:, 2]).any() for rows in curves.values()):
        caption += " Bars are 95 % sampling intervals."
    if any(np.isnan(rows[:, 1]).any() for rows in curves.values()):
        caption += " A line stops where its method has no figure, as when no sample failed."
    height = 3.2 + style.legend_height([wording.label(method) for method in curves], 4)
    draw = partial(_draw_sweep, curves, _axis_title(data["swept"]), logarithmic)
    return Plot(draw, caption, (style.WIDTH, height))


def _draw_sweep(curves: Curves, title: str, logarithmic: bool, ax: Axes) -> None:
    looks, legend = marks(list(curves)), []
    for method, rows in curves.items():
        (colour, marker), (x, y, low, high) = looks[method], rows.T
        every = 1 + len(x) // _MOST_MARKED
        (line,) = ax.plot(x, y, color=colour, marker=marker, ms=4.5, lw=1.2, markevery=every)
        bounded = np.isfinite(high - low) & ((low > 0) | (not logarithmic))
        ax.vlines(x[bounded], low[bounded], high[bounded], color=colour, linewidth=1)
        legend.append((line, wording.label(method)))
    ax.set(xlabel=title, ylabel="Probability of failure Pf (–)" if logarithmic else _BETA)
    if logarithmic:
        ax.set_yscale("log")
        pf = np.concatenate([rows[:, 1] for rows in curves.values()])
        top = 2 * np.nanmax(pf)
        ax.set_ylim(max(min(np.nanmin(pf) / 3, top / 12), top / 10**_DECADES), min(top, 1.2))
        ax.yaxis.set_major_formatter("{x:.0e}")
        ax.tick_params(axis="y", which="minor", left=False, labelleft=False)
    ax.grid(color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend, 4)


def design(subject: Subject) -> Plot:
    found = subject.record.data.get("design")
    if not (found and any(trial["beta"] is not None for trial in found["tried"])):
        raise NothingToDraw("this figure needs a [design] whose method gave a β")
    caption = f"β by {wording.label(found['method'])} at each {found['vary']} that was tried."
    if any(trial["beta"] is None for trial in found["tried"]):
        caption += " The line stops where there was no β."
    return Plot(partial(_draw_design, found), caption, (style.WIDTH, 3.4))


def _draw_design(found: Data, ax: Axes) -> None:
    x, y = np.array([[trial["value"], trial["beta"]] for trial in found["tried"]], dtype=float).T
    colour, marker = marks([found["method"]])[found["method"]]
    (line,) = ax.plot(x, y, color=colour, marker=marker, markersize=4, linewidth=1.2)
    target = ax.axhline(found["target_beta"], color=style.RED, linestyle="--", linewidth=1.1)
    legend = [
        (line, wording.label(found["method"])),
        (target, f"target {found['target_beta']:.3g}"),
    ]
    if found["value"] is not None:
        ax.axvline(found["value"], color=style.GREY, linestyle=":", linewidth=1)
        (ring,) = ax.plot(found["value"], found["beta"], "o", color=style.INK, ms=10, mfc="none")
        legend.append((ring, f"solution {wording.significant(found['value'])}"))
    spare = 0.04 * (x[-1] - x[0])
    ax.set(xlabel=_axis_title(found), ylabel=_BETA, xlim=(x[0] - spare, x[-1] + spare))
    ax.grid(color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend)


def _axis_title(varied: Data) -> str:
    return style.literal(varied["vary"], 40) + (f" ({varied['unit']})" if varied["unit"] else "")
