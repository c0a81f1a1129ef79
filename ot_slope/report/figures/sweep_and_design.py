"""β and Pf against the input that a sweep or a design moves."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.methods.result import UPDATED, MethodResult, beta_range
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, marks, needed
from ot_slope.study.result import DesignResult, InputLabel

_BETA = "Reliability index β (–)"
_MAX_MARKED = 25  # values; more markers would hide the lines
_DECADES = 15  # that a logarithmic axis spans at most

# For each method, a row for each value: the value, β or Pf, and the ends of its interval.
Curves = dict[str, Any]


def _estimate(result: MethodResult | None, of_pf: bool) -> list[float | None]:
    """With the ends of its interval."""
    if not result or (estimate := (result.pf or None) if of_pf else result.beta) is None:
        return [None] * 3
    if not result.pf_interval:
        return [estimate, None, None]
    return [estimate, *(result.pf_interval if of_pf else beta_range(result))]


def _sweep(subject: Subject, of_pf: bool) -> Plot:
    result = subject.output.result
    swept = needed(result.swept, "a [sweep]")
    name = subject.among("limit state", result.along_sweep)
    points = sorted(result.along_sweep[name], key=lambda point: point[0])
    curves: Curves = {}
    found = [(value, state.estimates | {UPDATED: state.updated}) for value, state in points]
    for method in [*dict.fromkeys(m for _, state in points for m in state.every_result), UPDATED]:
        rows = np.array([[v, *_estimate(own.get(method), of_pf)] for v, own in found], float)
        if np.isfinite(rows[:, 1]).any():
            curves[method] = rows
    needed(curves, "a method that gave a result")
    what = "probability of failure" if of_pf else "reliability index"
    varied = result.label(swept.vary)
    caption = f"The {what} of {name} against {varied.text}."
    if any(np.isfinite(rows[:, 2]).any() for rows in curves.values()):
        caption += " Bars are 95 % sampling intervals."
    if any(np.isnan(rows[:, 1]).any() for rows in curves.values()):
        caption += " A line stops where its method has no result, as when no sample failed."
    height = 3.2 + style.legend_height([wording.label(method) for method in curves], 4)
    draw = partial(_draw_sweep, curves, axis_title(varied), of_pf)
    return Plot(draw, caption, (style.WIDTH, height))


sweep_beta, sweep_pf = partial(_sweep, of_pf=False), partial(_sweep, of_pf=True)


def _draw_sweep(curves: Curves, title: str, logarithmic: bool, ax: Axes) -> None:
    looks, legend = marks(list(curves)), []
    for method, rows in curves.items():
        (colour, marker), (x, y, low, high) = looks[method], rows.T
        every = 1 + len(x) // _MAX_MARKED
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
    needs = "a [design] whose method gave a β"
    found = needed(subject.output.result.design, needs)
    reached = [trial.beta if found.method else trial.factor_of_safety for trial in found.tried]
    needed([each for each in reached if each is not None], needs)
    what = f"β by {wording.label(found.method)}" if found.method else "The factor of safety"
    varied = subject.output.label(found.vary)
    caption = f"{what} at each value of {varied.text} that was tried."
    if None in reached:
        caption += f" The line stops where there was {'no β' if found.method else 'none'}."
    return Plot(partial(_draw_design, found, reached, axis_title(varied)), caption)


def _draw_design(found: DesignResult, reached: list[float | None], title: str, ax: Axes) -> None:
    x, y = np.array([[trial.value for trial in found.tried], reached], dtype=float)
    colour, marker = marks([found.method])[found.method] if found.method else (style.BLUE, "o")
    (line,) = ax.plot(x, y, color=colour, marker=marker, markersize=4, linewidth=1.2)
    aim = found.target_fs or found.target_beta or 0.0
    target = ax.axhline(aim, color=style.RED, linestyle="--", linewidth=1.1)
    label = wording.label(found.method) if found.method else "at the mean values"
    legend = [(line, label), (target, f"target {'β ' * bool(found.method)}{aim:.3g}")]
    if found.value is not None:
        ax.axvline(found.value, color=style.GREY, linestyle=":", linewidth=1)
        at = aim if found.beta is None else found.beta
        (ring,) = ax.plot(found.value, at, "o", color=style.INK, ms=10, mfc="none")
        legend.append((ring, f"solution {wording.significant(found.value)}"))
    spare = 0.04 * (x[-1] - x[0])
    ylabel = _BETA if found.method else "Factor of safety (–)"
    ax.set(xlabel=title, ylabel=ylabel, xlim=(x[0] - spare, x[-1] + spare))
    ax.grid(color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend)


def axis_title(varied: InputLabel) -> str:
    return wording.heading(style.literal(varied.text, 40), varied.unit)
