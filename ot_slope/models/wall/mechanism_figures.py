"""Each check's mechanism, on the section to scale. The retained side is on the left."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ot_slope import style

Data = dict[str, Any]

_ACROSS, _DEEPEST = 1.05, 1.1  # of the wall's length
_MOVING: Any = {"color": style.RED, "linewidth": 1.8, "zorder": 5}
_ARROW: Any = {"arrowstyle": "-|>", "color": style.RED, "linewidth": 1.5}


def _drawn(mechanism: Callable[[Axes, Data], style.Legend], ax: Axes, data: Data) -> None:
    length, level, top = data["length"], data["level"], 0.0
    side = _ACROSS * length
    for layer, colour in zip(data["layers"], cycle(style.EARTH)):
        foot = top + layer["thickness"]
        ax.fill_between([-side, 0], top, foot, color=colour, linewidth=0)
        ax.fill_between([0, side], max(top, level), max(foot, level), color=colour, linewidth=0)
        if top < length:
            name, middle = style.literal(layer["name"], 16), (top + min(foot, length)) / 2
            ax.text(-0.98 * side, middle, name, va="center", size=8.5, zorder=6)
        top = foot
    ax.plot([-side, 0, 0, side], [0, 0, level, level], color=style.INK, linewidth=1)
    ax.plot([0, 0], [0, length], color=style.INK, linewidth=3, solid_capstyle="butt", zorder=4)
    legend: style.Legend = []
    if data["struts"]:
        depths = [strut["depth"] for strut in data["struts"]]
        legend.append((ax.hlines(depths, 0, side, color=style.ORANGE, linewidth=3), "strut"))
    if (water := data["water"]) is not None and water < _DEEPEST * length:
        tables = ax.hlines([water, max(water, level)], [-side, 0], [0, side], color=style.BLUE)
        legend.append((tables, "water table"))
    legend += mechanism(ax, data)
    ax.set(xlim=(-side, side), ylim=(_DEEPEST * length, -0.04 * length), aspect="equal")
    ax.set(xlabel="From the wall (m)", ylabel="Depth (m)")
    style.legend_below(ax, legend)


def _pivot(ax: Axes, data: Data) -> None:
    ax.plot(0, data["centre"], "o", color=style.RED, markersize=8, mec="white", zorder=6)


def _embedment(ax: Axes, data: Data) -> style.Legend:
    length, legend = data["length"], []
    scale = 0.6 * length / max(np.abs([data["passive"], data["active"]]).max(), 1e-9)
    for key, colour in (("passive", style.GREEN), ("active", style.PURPLE)):
        look: Any = {"facecolor": (colour, 0.4), "edgecolor": colour, "zorder": 3}
        area = ax.fill_betweenx(data["depths"], scale * np.array(data[key]), **look)
        legend.append((area, f"{key}, up to {np.abs(data[key]).max():,.0f} kPa"))
    ends = np.array([0, length])
    turned = (0.12 if data["toe_out"] else -0.12) * (ends - data["centre"])
    _pivot(ax, data)
    return [*legend, (ax.plot(turned, ends, dashes=(4, 2), **_MOVING)[0], "the wall as it fails")]


def _heave(ax: Axes, data: Data) -> style.Legend:
    centre, level = data["centre"], data["level"]
    radius = data["length"] - centre
    angles = np.linspace(-np.pi / 2, np.arccos((level - centre) / radius), 80)
    x, depth = radius * np.sin(angles), centre + radius * np.cos(angles)
    (arc,) = ax.plot(x, depth, **_MOVING)
    block = ax.fill_between([-radius, 0], 0, level, facecolor=(style.RED, 0.2), linewidth=0)
    ax.annotate("", (x[-1] / 2, level - 0.2 * radius), (x[-1] / 2, level), arrowprops=_ARROW)
    _pivot(ax, data)
    return [(arc, "slip circle"), (block, "the weight that drives it")]


def _piping(ax: Axes, data: Data) -> style.Legend:
    level, length = data["level"], data["length"]
    width = (length - level) / 2
    prism = ax.fill_between([0, width], level, length, facecolor=(style.RED, 0.3), linewidth=0)
    turn, reach = np.linspace(-np.pi / 2, np.pi / 2, 30), min(width / 2, 0.08 * length)
    x = [-reach, *reach * np.sin(turn), reach]
    depth = [min(data["water"], length), *length + reach * np.cos(turn), level]
    ax.annotate("", (reach, level - 0.05 * length), (reach, level), arrowprops=_ARROW)
    return [(prism, "Terzaghi's prism"), (ax.plot(x, depth, **_MOVING)[0], "seepage")]


MECHANISMS = {
    name: style.ModelFigure(partial(_drawn, draw), lambda data: 4.3)
    for name, draw in {"embedment": _embedment, "heave": _heave, "piping": _piping}.items()
}
