"""The fragility curves."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.report.figures.subject import Plot, Subject, needed
from ot_slope.report.figures.sweep_and_design import axis_title
from ot_slope.study.result import FragilityResult

_DECADES = 10  # that the axis spans at most


def curves(subject: Subject) -> Plot:
    found = needed(subject.output.result.fragility, "a [fragility]")
    drawable = {
        name: curve
        for name, curve in found.limit_states.items()
        if any([*curve.pf, *(curve.pf_before or ())])
    }
    names = sorted(
        needed(drawable, "a value with a Pf"), key=lambda n: -(drawable[n].total.pf or 0)
    )
    varied = subject.output.label(found.vary)
    caption = f"The probability of failure with {varied.text} held at each value."
    if len(names) > len(style.SERIES):
        names = names[: len(style.SERIES)]
        caption += f" These are the {len(names)} limit states with the highest total."
    if any(drawable[name].pf_before for name in names):
        caption += " Dashed lines are those before the observations."
    if not all(pf for name in names for pf in drawable[name].pf):
        caption += " A line stops where no sample failed, or there is no result."
    height = 3.2 + style.legend_height([style.literal(name, 30) for name in names])
    return Plot(partial(_draw, found, names, axis_title(varied)), caption, (style.WIDTH, height))


def _draw(found: FragilityResult, names: list[str], title: str, ax: Axes) -> None:
    legend = []
    for name, colour in zip(names, style.SERIES, strict=False):
        curve, label = found.limit_states[name], style.literal(name, 30)
        for own, dashes, when in (curve.pf, "-", ""), (curve.pf_before, "--", ", before"):
            if own:
                y = np.array([pf or None for pf in own], float)
                (line,) = ax.plot(found.values, y, dashes, color=colour, marker="o", ms=4, lw=1.2)
                line.set_markerfacecolor("white" if when else colour)
                legend.append((line, label + when))
    pf = np.array([line.get_ydata() for line, _ in legend])
    ax.set(xlabel=title, ylabel="Conditional Pf (–)", yscale="log")
    top = np.ceil(np.log10(np.nanmax(pf)))  # whole decades, so that both ends have a number
    foot = np.clip(np.floor(np.log10(np.nanmin(pf))), top - _DECADES, top - 1)
    ax.set_ylim(10**foot / 1.3, 1.3 * 10**top)
    ax.yaxis.set_major_formatter("{x:.0e}")
    ax.tick_params(axis="y", which="minor", left=False, labelleft=False)
    ax.grid(color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend)
