"""A sampled Pf against the number of samples."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullLocator

from ot_slope import style
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, marks, needed
from ot_slope.study.figure_data import Convergence

_FROM_SAMPLES = 100  # before which the band fills the whole axis
_RARE = 1e-3  # below it, only a logarithmic axis shows both the band and the estimate


def running_estimate(subject: Subject) -> Plot:
    history = needed(subject.data.convergence, "a Monte Carlo or Latin hypercube run")
    own = history.method
    others = {m: r.pf for m, r in subject.state.methods.items() if r.pf and m != own}
    caption = (
        f"{wording.label(own)}'s Pf of {subject.limit_state} as samples accumulate, with its 95 % "
        "interval. A method whose line lies outside the band differs by more than sampling error."
    )
    height = 3.5 + 0.2 * (len(others) // 4)
    return Plot(partial(_draw, history, others), caption, (style.WIDTH, height))


def _draw(history: Convergence, others: dict[str, float], ax: Axes) -> None:
    shown = history.samples >= min(_FROM_SAMPLES, history.samples[-1] / 10)
    samples, pf = history.samples[shown], history.pf[shown]
    low, high = np.array(history.intervals)[shown].T
    logarithmic = pf[-1] < _RARE
    band = ax.fill_between(samples, low, high, color=style.GREY, alpha=0.3, linewidth=0)
    (line,) = ax.plot(samples, np.where(logarithmic & (pf == 0), np.nan, pf), color=style.INK)
    legend: list[tuple[Any, str]] = [((band, line), wording.label(history.method))]
    looks = marks(list(others))
    for method, other in others.items():
        colour, marker = looks[method]
        (level,) = ax.plot(
            samples[[0, -1]], [other] * 2, color=colour, marker=marker, ms=4, ls="--", lw=1
        )
        legend.append((level, wording.label(method)))
    ax.set(xscale="log", xlabel="Number of samples", ylabel="Probability of failure Pf (–)")
    _plain_ticks(ax.xaxis, "{x:,.0f}" if samples[-1] < 1e7 else "{x:.0e}")
    if logarithmic:
        lowest = min([pf[-1] or high[-1], *others.values()])
        ax.set(yscale="log", ylim=(max(lowest / 10, high[-1] * 1e-6), 1.5 * high.max()))
        _plain_ticks(ax.yaxis, "{x:.0e}")
    ax.grid(color=style.PALE, linewidth=0.6)
    style.legend_below(ax, legend, 4)


def _plain_ticks(axis: Axis, pattern: str) -> None:
    """Label a logarithmic axis as the tables write numbers; powers and minor ticks are slow."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 50 * low else (1,)))
    axis.set_major_formatter(pattern)
    axis.set_minor_locator(NullLocator())
