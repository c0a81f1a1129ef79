"""The block and the forces on it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Polygon

from ot_slope import style
from ot_slope.dual import Array


def _block(ax: Axes, block: dict[str, Any]) -> None:
    dip, length = np.radians(block["dip"]), block["length"]
    along, normal = np.array([np.cos(dip), np.sin(dip)]), np.array([-np.sin(dip), np.cos(dip)])
    thickness = 0.3 * length  # the model gives the block no shape
    foot, head = -0.35 * length * along, 1.25 * length * along
    corners = [[0, 0], length * along, length * along + thickness * normal, thickness * normal]
    floor = foot[1] - 0.06 * length
    right = head[0] + 0.35 * length
    rock = [foot, head, [right, head[1]], [right, floor], [foot[0], floor]]
    ax.add_patch(Polygon(np.array(rock), facecolor=style.EARTH[0], edgecolor="none"))
    ax.add_patch(Polygon(np.array(corners), facecolor=style.EARTH[1], edgecolor=style.INK))
    ax.plot(*np.transpose([foot, head]), color=style.INK, linewidth=1)
    _dip_angle(ax, foot, block["dip"], 0.2 * length)

    centre, base = length / 2 * along + thickness / 2 * normal, length / 2 * along
    plunge = np.radians(block["anchor_plunge"])
    pull = np.array([np.cos(plunge), -np.sin(plunge)])
    seismic_force = block["seismic"] * block["weight"]
    # (symbol, size, point of action, direction, whether the arrow ends at that point, colour)
    forces = [
        ("W", block["weight"], centre, np.array([0.0, -1.0]), False, style.INK),
        ("kW", seismic_force, centre, np.array([-1.0, 0.0]), False, style.PURPLE),
        ("U", block["uplift"], 0.9 * length * along, normal, True, style.BLUE),
        ("T", block["anchor_force"], 1.5 * base + thickness * normal, pull, True, style.ORANGE),
        ("R", block["resistance"], base - 0.04 * length * normal, along, False, style.GREEN),
        ("S", block["load"], centre, -along, False, style.RED),
    ]  # fmt: skip
    largest = max(abs(size) for _, size, *_ in forces)
    for symbol, size, point, direction, ends_there, colour in forces:
        if size:
            arrow = np.sign(size) * direction * length * max(0.5 * abs(size) / largest, 0.12)
            _force(ax, f"{symbol} {size:,.4g}", point, arrow, ends_there, colour)
    ax.margins(0.12)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set(xlabel="x (m)", ylabel="y (m)")


def _dip_angle(ax: Axes, foot: Array, dip: float, radius: float) -> None:
    ax.plot([foot[0], foot[0] + 1.3 * radius], [foot[1]] * 2, color=style.GREY, linewidth=0.8)
    ax.add_patch(Arc(tuple(foot), 2 * radius, 2 * radius, theta2=dip, color=style.GREY))
    ax.text(foot[0] + 1.35 * radius, foot[1], f"α {dip:.4g}°", va="bottom")


def _force(ax: Axes, label: str, point: Array, arrow: Array, ends_there: bool, colour: str) -> None:
    tail = point - arrow if ends_there else point
    free_end, outwards = (tail, -arrow) if ends_there else (tail + arrow, arrow)
    shape = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(tail + arrow), tuple(tail), arrowprops=shape, annotation_clip=False)
    across = outwards[0] / np.linalg.norm(outwards)
    ax.annotate(
        label,
        tuple(free_end),
        xytext=(4 * np.sign(across), 0),
        textcoords="offset points",
        ha="left" if across >= 0 else "right",
        va="center" if across > 0 or outwards[1] == 0 else "bottom",
        fontweight="bold",
    )
    ax.update_datalim([tail, tail + arrow])


FIGURES = {"block": style.ModelFigure(_block, lambda block: 3.9)}
