"""Contours over the centres of a section's circles."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.soil.figures import section
from ot_slope.models.soil.figures.section import SectionData, draw_section


def centres_view(scene: SectionData, room: float = 0.45) -> Array:
    """The grid and the circle, with only as much of the section as shows where they are."""
    grid = np.column_stack([scene["x"], scene["y"]])
    shown = np.vstack([grid, scene["surfaces"][0]["points"]])
    around = np.ptp(shown, axis=0).max() * np.array([room, min(room, 0.2)])
    whole = np.vstack([section.view_of(scene | {"seismic": 0}), grid])
    view = np.array([shown.min(axis=0) - around, shown.max(axis=0) + around])
    return view.clip(whole.min(axis=0), whole.max(axis=0))


def draw_centres(
    ax: Axes, scene: SectionData, levels: Array | None = None, room: float = 0.45
) -> tuple[ContourSet | None, style.Legend]:
    """`values[row][column]` is the minimum of any circle about the centre (x[column], y[row])."""
    unsliced = [{k: v for k, v in s.items() if k != "slices"} for s in scene["surfaces"]]
    legend = draw_section(ax, scene | {"surfaces": unsliced, "seismic": 0})[-1:]
    (surface,) = unsliced
    centre, points = surface["centre"], section.as_points(surface["points"])
    on_arc = points[np.isclose(np.hypot(*(points - centre).T), surface["radius"], rtol=1e-3)]
    spokes = np.transpose([on_arc[0], centre, on_arc[-1]])
    ax.plot(*spokes, color=style.RED, linewidth=0.7, dashes=(4, 3), zorder=4)
    spot: Any = {"linestyle": "", "markeredgecolor": "white", "zorder": 5, "clip_on": False}
    (pole,) = ax.plot(*centre, "o", color=style.RED, markersize=7, **spot)
    legend.append((pole, "centre"))
    x, y, values = (np.array(scene[key], dtype=float) for key in ("x", "y", "values"))
    filled = None
    if np.isfinite(values).any():
        levels = contour_levels(values) if levels is None else levels
        shades = ListedColormap(mpl.colormaps["YlGnBu_r"](np.linspace(0.25, 1, 64)))
        filled = ax.contourf(x, y, values, levels, cmap=shades, extend="max", zorder=0.5)
        ax.contour(x, y, values, levels, colors="white", linewidths=0.4, zorder=0.6)
        row, column = np.unravel_index(np.nanargmin(values), values.shape)
        (minimum,) = ax.plot(x[column], y[row], "D", color=style.INK, markersize=4, mew=0.5, **spot)
        legend.append((minimum, f"minimum on grid: {values[row, column]:#.4g}"))
    section.frame(ax, centres_view(scene, room))
    return filled, legend


def contour_levels(values: Array) -> Array:
    """The valley is what matters; towards the grid's edges the values soar."""
    low, high = np.nanquantile(values, [0, 0.6])
    locator = MaxNLocator(8, steps=[1, 2, 2.5, 5, 10])
    return np.array(locator.tick_values(low, max(high, low + 0.01)))


def _centres(ax: Axes, scene: SectionData) -> None:
    filled, legend = draw_centres(ax, scene)
    if filled is not None:
        bar = ax.figure.colorbar(filled, cax=ax.inset_axes((1.03, 0.05, 0.03, 0.9)))
        style.label_bar(bar, f"Minimum {scene['of']} (–)")
    style.legend_below(ax, legend)


def _height(scene: SectionData) -> float:
    return max(section.height_of(centres_view(scene), section.AXES_WIDTH - 0.95), 2.2) + 0.2


CENTRES = style.ModelFigure(_centres, _height)
