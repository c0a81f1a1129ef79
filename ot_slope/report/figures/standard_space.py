"""The plane of the two most important variables: the picture of why the methods differ."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch

from ot_slope import style
from ot_slope.report.figures.subject import Plot, Subject, marks
from ot_slope.report.records import Data

_FAILING = (style.RED, 0.1)


def standard_space(subject: Subject) -> Plot:
    plane = subject.exhibit(
        "plane", "two random variables, a method that ranks them, and cheap evaluations"
    )
    caption = (
        f"The failure boundary of {subject.limit_state} in standard space, where distance counts "
        "standard deviations from the medians."
    )
    margin = np.array(plane["margin"], dtype=float)
    if not ((margin < 0).any() and (margin > 0).any()):
        caption += " The boundary lies outside this view."
    if "linearised" in plane:
        caption += (
            " FOSM's line is where the margin would vanish if it kept its slope at the means; "
            "inputs that are not normal bend it."
        )
    if plane["design_points"]:
        caption += " FORM finds the boundary's nearest point."
    if plane["others"]:
        held = "design values" if plane["design_points"] else "medians"
        caption += (
            f" The lines hold the other variables at their {held}, while points are projected, "
            "so samples may fail on either side."
        )
    return Plot(partial(_draw, plane), caption, (style.WIDTH, 5.2))


def _draw(plane: Data, ax: Axes) -> None:
    reach = plane["reach"]
    ax.axhline(0, color=style.PALE, linewidth=0.8, zorder=0)
    ax.axvline(0, color=style.PALE, linewidth=0.8, zorder=0)
    legend = _boundaries(ax, plane) + _points(ax, plane)
    first, second = (style.literal(name) for name in plane["variables"])
    second += ", uncorrelated part" if plane["correlated"] else ""
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set(xlabel=f"{first} (standard deviations)", ylabel=f"{second} (standard deviations)")
    style.legend_below(ax, legend, 2)


def _boundaries(ax: Axes, plane: Data) -> list[tuple[Any, str]]:
    margin = np.array(plane["margin"], dtype=float)
    ticks = np.linspace(-plane["reach"], plane["reach"], len(margin))
    legend: list[tuple[Any, str]] = []
    if np.isnan(margin).any():
        ax.contourf(ticks, ticks, np.isnan(margin) * 1.0, [0.5, 1.5], colors=[style.PALE])
        legend.append((Patch(facecolor=style.PALE), "no margin"))
    if (margin < 0).any():
        ax.contourf(ticks, ticks, margin, [2 * np.nanmin(margin), 0], colors=[_FAILING])
    lines: Any = (
        ("margin", "failure boundary", style.RED, "-"),
        ("linearised", "FOSM's line", marks([])["fosm"][0], "--"),
    )
    for key, label, colour, dashes in lines:
        values = np.array(plane.get(key, []), dtype=float)
        if (values < 0).any() and (values > 0).any():
            ax.contour(ticks, ticks, values, [0], colors=colour, linestyles=dashes, linewidths=1.8)
            legend.append((Line2D([], [], color=colour, linestyle=dashes), label))
    return legend


def _points(ax: Axes, plane: Data) -> list[tuple[Any, str]]:
    looks, legend = marks([]), []

    def scatter(points: Any, label: str, colour: str, marker: str, size: float) -> None:
        if len(points):
            x, y = np.transpose(points)
            edge: Any = {} if marker in ".x" else {"markeredgecolor": "white", "zorder": 4}
            (drawn,) = ax.plot(x, y, ls="", color=colour, marker=marker, markersize=size, **edge)
            legend.append((drawn, label))

    if "samples" in plane:
        samples, failed = np.array(plane["samples"]), np.array(plane["failed"])
        scatter(samples[~failed], "safe samples", "#9AA5B1", ".", 2.5)
        scatter(samples[failed], "failing samples", style.RED, "x", 3)
    scatter(plane.get("points", []), "PEM's points", *looks["pem"], 7)
    scatter(plane["design_points"], "FORM's design point", *looks["form"], 10)
    for x, y in plane["design_points"][:1]:
        colour = looks["form"][0]
        ax.plot([0, x], [0, y], color=colour, linewidth=1.4, zorder=3)
        ax.add_patch(Circle((0, 0), np.hypot(x, y), fill=False, color=colour, ls=":", lw=0.9))
    return legend
