"""β by method, with sampling intervals."""

import math
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ot_slope import style
from ot_slope.methods.result import WHOLE_SLOPE, MethodResult, beta_range, index_of
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, marks, needed
from ot_slope.study.result import LimitStateResult, LimitStates, governing_first

T = TypeVar("T", bound=MethodResult)
# A bar at the bound, and an arrow towards the values that it allows.
_BOUND = np.array([(0, -0.3), (0, 0.3), (0, 0), (1, 0), (0.7, 0.22), (1, 0), (0.7, -0.22), (1, 0)])
_STROKES = [Path.MOVETO, Path.LINETO] * 4


def by_method(subject: Subject) -> Plot:
    """Every limit state of one case, the governing one first."""
    states = governing_first(subject.case_result.limit_states)
    return _plot(states, "The reliability index by each method.")


def by_case(subject: Subject) -> Plot:
    """One limit state through all of the cases."""
    name, cases = subject.limit_state, subject.output.result.across_cases
    states = {case or wording.BASE_CASE: _over_means(state) for case, state in cases[name]}
    caption = f"The reliability index of {name} in each case."
    if any(state.answer.uncertain_means for state in states.values()):
        caption += " Where means are uncertain, it is that of the mean Pf."
    return _plot(states, caption)


def _over_means(state: LimitStateResult) -> LimitStateResult:
    def averaged(result: T) -> T:
        if not ((own := result.uncertain_means) and own.pf_mean and own.pf_mean < 1):
            return result
        return replace(result, beta=index_of(own.pf_mean), pf=own.pf_mean, pf_interval=None)

    methods = {name: averaged(result) for name, result in state.methods.items()}
    return replace(
        state, methods=methods, whole_slope=state.whole_slope and averaged(state.whole_slope)
    )


def methods_with_pf(states: LimitStates) -> list[str]:
    listed = dict.fromkeys(method for state in states.values() for method in state.every_result)
    methods = [m for m in listed if any(m in state.estimates for state in states.values())]
    return needed(methods, "a method that gave a result")


def _plot(states: LimitStates, caption: str) -> Plot:
    methods = methods_with_pf(states)
    sampled = [r for state in states.values() for r in state.estimates.values() if r.pf_interval]
    if any(result.beta is not None for result in sampled):
        caption += " Bars are 95 % sampling intervals."
    if any(result.beta is None for result in sampled):
        caption += " An arrow starts at a 95 % bound, where no sample failed or all did."
    if WHOLE_SLOPE in methods:
        caption += " The whole slope's is the one to quote."
    if len(states) == 1:
        height = 1.0 + 0.32 * len(methods)
        (state,) = states.values()
        return Plot(partial(_rows_of_methods, state.estimates), caption, (style.WIDTH, height))
    height = 1.4 + len(states) * max(0.24, 0.09 * len(methods))
    return Plot(partial(rows_of_limit_states, states, methods), caption, (style.WIDTH, height))


def _rows_of_methods(results: dict[str, MethodResult], ax: Axes) -> None:
    looks = marks(list(results))
    for row, (method, result) in enumerate(results.items()):
        beta = _mark(ax, result, row, *looks[method])
        text = wording.beta_of(result)
        ax.annotate(text, (beta, row), (0, 6), textcoords="offset points", ha="center", size=8.5)
    _frame(ax, [wording.label(method) for method in results])
    ax.set_ylim(len(results) - 0.6, -0.8)


def rows_of_limit_states(states: LimitStates, methods: list[str], *panels: Axes) -> None:
    """β goes on the first of the panels, which share their rows, and the legend in the middle."""
    looks, ax = marks(methods), panels[0]
    for row, state in enumerate(states.values()):
        for panel in panels if row % 2 == 0 else ():
            panel.axhspan(row - 0.5, row + 0.5, color=style.PALE, alpha=0.35, linewidth=0)
        for method in filter(state.estimates.get, methods):
            _mark(ax, state.estimates[method], row + offset_of(method, methods), *looks[method])
    _frame(ax, [style.literal(name, 22) for name in states])
    handles = [Line2D([], [], color=looks[m][0], marker=looks[m][1], linestyle="") for m in methods]
    legend = list(zip(handles, map(wording.label, methods), strict=True))
    style.legend_below(panels[len(panels) // 2], legend, 4)


def offset_of(method: str, methods: list[str]) -> float:
    """From the middle of a row, so that the methods' marks do not hide one another."""
    return 0.8 * ((methods.index(method) + 0.5) / len(methods) - 0.5)


def _mark(ax: Axes, result: MethodResult, y: float, colour: str, marker: str) -> float:
    low, high = beta_range(result)
    if result.beta is None:
        bound, side = (low, 1) if math.isfinite(low) else (high, -1)
        arrow = Path(_BOUND * [side, 1], _STROKES)
        ax.plot(bound, y, marker=arrow, color=colour, markersize=24, fillstyle="none", mew=1.2)
        return bound
    if result.pf_interval and math.isfinite(high - low):
        ax.plot([low, high], [y, y], color=colour, marker="|", markersize=7, linewidth=1.2)
    ax.plot(result.beta, y, marker=marker, color=colour, markersize=5)
    return result.beta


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
