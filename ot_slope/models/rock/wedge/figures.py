"""The wedge in its slope, and its stereonet."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.rock.joints import tetrahedron
from ot_slope.models.rock.joints.stereonet import STEREONET


def _wedge(ax: Axes, wedge: dict[str, Any]) -> None:
    corners = np.array(wedge["corners"])
    legend: style.Legend = []
    names, colours = ("face", "upper surface"), (style.EARTH[1], style.EARTH[0])
    for surface, name, colour in zip(_slope(corners), names, colours, strict=True):
        patch = Polygon(surface[:, :2], facecolor=colour, edgecolor=style.EARTH[4], linewidth=0.8)
        legend.append((ax.add_patch(patch), name))
    for tip in (2, 3):  # the rock's colour would muddy the joints'
        ax.add_patch(Polygon(corners[[0, 1, tip], :2], facecolor="white", edgecolor="none"))
    tetrahedron.draw(ax, corners, wedge["sliding"])
    for index, name in enumerate(wedge["joints"]):
        trace = corners[[1 - index, 3]]
        tetrahedron.label_trace(ax, style.literal(name, 16), trace, corners[index], 10)
    size = np.ptp(corners[:, :2], axis=0).max()
    tetrahedron.arrow(ax, corners.mean(axis=0), np.array(wedge["motion"]), 0.3 * size)
    if any(wedge["sliding"]):
        legend.append((Patch(facecolor=tetrahedron.SLIDING), "joint in contact"))
    if not all(wedge["sliding"]):
        legend.append((Patch(facecolor=tetrahedron.OPEN), "joint that opens"))
    motion = f"movement: plunge {wedge['plunge']:z.0f}°, trend {wedge['trend']:03.0f}°"
    legend.append((Line2D([], [], color=style.RED), motion))
    style.legend_below(ax, legend, 2)
    ax.margins(0.03)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def _slope(corners: Array) -> list[Array]:
    """The face and the upper surface: two rectangles that meet at the crest and hold the wedge."""
    origin, crest = corners[0], corners[1] - corners[0]
    position = (corners - origin) @ crest / (crest @ crest)
    extra = 0.25 * np.ptp(position)
    left, right = (origin + end * crest for end in (position.min() - extra, position.max() + extra))
    reaches = (1.15 * (corners[tip] - origin - position[tip] * crest) for tip in (3, 2))
    return [np.array([left, right, right + reach, left + reach]) for reach in reaches]


FIGURES = {"wedge": style.ModelFigure(_wedge, lambda wedge: 4.4), "stereonet": STEREONET}
