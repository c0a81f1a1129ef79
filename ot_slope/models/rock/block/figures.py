"""The block and the forces on it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Arc, Polygon

from ot_slope import style
from ot_slope.dual import Array

_LONGEST, _SHORTEST = 0.36, 0.1  # arrows, in lengths of the block


def _block(ax: Axes, block: dict[str, Any]) -> None:
    dip, length = np.radians(block["dip"]), block["length"]
    up_dip, normal = np.array([np.cos(dip), np.sin(dip)]), np.array([-np.sin(dip), np.cos(dip)])
    thickness = 0.3 * length  # the model gives the block no shape
    foot, head = -0.35 * length * up_dip, 1.25 * length * up_dip
    corners = [[0, 0], length * up_dip, length * up_dip + thickness * normal, thickness * normal]
    floor = min(foot[1] - 0.15 * length, -0.3 * length)
    right = head[0] + 0.35 * length
    rock = [foot, head, [right, head[1]], [right, floor], [foot[0], floor]]
    ax.add_patch(Polygon(np.array(rock), facecolor=style.EARTH[0], edgecolor="none"))
    ax.add_patch(Polygon(np.array(corners), facecolor=style.EARTH[1], edgecolor=style.INK))
    ax.plot(*np.transpose([foot, head]), color=style.INK, linewidth=1)
    _dip_angle(ax, foot, block["dip"], 0.2 * length)

    def at(up_the_plane: float, off_it: float) -> Array:
        return length * (up_the_plane * up_dip + off_it * normal)

    plunge = np.radians(block["anchor_plunge"])
    pull = np.array([np.cos(plunge), -np.sin(plunge)])
    down, outwards = np.array([0.0, -1.0]), np.array([-1.0, 0.0])
    seismic_force = block["seismic"] * block["weight"]
    # Each has a place of its own, to keep them apart at any dip.
    # (symbol, name, size, point, direction, share of the arrow before the point, colour)
    forces = [
        ("W", "weight", block["weight"], at(0.5, 0.15), down, 0, style.INK),
        ("kW", "seismic", seismic_force, at(0.5, 0.15), outwards, 0, style.PURPLE),
        ("U", "uplift", block["uplift"], at(0.04, 0), normal, 1, style.BLUE),
        ("T", "anchor", block["anchor_force"], at(0.85, 0.3), pull, 1, style.ORANGE),
        ("S", "driving", block["load"], at(0.1, 0.35), -up_dip, 0.5, style.RED),
        ("R", "resisting", block["resistance"], at(0.75, -0.05), up_dip, 0.5, style.GREEN),
    ]
    largest, legend = max(abs(size) for _, _, size, *_ in forces), []
    for symbol, name, size, point, direction, before, colour in forces:
        if size:
            arrow_length = length * max(_LONGEST * abs(size) / largest, _SHORTEST)
            arrow = np.sign(size) * arrow_length * direction
            _force(ax, symbol, point - before * arrow, arrow, before == 1, colour)
            number = f"{size:,.0f}" if abs(size) >= 1000 else f"{size:.4g}"
            legend.append((Line2D([], [], color=colour), f"{symbol}, {name}: {number} kN/m"))
    style.legend_below(ax, legend, 2)
    ax.margins(0.08)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel="x (m)", ylabel="y (m)")


def _dip_angle(ax: Axes, foot: Array, dip: float, radius: float) -> None:
    ax.plot([foot[0], foot[0] + 1.3 * radius], [foot[1]] * 2, color=style.GREY, linewidth=0.8)
    ax.add_patch(Arc(tuple(foot), 2 * radius, 2 * radius, theta2=dip, color=style.GREY))
    ax.annotate(f"α {dip:.4g}°", tuple(foot), (2, -3), textcoords="offset points", va="top")


def _force(ax: Axes, symbol: str, tail: Array, arrow: Array, at_tail: bool, colour: str) -> None:
    """An arrow, with its symbol just beyond its head, or its tail."""
    shape = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(tail + arrow), tuple(tail), arrowprops=shape, annotation_clip=False)
    end, beyond = (tail, -arrow) if at_tail else (tail + arrow, arrow)
    offset = beyond / np.linalg.norm(beyond) * [4 + 4 * len(symbol), 8]
    place: Any = {"textcoords": "offset points", "ha": "center", "va": "center"}
    ax.annotate(symbol, tuple(end), tuple(offset), fontweight="bold", **place)
    ax.update_datalim([tail, tail + arrow])


FIGURES = {"block": style.ModelFigure(_block, lambda block: 4.3)}
