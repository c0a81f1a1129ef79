"""Stereonets, views of the blocks, and bar charts of their occurrence and Pf."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.rock.joints import tetrahedron
from ot_slope.models.rock.joints.stereonet import STEREONET

_CELL_HEIGHT = 1.22  # in widths of a cell
_LONGEST_BAR = 0.52  # of a column, which leaves room for its number
_HEADINGS = {
    "P(JC)": "Joint\nintersections\nP(JC), per m³",
    "P(k)": "Pyramid\nfraction\nP(k)",
    "P(B)": "Sampled\noccurrence\nP(B), per m³",
    "Pf": "Probability\nof failure\nPf",
}


def _layout(sheet: dict[str, Any]) -> tuple[int, int]:
    count = len(sheet["blocks"])
    columns = 4 if count > 4 else min(count, 2)
    return columns, math.ceil(count / columns)


def _blocks(ax: Axes, sheet: dict[str, Any]) -> None:
    columns, rows = _layout(sheet)
    for index, block in enumerate(sheet["blocks"]):
        row, column = divmod(index, columns)
        _block(ax, block, np.array([column + 0.5, -row * _CELL_HEIGHT]), 56 // max(columns, 2))
    ax.set(xlim=(0, columns), ylim=(-rows * _CELL_HEIGHT, 0), aspect="equal")
    ax.set_axis_off()
    style.legend_below(ax, _legend())


def _legend() -> style.Legend:
    return [
        (Patch(facecolor=tetrahedron.SLIDING), "sliding plane"),
        (Patch(facecolor=tetrahedron.OPEN), "other joints"),
        (Line2D([], [], color=style.RED, marker=">", markevery=[-1]), "direction of movement"),
    ]


def _in_face(ax: Axes, block: dict[str, Any]) -> None:
    corners, face = np.array(block["corners"]), np.array(block["face"])[:, :2]
    size = np.ptp(corners[:, :2], axis=0).max()
    (panel,) = ax.fill(*face.T, facecolor=style.EARTH[0], edgecolor=style.GREY, zorder=0)
    _body(ax, block, corners, 0.3 * size, 16)
    legend = [*_legend(), (panel, "face")]
    if "bolt" in block:
        head, along = corners[:3, :2].mean(axis=0), np.array(block["bolt"][:2])
        ends = np.array([head, head + 0.7 * size * along / max(np.hypot(*along), 1e-12)])
        look: Any = {"color": style.GREEN, "linewidth": 2.2, "marker": "s", "markevery": [0]}
        legend.append((ax.plot(*ends.T, **look)[0], "bolts, and their head"))
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    style.legend_below(ax, legend)


def _block(ax: Axes, block: dict[str, Any], top: Array, letters: int) -> None:
    place: Any = {"textcoords": "offset points", "ha": "center", "va": "top"}
    name = style.literal(block["name"], letters - 2) + (
        f" ({block['code']})" if "code" in block else ""
    )
    ax.annotate(name, tuple(top), (0, -3), weight="bold", **place)
    mode = style.literal(_mode(block), letters + 5)
    ax.annotate(mode, tuple(top), (0, -15), fontsize=8.5, color=style.GREY, **place)
    if "corners" not in block:
        return
    corners = np.array(block["corners"])
    corners -= (corners.min(axis=0) + corners.max(axis=0)) / 2
    corners *= 0.72 / np.ptp(corners[:, :2], axis=0).max()
    corners[:, :2] += top - [0, 0.72]
    _body(ax, block, corners, 0.3, letters // 2)


def _body(ax: Axes, block: dict[str, Any], corners: Array, arrow: float, letters: int) -> None:
    tetrahedron.draw(ax, corners, block["sliding"])
    for index, name in enumerate(block["joints"]):
        trace = np.delete(corners[:3], index, axis=0)
        tetrahedron.label_trace(ax, style.literal(name, letters), trace, corners[index], 8.5)
    if block["motion"]:
        tetrahedron.arrow(ax, corners.mean(axis=0), np.array(block["motion"]), arrow)


def _mode(block: dict[str, Any]) -> str:
    if "corners" not in block:
        return "no block forms"
    on = [name for name, slides in zip(block["joints"], block["sliding"], strict=True) if slides]
    return f"slides on {'+'.join(on)}" if on else "falls" if block["motion"] else "cannot move"


def _sheet_height(sheet: dict[str, Any]) -> float:
    columns, rows = _layout(sheet)
    return 0.45 + rows * _CELL_HEIGHT * (style.WIDTH - 0.1) / max(columns, 2)


def _bars(ax: Axes, bars: dict[str, Any]) -> None:
    rows, colours = np.arange(len(bars["names"])), (style.SKY, style.SKY, style.BLUE, style.RED)
    for left, (title, values) in enumerate(bars["columns"]):
        sizes = np.array([value or 0.0 for value in values])
        widths = _LONGEST_BAR * sizes / (sizes.max() or 1)
        drawn = ax.barh(rows, widths, 0.66, left, color=colours[left])
        ax.bar_label(drawn, [_number(value) for value in values], padding=2, fontsize=8)
        ax.plot([left, left], [-0.5, len(rows) - 0.5], color=style.GREY, linewidth=0.8)
        ax.text(left, -0.7, _HEADINGS[title], fontweight="bold", fontsize=9)
    ax.set_yticks(rows, [style.literal(name, 16) for name in bars["names"]])
    ax.set(xlim=(-0.02, len(bars["columns"])), ylim=(len(rows) - 0.4, -2.6), xticks=[])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _number(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.1e}".replace("e-0", "e-") if 0 < value < 0.01 else f"{value:.3f}"


FIGURES = {
    "stereonet": STEREONET,
    "blocks": style.ModelFigure(_blocks, _sheet_height),
    "block-in-face": style.ModelFigure(_in_face, lambda block: 4.4),
    "bars": style.ModelFigure(_bars, lambda bars: 0.7 + 0.25 * len(bars["names"])),
}
