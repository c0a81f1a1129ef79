"""Standard normal space of the two most important variables: why the methods differ."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.report.figures.subject import Plot, Subject, marks, needed
from ot_slope.study.standard_space import StandardSpace

_FAILING = (style.RED, 0.1)


def standard_space(subject: Subject) -> Plot:
    needs = "two random variables, a method that ranks them, and cheap evaluations"
    space = needed(subject.data.standard_space, needs)
    caption = (
        f"The limit state surface for {subject.limit_state} in standard normal space, where "
        "distance counts standard deviations from the medians."
    )
    if not _changes_sign(space.margin):
        caption += " The surface lies outside this view."
    if space.linearised is not None:
        caption += (
            " FOSM's line is where the safety margin, linearised at the mean values, is zero; "
            "inputs that are not normal bend it."
        )
    if len(space.design_points):
        caption += (
            " FORM's design point is the surface's nearest to the origin, on the dotted circle."
        )
    if space.others:
        held = "design values" if len(space.design_points) else "medians"
        caption += (
            f" The lines hold the other variables at their {held}, while points are projected, "
            "so samples may fail on either side."
        )
    labels = [style.literal(subject.label(name), 34) for name in space.variables]
    return Plot(partial(_draw, space, labels), caption, (style.WIDTH, 5.2))


def _changes_sign(margin: Array) -> bool:
    return bool((margin < 0).any() and (margin > 0).any())


def _draw(space: StandardSpace, labels: list[str], ax: Axes) -> None:
    reach = space.reach
    ax.axhline(0, color=style.PALE, linewidth=0.8, zorder=0)
    ax.axvline(0, color=style.PALE, linewidth=0.8, zorder=0)
    legend = _contours(ax, space) + _points(ax, space)
    first, second = labels
    second += ", uncorrelated part" if space.correlated else ""
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel=f"{first} (standard deviations)", ylabel=f"{second} (standard deviations)")
    style.legend_below(ax, legend, 2)


def _contours(ax: Axes, space: StandardSpace) -> list[tuple[Any, str]]:
    margin, ticks = space.margin, np.linspace(-space.reach, space.reach, len(space.margin))
    legend: list[tuple[Any, str]] = []
    if np.isnan(margin).any():
        ax.contourf(ticks, ticks, np.isnan(margin) * 1.0, [0.5, 1.5], colors=[style.PALE])
        legend.append((Patch(facecolor=style.PALE), "no safety margin"))
    if (margin < 0).any():
        ax.contourf(ticks, ticks, margin, [2 * np.nanmin(margin), 0], colors=[_FAILING])
    lines: Any = (
        (margin, "limit state surface", style.RED, "-"),
        (space.linearised, "FOSM's line", marks([])["fosm"][0], "--"),
    )
    for values, label, colour, dashes in lines:
        if values is not None and _changes_sign(values):
            ax.contour(ticks, ticks, values, [0], colors=colour, linestyles=dashes, linewidths=1.8)
            legend.append((Line2D([], [], color=colour, linestyle=dashes), label))
    return legend


def _points(ax: Axes, space: StandardSpace) -> list[tuple[Any, str]]:
    looks, legend = marks([]), []

    def scatter(points: Array | None, label: str, colour: str, marker: str, size: float) -> None:
        if points is not None and len(points):
            x, y = np.transpose(points)
            edge: Any = {} if marker in ".x" else {"markeredgecolor": "white", "zorder": 4}
            (drawn,) = ax.plot(x, y, ls="", color=colour, marker=marker, markersize=size, **edge)
            legend.append((drawn, label))

    if space.samples is not None and space.failed is not None:
        scatter(space.samples[~space.failed], "safe samples", "#9AA5B1", ".", 2.5)
        scatter(space.samples[space.failed], "failing samples", style.RED, "x", 3)
    scatter(space.points, "PEM's points", *looks["pem"], 7)
    scatter(space.design_points, "FORM's design point", *looks["form"], 10)
    for x, y in space.design_points[:1]:
        colour = looks["form"][0]
        ax.plot([0, x], [0, y], color=colour, linewidth=1.4, zorder=3)
        ax.add_patch(Circle((0, 0), np.hypot(x, y), fill=False, color=colour, ls=":", lw=0.9))
    return legend
