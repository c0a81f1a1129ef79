"""A section's water: its lines, its ponds and its flow net."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.soil.figures.scene import SectionData, as_points, extent_of

_POND = "#D5EBF8"
_MARK: Any = {"marker": 7, "markersize": 6, "color": style.BLUE, "zorder": 3.2}  # 7 points down
_OTHER_LINES = ((style.BLUE, (1, 1.5)), (style.PURPLE, (6, 1.5, 1, 1.5)), (style.GREEN, (3, 1.5)))


def top_of_water(scene: SectionData) -> float:
    lines = [scene["water"], *(own["points"] for own in scene.get("water_lines", ()))]
    levels = [head["level"] for head in scene.get("heads", ())]
    return max([*levels, *(y for line in lines for _, y in as_points(line))], default=-np.inf)


def draw_water(ax: Axes, scene: SectionData) -> style.Legend:
    table, legend, ponded = as_points(scene["water"]), style.Legend(), False
    if len(table):
        (line,) = ax.plot(*table.T, color=style.BLUE, linewidth=1.1, dashes=(5, 2), zorder=3.2)
        at = table[0, 0] + 0.05 * np.ptp(table[:, 0])
        ax.plot(at, np.interp(at, *table.T), **_MARK)
        legend, ponded = [(line, "water table")], _pond(ax, scene, table)
    for head in scene.get("heads", ()):
        ponded |= _pond(ax, scene, np.array([[x, head["level"]] for x in head["between"]]))
        x = np.clip(head["between"], *as_points(scene["ground"])[[0, -1], 0])
        ground = np.interp(x, *as_points(scene["ground"]).T)
        ax.plot(
            x.mean() + 0.4 * (x[ground.argmin()] - x[ground.argmin() - 1]), head["level"], **_MARK
        )
    legend += [(Patch(facecolor=_POND), "ponded water")] * ponded
    legend += _segments(ax, scene.get("free_surface"), "free surface", color=style.BLUE, lw=1.2)
    for own, (colour, dashes) in zip(scene.get("water_lines", ()), cycle(_OTHER_LINES)):
        (line,) = ax.plot(
            *as_points(own["points"]).T, color=colour, lw=1.1, dashes=dashes, zorder=3.2
        )
        legend.append((line, style.literal(own["name"], 26)))
    if scene.get("grid"):
        (dots,) = ax.plot(*as_points(scene["grid"]).T, ".", color=style.BLUE, ms=1.5, zorder=2.5)
        legend.append((dots, "pore pressure grid"))
    return legend


def draw_flow_net(ax: Axes, scene: SectionData) -> style.Legend:
    legend = _segments(ax, scene["equipotentials"], "equal head", color=style.RED, lw=0.7)
    legend += _segments(ax, scene["flow_lines"], "flow line", color=style.INK, lw=0.7)
    if scene["exit_point"] is not None:
        (ring,) = ax.plot(*scene["exit_point"], "o", color=style.BLUE, mfc="white", ms=5, zorder=4)
        legend.append((ring, "top of the seepage face"))
    return legend


def _segments(ax: Axes, segments: Any, label: str, **look: Any) -> style.Legend:
    if segments is None or not len(segments):
        return []
    ax.add_collection(
        LineCollection(list(np.array(segments)), zorder=3.1, capstyle="round", **look)
    )
    return [(Line2D([], [], **look), label)]


def _pond(ax: Axes, scene: SectionData, water: Array) -> bool:
    """Whether there is any under that line."""
    # The ground's own points, and not their x alone, keep a vertical face vertical.
    ground = as_points(scene["ground"])
    bends = water[~np.isin(water[:, 0], ground[:, 0]), 0].clip(*ground[[0, -1], 0])
    x, floor = np.append(ground[:, 0], bends), np.append(ground[:, 1], np.interp(bends, *ground.T))
    order = np.argsort(x, kind="stable")
    order = order[(x[order] >= water[0, 0]) & (x[order] <= water[-1, 0])]
    x, floor, level = x[order], floor[order], np.interp(x[order], *water.T)
    if ponded := bool((level - floor).max(initial=0) > 1e-5 * extent_of(scene)):
        ax.fill_between(x, floor, level, level > floor, True, facecolor=_POND)
    return ponded
