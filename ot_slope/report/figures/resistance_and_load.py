"""The histograms of resistance R and load S."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, Subject, needed
from ot_slope.study.resistance_and_load import Sides
from ot_slope.study.result import governing_first

_BINS = 60
_TAIL = 0.002  # of the samples, left off each end of the axis


def histograms(
    subject: Subject, sides_of: Callable[[str], Sides], usual: Callable[[str], Sides]
) -> Plot:
    """`sides_of` samples a limit state, by name. The axis has room for twice the scatter of its
    `usual` samples, so that it stays still as the inputs move."""
    name, found = subject.limit_state, subject.case_result
    if members := subject.state.members:  # a system has no R and S of its own
        name = next(own for own in governing_first(found.limit_states) if own in members)
    needed(found.variables, "a random variable")
    sides = sides_of(name)
    count = needed(len(sides.resistance), "samples whose outcome R and S decide")
    what, samples = "Safety margin", {"safety margin": sides.resistance, "limit": np.zeros(1)}
    if sides.load is not None:
        what = "Resistance and load"
        samples = {"resistance R": sides.resistance, "load S": sides.load}
    caption = f"{what} of {name}, in {count + sides.left_out:,} samples"
    caption += " before the observations." if found.updated else "."
    if sides.on_one_surface:
        caption += " They are on that one surface, and say nothing of the others."
    ends = {label: _ends(values) for label, values in samples.items()}
    if not any(_is_narrow(own, ends.values()) for own in ends.values()):
        caption += " A sample fails where its own R is below its own S, so the overlap is not Pf."
    if sides.left_out:
        caption += f" Left out: {sides.left_out:,} ({', '.join(sides.causes)})."
    axis = wording.heading(what, found.limit_states[name].unit)
    before = usual(name)
    room = [_ends(own) for own in (before.resistance, before.load) if own is not None and len(own)]
    room = [own + np.ptp(own) * np.array([-0.5, 0.5]) for own in room]
    return Plot(partial(_draw, samples, axis, np.ravel(room)), caption)


def _ends(values: Array) -> Array:
    """Without the tails, which a ratio can stretch far."""
    low, first, third, high = np.quantile(values, [_TAIL, 0.25, 0.75, 1 - _TAIL])
    reach = 4 * (third - first) or np.inf
    return np.array([max(low, first - reach), min(high, third + reach)])


def _is_narrow(ends: Array, among: Iterable[Array]) -> bool:
    return bool(np.ptp(ends) <= max(1e-3 * np.ptp(list(among)), 1e-9 * abs(ends[1])))


def _draw(samples: dict[str, Array], axis: str, room: Array, ax: Axes) -> None:
    ends = [_ends(values) for values in samples.values()]
    legend: style.Legend = []
    for (label, values), (low, high), colour in zip(
        samples.items(), ends, (style.BLUE, style.RED), strict=True
    ):
        if _is_narrow(np.array([low, high]), ends):
            legend.append((ax.axvline(low, color=colour), label))
            continue
        counts, edges = np.histogram(values, _BINS, (low, high))
        density = counts / len(values) / np.diff(edges)
        legend.append((ax.stairs(density, edges, fill=True, color=colour, alpha=0.5), label))
    ax.update_datalim([(x, 0) for x in room])
    ax.autoscale_view()
    ax.set_xlabel(axis)
    ax.set_ylabel("Probability density")
    style.legend_below(ax, legend)
