"""The section of a plane failure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Polygon

from ot_slope import style
from ot_slope.dual import Array

_WATER: Any = {"facecolor": to_rgba(style.SKY, 0.55), "edgecolor": style.BLUE, "linewidth": 0.8}


def _section(ax: Axes, slope: dict[str, Any]) -> None:
    ground, size = _ground(slope), slope["crest"][1]
    floor = min(ground[:, 1].min(), 0) - 0.15 * size
    rock = [*ground, [ground[-1, 0], floor], [ground[0, 0], floor]]
    ax.add_patch(Polygon(np.array(rock), facecolor=style.EARTH[0], edgecolor="none"))
    (surface,) = ax.plot(*ground.T, color=style.INK, linewidth=1.2)
    dip = np.radians(slope["dip"])
    up_dip = np.array([np.cos(dip), np.sin(dip)])
    end = slope.get("foot", 0.9 * size * up_dip)
    dashes = "-" if "foot" in slope else "--"
    (plane,) = ax.plot([0, end[0]], [0, end[1]], color=style.RED, lw=2, ls=dashes, zorder=3)
    legend: style.Legend = [
        (surface, f"face: {slope['face_dip']:.3g}°, {size:.4g} m high"),
        (plane, f"sliding plane: {slope['dip']:.3g}°"),
    ]
    if "foot" in slope:
        legend += _block(ax, slope) + _water(ax, slope, up_dip) + _anchor(ax, slope, up_dip)
    style.legend_below(ax, legend, 2)
    ax.margins(0, 0.04)
    ax.autoscale_view()
    ax.set_ylim(bottom=floor)
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")


def _ground(slope: dict[str, Any]) -> Array:
    (crest, height), back = slope["crest"], slope.get("foot", [0])[0]
    right = max(crest, back) + (0.35 if back else 0.8) * height
    rise = (right - crest) * np.tan(np.radians(slope["upper_dip"]))
    return np.array([[-0.3 * height, 0], [0, 0], [crest, height], [right, height + rise]])


def _block(ax: Axes, slope: dict[str, Any]) -> style.Legend:
    (x, y), crack = slope["foot"], slope["crack_height"]
    corners = [[0, 0], [x, y], [x, y + crack]] + [slope["crest"]] * (x >= slope["crest"][0])
    block = ax.add_patch(Polygon(np.array(corners), facecolor=style.EARTH[1], edgecolor="none"))
    seismic = f", k {slope['seismic']:.3g}" if slope["seismic"] else ""
    legend: style.Legend = [(block, f"block: {_force(slope['weight'])}{seismic}")]
    if crack:
        (line,) = ax.plot([x, x], [y, y + crack], color=style.INK, linewidth=2.2)
        legend.append((line, f"tension crack: {crack:.3g} m deep"))
    return legend


def _water(ax: Axes, slope: dict[str, Any], up_dip: Array) -> style.Legend:
    foot, below = np.array(slope["foot"]), np.array([up_dip[1], -up_dip[0]])
    legend: style.Legend = []
    if slope["uplift"] > 0:
        diagram = np.array([share * foot + head * below for share, head in slope["heads"]])
        patch = ax.add_patch(Polygon(diagram, **_WATER))
        legend.append((patch, f"uplift: U {_force(slope['uplift'])}"))
    if slope["thrust"] > 0 and slope["crack_height"]:
        head = slope["heads"][1][1]
        ax.add_patch(Polygon(foot + np.array([[0, 0], [head, 0], [0, head]]), **_WATER))
        x, y = foot
        (line,) = ax.plot([x, x], [y, y + head], color=style.BLUE, lw=3.5, solid_capstyle="butt")
        legend.append((line, f"water in crack: V {_force(slope['thrust'])}"))
    return legend


def _anchor(ax: Axes, slope: dict[str, Any], up_dip: Array) -> style.Legend:
    if not slope["anchor_force"] > 0:
        return []
    crest, plunge = np.array(slope["crest"]), np.radians(slope["anchor_plunge"])
    head = 0.5 * crest * min(1, slope["foot"][0] / crest[0])
    pull = np.array([np.cos(plunge), -np.sin(plunge)])
    above = up_dip[0] * head[1] - up_dip[1] * head[0]
    closing = up_dip[1] * pull[0] - up_dip[0] * pull[1]
    tip = head + pull * (above / max(closing, 0.3) + 0.2 * crest[1])
    (line,) = ax.plot(*np.transpose([head, tip]), "s-", color=style.GREEN, markevery=[0], zorder=4)
    return [(line, f"anchor: {_force(slope['anchor_force'])} at {slope['anchor_plunge']:.3g}°")]


def _force(size: float) -> str:
    return f"{size:,.0f} kN/m" if size >= 100 else f"{size:.3g} kN/m"


def _height(slope: dict[str, Any]) -> float:
    width, height = np.ptp(_ground(slope), axis=0)
    return 1.5 + float(np.clip(4.9 * 1.2 * height / width, 1.0, 3.8))


FIGURES = {"section": style.ModelFigure(_section, _height)}
