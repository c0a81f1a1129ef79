"""Importance factors by method: the largest four and the rest, after Iseki and others."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, needed

_NAMED = 4
_MIN_LABELLED = 7  # per cent: a narrower segment has no room for its figure


def stacked_bars(subject: Subject) -> Plot:
    shares = needed(subject.state.importance, "a method that gave importance factors")
    names = {name: subject.label(name) for name in subject.state.ranked_variables}
    caption = (
        f"Importance factors for {subject.limit_state}: each input's share in causing failure. "
        "FOSM and PEM, and sampling that saw few failures, give its share of the variance instead."
    )
    height = 1.3 + 0.32 * len(shares) + 0.1 * min(len(names), _NAMED + 1)
    return Plot(partial(_draw, shares, names), caption, (style.WIDTH, height))


def _draw(shares: dict[str, dict[str, float]], labels: dict[str, str], ax: Axes) -> None:
    names = list(labels)
    colours = dict(zip(sorted(names[:_NAMED]), style.SERIES, strict=False))  # whatever their rank
    segments = [([name], style.literal(labels[name], 34), colours[name]) for name in names[:_NAMED]]
    if rest := names[_NAMED:]:
        label = f"the rest ({len(rest)})" if rest[1:] else style.literal(labels[rest[0]], 34)
        segments.append((rest, label, style.PALE))
    rows, left, legend = np.arange(len(shares)), np.zeros(len(shares)), []
    for members, label, colour in segments:
        width = np.array([100 * sum(by.get(name, 0) for name in members) for by in shares.values()])
        bars = ax.barh(rows, width, 0.72, left, color=colour, edgecolor="white", linewidth=0.8)
        figures = [f"{share:.0f}" if share >= _MIN_LABELLED else "" for share in width]
        ink = "white" if colour in (style.BLUE, style.GREEN) else style.INK
        ax.bar_label(bars, figures, label_type="center", color=ink, fontsize=9)
        left = left + width
        legend.append((bars, label))
    ax.set_yticks(rows, [wording.label(method) for method in shares])
    ax.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5), xlabel="Importance factor (%)")
    ax.tick_params(axis="y", length=0)
    style.legend_below(ax, legend)
