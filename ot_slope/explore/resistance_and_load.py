"""The histograms of resistance R and load S, which a result does not keep."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.explore.source import Run
from ot_slope.probability.limit_state import Searching
from ot_slope.report import wording
from ot_slope.report.figures.subject import Plot, needed
from ot_slope.study.result import governing_first

_SAMPLES = 10_000
_COSTLY_BLOCKS = 4
_BINS = 60
_TAIL = 0.002  # of the samples, left off each end of the axis


@np.errstate(all="ignore")
def histograms(run: Run, name: str) -> Plot:
    """Of the same standard normal points at every change, so that only the change shows."""
    found = run.found.limit_states
    if members := needed(
        found.get(name), "a limit state"
    ).members:  # a system has no R and S of its own
        name = next(own for own in governing_first(found) if own in members)
    state = run.limit_states[name]
    needed(state.joint.dimension, "a random variable")
    count = min(_COSTLY_BLOCKS * (state.block_size or _SAMPLES), _SAMPLES)
    response = state.respond(state.joint.to_physical(state.joint.trial_points(count)))
    if response.load is None:
        what, sides = "Safety margin", {"safety margin": response.resistance, "limit": 0.0}
    else:
        what = "Resistance and load"
        sides = {"resistance R": response.resistance, "load S": response.load}
    decided = np.zeros(count, bool)
    for condition in response.met:
        decided |= condition.holds
    needed(not decided.all(), "samples whose outcome R and S decide")
    samples = {label: np.broadcast_to(side, count)[~decided] for label, side in sides.items()}
    caption = f"{what} of {name}, in {count:,} samples"
    caption += " before the observations." if run.base.document.observations else "."
    searched = run.base.whole_slope and name in run.base.whole_slope[1]
    if searched and not isinstance(state.kernel, Searching):
        caption += " They are on that one surface, and say nothing of the others."
    if all(np.ptp(values) for values in samples.values()):
        caption += " A sample fails where its own R is below its own S, so the overlap is not Pf."
    if decided.any():
        causes = ", ".join(condition.label for condition in response.met)
        caption += f" Left out: {decided.sum():,} ({causes})."
    return Plot(partial(_draw, samples, wording.heading(what, state.unit)), caption)


def _draw(samples: dict[str, Array], axis: str, ax: Axes) -> None:
    ends = np.array([np.quantile(values, [_TAIL, 1 - _TAIL]) for values in samples.values()])
    legend: style.Legend = []
    for (label, values), (low, high), colour in zip(
        samples.items(), ends, (style.BLUE, style.RED), strict=True
    ):
        if high - low <= max(1e-3 * np.ptp(ends), 1e-9 * abs(high)):
            legend.append((ax.axvline(low, color=colour), label))
            continue
        counts, edges = np.histogram(values, _BINS, (low, high))
        density = counts / len(values) / np.diff(edges)
        legend.append((ax.stairs(density, edges, fill=True, color=colour, alpha=0.5), label))
    ax.set_xlabel(axis)
    ax.set_ylabel("Probability density")
    style.legend_below(ax, legend)
