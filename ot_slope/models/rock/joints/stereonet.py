"""A stereonet of joints, their poles, and the faces that they cut."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import MaxNLocator

from ot_slope import style
from ot_slope.models.rock.joints.projection import Projection, great_circle, projected, small_circle
from ot_slope.models.rock.joints.vectors import line, normal

_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, "#7A5230", "#5B3F9E")
_DASHES = ("-", "--", ":")  # once the colours run out
_MARKERS = "osD"
_SHADES = LinearSegmentedColormap.from_list("density", ["#E6F1F8", style.SKY, "#00466E"])
_MOTION = "direction of sliding"
_ZONES = {
    "planar": ("planar sliding", style.RED),
    "wedge": ("wedge sliding", style.RED),
    "toppling": ("toppling", style.YELLOW),
}


def _stereonet(ax: Axes, net: dict[str, Any]) -> None:
    projection = net["projection"]
    primitive = _frame(ax, projection)
    handles: list[Any] = [
        _joint(ax, joint, index, projection) for index, joint in enumerate(net["joints"])
    ]
    for surface, dashes in zip(net.get("surfaces", []), _DASHES, strict=False):
        trace = great_circle(_pole(surface), projection)
        handles += ax.plot(*trace.T, color=style.INK, linewidth=2.2, linestyle=dashes)
    if motion := net.get("motion"):
        point = projected(line(*motion).as_array(), projection)
        handles += ax.plot(*point, "*", color=style.RED, ms=15, mec="white", zorder=6)
    for mode, outline in net.get("zones", {}).items():
        handles += ax.fill(*np.transpose(outline), color=_ZONES[mode][1], alpha=0.3, lw=0, zorder=0)
    if lines := net.get("lines"):
        ax.plot(*np.transpose(lines), ".", color=style.GREY, ms=2.6, mew=0, zorder=1.5)
    entries: style.Legend = list(zip(handles, _labels(net), strict=True))
    if "density" in net:
        entries = _contours(ax, np.array(net["density"]), primitive)
    style.legend_below(ax, entries)


def _pole(plane: dict[str, Any]) -> np.ndarray:
    return normal(plane["dip"], plane["dip_direction"]).as_array()


def _frame(ax: Axes, projection: Projection) -> Circle:
    """Rings every 30° of plunge, spokes every 30° of trend, and a tick every 10°."""
    rings = [small_circle(np.array([0.0, 0.0, -1.0]), angle, projection) for angle in (30, 60)]
    rays = line(0.0, np.arange(0.0, 360, 10)).as_array()[:, :2]
    spokes = [np.array([-ray, ray]) for ray in rays[:18:3]]
    ax.add_collection(LineCollection(rings + spokes, color=style.PALE, linewidth=0.6, zorder=1))
    ticks = [np.array([ray, 1.025 * ray]) for ray in rays]
    ax.add_collection(LineCollection(ticks, color=style.GREY, linewidth=0.8))
    for ray, letter in zip(rays[::9], "NESW", strict=True):
        ax.text(1.1 * ray[0], 1.1 * ray[1], letter, ha="center", va="center")
    primitive = Circle((0, 0), 1, fill=False, edgecolor=style.GREY, linewidth=1, zorder=2)
    ax.add_patch(primitive)
    ax.set(xlim=(-1.17, 1.17), ylim=(-1.17, 1.17), aspect="equal")
    ax.set_axis_off()
    return primitive


def _joint(ax: Axes, joint: dict[str, Any], index: int, projection: Projection) -> Line2D:
    pole, colour = _pole(joint), _COLOURS[index % len(_COLOURS)]
    round_ = index // len(_COLOURS) % len(_DASHES)
    dashes, marker = _DASHES[round_] if joint.get("circle") else "none", _MARKERS[round_]
    if poles := joint.get("poles"):
        ax.plot(*np.transpose(poles), marker, color=colour, ms=2.6, mew=0, alpha=0.65)
    if joint.get("circle"):
        ax.plot(*great_circle(pole, projection).T, color=colour, linestyle=dashes)
    if spread := joint.get("spread"):
        cone = small_circle(pole, spread, projection)
        ax.plot(*cone.T, color=colour, linewidth=0.9, linestyle=(0, (3, 2)))
    x, y = projected(pole, projection)
    look: Any = {"color": colour, "marker": marker, "ms": 7, "mec": style.INK, "ls": dashes}
    ax.annotate(
        style.literal(joint["name"], 12),
        (x, y),
        (-6 if x > 0 else 6, -3 if y > 0 else 3),  # inwards, clear of the edge
        textcoords="offset points",
        ha="right" if x > 0 else "left",
        va="top" if y > 0 else "bottom",
        fontweight="bold",
        path_effects=style.HALO,
        zorder=7,
    )
    return ax.plot(x, y, zorder=5, **look)[0]


def _contours(ax: Axes, density: np.ndarray, primitive: Circle) -> list[tuple[Patch, str]]:
    across = np.linspace(-1, 1, len(density))
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, density.max())
    levels = np.asarray(ticks)[1:]
    colours = _SHADES(np.linspace(0, 1, len(levels) - 1))
    ax.contourf(across, across, density, levels, colors=colours, zorder=0).set_clip_path(primitive)
    return [
        (Patch(color=colour), f"{low:g} to {high:g} ×")
        for colour, low, high in zip(colours, levels, levels[1:], strict=False)
    ]


def _labels(net: dict[str, Any]) -> list[str]:
    labels = [
        f"{style.literal(each['name'], 18)}: {each['dip']:.0f}/"
        f"{round(each['dip_direction']) % 360:03d}"
        for each in (*net["joints"], *net.get("surfaces", []))
    ]
    return (
        labels + [_MOTION] * bool(net.get("motion")) + [_ZONES[m][0] for m in net.get("zones", {})]
    )


STEREONET = style.ModelFigure(
    _stereonet, lambda net: 4.5 + (0.4 if "density" in net else style.legend_height(_labels(net)))
)
