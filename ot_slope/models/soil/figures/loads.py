"""A section's loads, anchors and piles."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.soil.figures.scene import NAME_LETTERS, SectionData, as_points, extent_of

_HEIGHT, _ARROW = 0.045, 0.07  # of a load and of a line load, over the section's extent
_STEEL = "#3E4C59"


def top_of_loads(scene: SectionData) -> float:
    size = extent_of(scene)
    tops = [_under(scene, load)[1].max() + _HEIGHT * size for load in scene["loads"]]
    tops += [load["at"][1] + _ARROW * size for load in scene.get("line_loads", ())]
    return max([*tops, *(pile["head"][1] for pile in scene.get("piles", ()))], default=-np.inf)


def draw_loads(ax: Axes, scene: SectionData) -> style.Legend:
    legend, size = style.Legend(), extent_of(scene)
    ends = [[own["pressure"], own.get("end_pressure", own["pressure"])] for own in scene["loads"]]
    largest, colours = np.max(ends, initial=0) or 1, cycle(("#6B4F2A", style.GREY, "#B07D2B"))
    for load, pressures, colour in zip(scene["loads"], ends, colours, strict=False):
        x, y = _under(scene, load)
        along = (x - load["between"][0]) / np.diff(load["between"])
        shares = (pressures[0] + along * np.diff(pressures)) / largest
        top = y + _HEIGHT * size * shares.clip(0.45 if pressures[0] == pressures[1] else 0.1)
        ax.vlines(x, (3 * y + top) / 4, top, color=colour, linewidth=0.8, zorder=3)
        ax.plot(x, top, color=colour, linewidth=0.8, zorder=3)
        (heads,) = ax.plot(x, y, color=colour, linestyle="", marker=7, ms=4.5, mew=0, zorder=3)
        legend.append(
            (heads, f"{style.literal(load['name'], NAME_LETTERS)}: {_range(pressures)} kPa")
        )
    for load, colour in zip(scene.get("line_loads", ()), colours, strict=False):
        angle, at = np.radians(load["inclination"]), np.array(load["at"])
        tail = at - _ARROW * size * np.array([np.sin(angle), -np.cos(angle)])
        arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", tuple(at), tuple(tail), arrowprops=arrow)
        label = f"{style.literal(load['name'], NAME_LETTERS)}: {load['force']:.4g} kN/m"
        legend.append((Line2D([], [], color=colour, marker="v", ms=5), label))
    return legend


def draw_supports(ax: Axes, scene: SectionData) -> style.Legend:
    legend = style.Legend()
    for kind, width, marker in (("anchors", 1.3, "s"), ("piles", 3.0, "")):
        look: Any = {"color": _STEEL, "linewidth": width, "marker": marker, "ms": 4, "zorder": 3.5}
        for own in (supports := scene.get(kind, [])):
            head, end = np.array(own["head"]), np.array(own["end"])
            ax.plot(*np.transpose([head, end]), markevery=[0], **look)
            if "bond_length" in own:
                start = end + (head - end) * own["bond_length"] / np.linalg.norm(head - end)
                ax.plot(*np.transpose([start, end]), color=_STEEL, linewidth=3, zorder=3.5)
        if supports:
            name = f"{len(supports)} {kind}" if supports[1:] else supports[0]["name"]
            forces = [own["force"] for own in supports]
            label = f"{style.literal(name, 16)}: {_range([min(forces), max(forces)])} kN/m"
            legend.append((Line2D([], [], **look), label))
    return legend


def _range(ends: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{end:.4g}" for end in ends))


def _under(scene: SectionData, load: dict[str, Any]) -> tuple[Array, Array]:
    """Points of the ground at which to draw a load's arrows."""
    ground = as_points(scene["ground"])
    left, right = np.clip(sorted(load["between"]), ground[0, 0], ground[-1, 0])
    x = np.linspace(left, right, 2 + int(40 * (right - left) / extent_of(scene)))
    return x, np.interp(x, *ground.T)
