"""Drawing a transparent tetrahedron. Points are (right, up, towards the viewer)."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import FancyArrowPatch

from ot_slope import style
from ot_slope.dual import Array

SLIDING, OPEN = to_rgba(style.ORANGE, 0.6), to_rgba(style.SKY, 0.22)


def draw(ax: Axes, corners: Array, sliding: list[bool]) -> None:
    """The i-th joint lies opposite the i-th corner; the faces that are left over are free."""
    faces = [np.delete(corners, index, axis=0) for index in range(4)]
    order = np.argsort(sliding, kind="stable")
    colours = [SLIDING if sliding[index] else OPEN for index in order]
    if sum(sliding) == 2:  # a lighter shade shows the fold between them
        colours[-1] = to_rgba(style.ORANGE, 0.38)
    ax.add_collection(PolyCollection([faces[i][:, :2] for i in order], facecolors=colours, lw=0))
    seen = []
    for (first, second, third), opposite in zip(faces, corners, strict=True):
        across = np.cross(second - first, third - first)
        seen.append(across[2] * (across @ (first - opposite)) > 0)
    edges = list(combinations(range(4), 2))
    shown = [any(seen[face] for face in range(4) if face not in edge) for edge in edges]
    ax.add_collection(
        LineCollection(
            [corners[list(edge), :2] for edge in edges],
            colors=[style.INK if each else style.GREY for each in shown],
            linewidths=[1.1 if each else 0.9 for each in shown],
            linestyles=["-" if each else "--" for each in shown],
            capstyle="round",
        )
    )


def label_trace(ax: Axes, name: str, ends: Array, away_from: Array, size: float) -> None:
    """Beside the middle of a joint's trace."""
    middle, (dx, dy) = ends[:, :2].mean(axis=0), ends[1, :2] - ends[0, :2]
    side = np.array([dy, -dx]) / max(np.hypot(dx, dy), 1e-12)
    side *= 1 if side @ (middle - away_from[:2]) >= 0 else -1
    ax.annotate(
        name,
        tuple(middle),
        tuple(3 * side),
        textcoords="offset points",
        ha="left" if side[0] > 0.4 else "right" if side[0] < -0.4 else "center",
        va="bottom" if side[1] > 0.4 else "top" if side[1] < -0.4 else "center",
        fontsize=size,
        path_effects=style.HALO,
    ).set_in_layout(False)


def arrow(ax: Axes, tail: Array, direction: Array, length: float) -> None:
    """Of one length on the page, however it is foreshortened."""
    head = tail[:2] + direction[:2] * length / max(np.hypot(*direction[:2]), 1e-12)
    look: Any = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0, "zorder": 4}
    ax.add_patch(FancyArrowPatch(tuple(tail[:2]), tuple(head), color=style.RED, lw=1.8, **look))
