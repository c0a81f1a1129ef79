"""The section to scale, and contours over the centres of its circles.

A `sketch` is what `section_sketch` gives. It may also have `surfaces`, each with a `name`, its
`points` from the toe, a `factor` of safety and, if it has any, the sides of its `slices`.
"""

from itertools import cycle
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import ListedColormap
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from ot_slope import style
from ot_slope.dual import Array

Sketch: TypeAlias = dict[str, Any]
Legend: TypeAlias = list[tuple[Any, str]]

_AXES_WIDTH = style.WIDTH - 0.85  # inches
_TALLEST = 4.2  # inches
_NAME_LETTERS = 18
_BOUNDARY, _POND = "#8A7B66", "#D5EBF8"
_HATCHES = ("", "..", "\\\\", "xx")  # once the colours have run out
_SURFACE_COLOURS = (style.RED, style.GREEN, style.PURPLE, style.INK, style.ORANGE)
HALO = [withStroke(linewidth=2.5, foreground="white")]
# Sizes as fractions of the section's extent.
_BASE_DEPTH, _LOAD_HEIGHT, _ARROW_ROOM, _MARGIN = 0.018, 0.045, 0.06, 0.02


def draw_section(ax: Axes, sketch: Sketch, *, outlines: bool = False) -> Legend:
    """Draw it to scale, and return entries for `style.legend_below`.

    With `outlines` the soil is left unfilled and unsliced, so that a map under it shows through;
    any zorder below 2 is under it.
    """
    legend = _layers(ax, sketch, outlines) + _water(ax, sketch) + _loads(ax, sketch)
    legend += _anchors(ax, sketch) + _surfaces(ax, sketch, sliced=not outlines)
    _base(ax, sketch)
    _seismic_arrow(ax, sketch)
    _frame(ax, view_of(sketch))
    return legend


def section_height(sketch: Sketch) -> float:
    """The inches that `draw_section` needs in a figure of the house width, without a legend."""
    return _height_of(view_of(sketch))


def _extent(sketch: Sketch) -> float:
    x, y = np.transpose(sketch["ground"])
    return float(max(np.ptp(x), y.max() - sketch["base"]))


def _top(sketch: Sketch) -> float:
    """The elevation that clears the ground, the water and the loads."""
    heights = [y for _, y in [*sketch["ground"], *_points(sketch["water"])]]
    for load in sketch["loads"]:
        heights.append(_under(sketch, load)[1].max() + _LOAD_HEIGHT * _extent(sketch))
    return max(heights)


def _points(line: Any) -> Array:
    return np.reshape([] if line is None else line, (-1, 2))


def view_of(sketch: Sketch) -> Array:
    """The lower left corner and the upper right one."""
    extent = _extent(sketch)
    top = _top(sketch) + extent * (_MARGIN + _ARROW_ROOM * bool(sketch["seismic"]))
    bottom = sketch["base"] - _BASE_DEPTH * extent
    return np.array([[sketch["ground"][0][0], bottom], [sketch["ground"][-1][0], top]])


def _frame(ax: Axes, view: Array) -> None:
    ax.set(xlim=view[:, 0], ylim=view[:, 1], xlabel="x (m)", ylabel="y (m)")
    ax.set_aspect("equal", anchor="S")
    ax.ticklabel_format(useOffset=False, style="plain")


def _height_of(view: Array, width: float = _AXES_WIDTH) -> float:
    across, up = view[1] - view[0]
    return 0.75 + float(np.clip(width * up / across, 0.4, _TALLEST))


def _layers(ax: Axes, sketch: Sketch, outlines: bool) -> Legend:
    tops = [np.array(band["top"]) for band in sketch["bands"]]
    bottoms = [top[:, 1] for top in tops[1:]] + [np.full(len(tops[0]), sketch["base"])]
    looks: dict[int, dict[str, Any]] = {}
    for band, top, bottom in zip(sketch["bands"], tops, bottoms, strict=True):
        turn, colour = divmod(band["layer"], len(style.EARTH))
        look = looks[band["layer"]] = {
            "facecolor": style.EARTH[colour],
            "hatch": _HATCHES[turn % len(_HATCHES)],
            "edgecolor": _BOUNDARY,
        }
        if not outlines:
            ax.fill_between(top[:, 0], top[:, 1], bottom, linewidth=0, **look)
    lines = _boundaries(sketch, tops[0][:, 0], np.array([*(t[:, 1] for t in tops), bottoms[-1]]))
    ax.add_collection(LineCollection(lines, colors=_BOUNDARY, linewidths=0.6))
    ax.plot(*np.transpose(sketch["ground"]), color=style.INK, linewidth=1.3, zorder=3)
    return [
        (Patch(linewidth=0.6, **looks[layer]), style.literal(sketch["layers"][layer], 26))
        for layer in ([] if outlines else sorted(looks))
    ]


def _boundaries(sketch: Sketch, x: Array, levels: Array) -> list[Array]:
    """Lines between layers. `levels` has a row for each band's top, and one for the base."""
    present = -np.diff(levels, axis=0).reshape(len(levels) - 1, -1, 2).sum(axis=-1) > 1e-4
    tops = np.stack(np.broadcast_arrays(x, levels[:-1]), axis=-1).reshape(*present.shape, 2, 2)
    lines, layers = list(tops[present]), np.array([band["layer"] for band in sketch["bands"]])
    for side in range(1, len(x) - 1, 2):  # where two strips meet, a polygon may end in a wall
        pair = levels[:, side : side + 2]
        y = np.unique(pair)
        bands = (pair[1:-1, :, None] > (y[:-1] + y[1:]) / 2).sum(axis=0)
        walls = np.flatnonzero(layers[bands[0]] != layers[bands[1]])
        lines += [np.column_stack([x[[side, side]], y[i : i + 2]]) for i in walls]
    return lines


def _base(ax: Axes, sketch: Sketch) -> None:
    (left, bottom), (right, _) = view_of(sketch)
    look: Any = {"facecolor": "white", "edgecolor": style.GREY, "hatch": "/////", "linewidth": 0}
    ax.fill_between([left, right], bottom, sketch["base"], zorder=2, **look)
    ax.plot([left, right], [sketch["base"]] * 2, color=style.INK, linewidth=0.8)


def _water(ax: Axes, sketch: Sketch) -> Legend:
    table, ground = _points(sketch["water"]), _points(sketch["ground"])
    if not len(table):
        return []
    # The ground's own points, and not their x alone, keep a vertical face vertical.
    bends = table[~np.isin(table[:, 0], ground[:, 0]), 0]
    x = np.append(ground[:, 0], bends)
    order = np.argsort(x, kind="stable")
    x, floor = x[order], np.append(ground[:, 1], np.interp(bends, *ground.T))[order]
    level = np.interp(x, *table.T)
    (line,) = ax.plot(*table.T, color=style.BLUE, linewidth=1.1, dashes=(5, 2), zorder=3.2)
    legend: Legend = [(line, "water table")]
    if (level - floor).max() > 1e-5 * _extent(sketch):
        ax.fill_between(x, floor, level, level > floor, True, facecolor=_POND)
        legend.append((Patch(facecolor=_POND), "ponded water"))
    at = x[0] + 0.05 * np.ptp(x)
    mark: Any = {"marker": 7, "markersize": 6, "color": style.BLUE, "zorder": 3.2}  # 7 points down
    ax.plot(at, np.interp(at, *table.T), **mark)
    return legend


def _under(sketch: Sketch, load: dict[str, Any]) -> tuple[Array, Array]:
    """Points of the ground at which to draw a load's arrows."""
    ground = _points(sketch["ground"])
    left, right = np.clip(load["between"], ground[0, 0], ground[-1, 0])
    x = np.linspace(left, right, 2 + int(40 * (right - left) / _extent(sketch)))
    return x, np.interp(x, *ground.T)


def _loads(ax: Axes, sketch: Sketch) -> Legend:
    legend: Legend = []
    largest = max((load["pressure"] for load in sketch["loads"]), default=0) or 1
    colours = cycle(("#6B4F2A", style.GREY, "#B07D2B"))
    for load, colour in zip(sketch["loads"], colours, strict=False):
        x, y = _under(sketch, load)
        top = y + _LOAD_HEIGHT * _extent(sketch) * max(load["pressure"] / largest, 0.45)
        ax.vlines(x, (3 * y + top) / 4, top, color=colour, linewidth=0.8, zorder=3)
        ax.plot(x, top, color=colour, linewidth=0.8, zorder=3)
        (heads,) = ax.plot(x, y, color=colour, linestyle="", marker=7, ms=4.5, mew=0, zorder=3)
        name = style.literal(load["name"], _NAME_LETTERS)
        legend.append((heads, f"{name}: {load['pressure']:.4g} kPa"))
    return legend


def _anchors(ax: Axes, sketch: Sketch) -> Legend:
    look: Any = {"color": "#3E4C59", "linewidth": 1.3, "markersize": 4, "zorder": 3.5}
    anchors = sketch["anchors"]
    for anchor in anchors:
        ax.plot(*np.transpose([anchor["head"], anchor["end"]]), "s-", markevery=[0], **look)
    if not anchors:
        return []
    forces = [f"{force:.4g}" for force in sorted({anchor["force"] for anchor in anchors})]
    name = f"{len(anchors)} anchors" if anchors[1:] else anchors[0]["name"]
    size = " to ".join(dict.fromkeys([forces[0], forces[-1]]))
    return [(Line2D([], [], marker="s", **look), f"{style.literal(name, 16)}: {size} kN/m")]


def _by_factor(sketch: Sketch) -> list[dict[str, Any]]:
    """The surfaces, that of least factor of safety first."""
    return sorted(
        sketch.get("surfaces", []), key=lambda s: np.inf if s["factor"] is None else s["factor"]
    )


def _surfaces(ax: Axes, sketch: Sketch, sliced: bool) -> Legend:
    legend: Legend = []
    cracks: Legend = []
    for rank, surface in enumerate(_by_factor(sketch)):
        points, factor = _points(surface["points"]), surface["factor"]
        if not rank and sliced and "slices" in surface:
            _slices(ax, np.array(surface["slices"]), points, _points(sketch["ground"]))
        turn, colour = divmod(rank, len(_SURFACE_COLOURS))
        (line,) = ax.plot(
            *points.T,
            color=_SURFACE_COLOURS[colour],
            linestyle=("-", "--", ":")[turn % 3],
            linewidth=1.2 if rank else 2.2,  # so that it shows under others that follow it
            zorder=4,
        )
        name = style.literal(surface["name"], _NAME_LETTERS)
        legend.append((line, f"{name}: " + ("no FS" if factor is None else f"FS {factor:#.4g}")))
        if sketch["crack"] and np.isclose(points[-1, 0], points[-2, 0], rtol=0, atol=1e-6):
            cracks = _crack(ax, points[-2], points[-1], sketch["crack"]["water"])
    return cracks + legend


def _slices(ax: Axes, sides: Array, surface: Array, ground: Array) -> None:
    left, right = surface[:, 0].min(), surface[:, 0].max()
    over = ground[(ground[:, 0] >= left) & (ground[:, 0] <= right)]
    mass = np.vstack([surface, over[::-1] if surface[0, 0] < surface[-1, 0] else over])
    ax.fill(*mass.T, facecolor=(style.RED, 0.1), linewidth=0)
    ink = (style.INK, min(0.4, 25 / len(sides)))
    ax.add_collection(LineCollection(list(sides), colors=[ink], linewidths=0.4))


def _crack(ax: Axes, foot: Array, mouth: Array, water: float) -> Legend:
    wet = np.transpose([foot, foot + water * (mouth - foot)])
    look: Any = {"solid_capstyle": "butt", "zorder": 4.1}
    (gap,) = ax.plot(*np.transpose([foot, mouth]), color=style.INK, linewidth=3.6, **look)
    (dry,) = ax.plot(*np.transpose([foot, mouth]), color="white", linewidth=2.2, **look)
    (filled,) = ax.plot(*wet, color=style.SKY, linewidth=2.2, **look)
    label = f"crack, {100 * water:.0f} % full" if water else "dry crack"
    return [((gap, filled if water else dry), label)]


def _seismic_arrow(ax: Axes, sketch: Sketch) -> None:
    """Towards the toe: both ways if the surfaces slide both ways."""
    if not sketch["seismic"]:
        return
    ground, extent = _points(sketch["ground"]), _extent(sketch)
    slides = [np.array(surface["points"])[[0, -1], 0] for surface in sketch.get("surfaces", [])]
    leftwards = {toe < crest for toe, crest in slides} or {ground[0, 1] <= ground[-1, 1]}
    shape = "<|" * (True in leftwards) + "-" + "|>" * (False in leftwards)
    share = 0.13 if True in leftwards else 0.87
    x, y = ground[0, 0] + share * np.ptp(ground[:, 0]), _top(sketch) + 0.025 * extent
    half = 0.06 * np.ptp(ground[:, 0])
    arrow = {"arrowstyle": shape, "color": style.INK, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (x + half, y), (x - half, y), arrowprops=arrow)
    place: Any = {"textcoords": "offset points", "ha": "center", "path_effects": HALO}
    ax.annotate(f"k = {sketch['seismic']:.3g}", (x, y), (0, 5), size=9, **place)


def _section(ax: Axes, sketch: Sketch) -> None:
    style.legend_below(ax, draw_section(ax, sketch))


def _section_figure_height(sketch: Sketch) -> float:
    labels = [label for _, label in draw_section(Figure().add_subplot(), sketch)]
    return section_height(sketch) + style.legend_height(labels)


def centres_view(sketch: Sketch, room: float = 0.45) -> Array:
    """The grid and the circle, with only as much of the section as sets the scene."""
    grid = np.column_stack([sketch["x"], sketch["y"]])
    shown = np.vstack([grid, sketch["surfaces"][0]["points"]])
    around = np.ptp(shown, axis=0).max() * np.array([room, min(room, 0.2)])
    whole = np.vstack([view_of(sketch | {"seismic": 0}), grid])
    view = np.array([shown.min(axis=0) - around, shown.max(axis=0) + around])
    return view.clip(whole.min(axis=0), whole.max(axis=0))


def draw_centres(
    ax: Axes, sketch: Sketch, levels: Array | None = None, room: float = 0.45
) -> tuple[ContourSet | None, Legend]:
    """`values[row][column]` is the least of any circle about the centre (x[column], y[row])."""
    unsliced = [{k: v for k, v in s.items() if k != "slices"} for s in sketch["surfaces"]]
    legend = draw_section(ax, sketch | {"surfaces": unsliced, "seismic": 0})[-1:]
    (surface,) = unsliced
    centre, points = surface["centre"], _points(surface["points"])
    on_arc = points[np.isclose(np.hypot(*(points - centre).T), surface["radius"], rtol=1e-3)]
    spokes = np.transpose([on_arc[0], centre, on_arc[-1]])
    ax.plot(*spokes, color=style.RED, linewidth=0.7, dashes=(4, 3), zorder=4)
    spot: Any = {"linestyle": "", "markeredgecolor": "white", "zorder": 5, "clip_on": False}
    (pole,) = ax.plot(*centre, "o", color=style.RED, markersize=7, **spot)
    legend.append((pole, "centre"))
    x, y, values = (np.array(sketch[key], dtype=float) for key in ("x", "y", "values"))
    filled = None
    if np.isfinite(values).any():
        levels = contour_levels(values) if levels is None else levels
        shades = ListedColormap(mpl.colormaps["YlGnBu_r"](np.linspace(0.25, 1, 64)))
        filled = ax.contourf(x, y, values, levels, cmap=shades, extend="max", zorder=0.5)
        ax.contour(x, y, values, levels, colors="white", linewidths=0.4, zorder=0.6)
        row, column = np.unravel_index(np.nanargmin(values), values.shape)
        (least,) = ax.plot(x[column], y[row], "D", color=style.INK, markersize=4, mew=0.5, **spot)
        legend.append((least, f"least here: {values[row, column]:#.4g}"))
    _frame(ax, centres_view(sketch, room))
    return filled, legend


def contour_levels(values: Array) -> Array:
    """The valley is what matters; towards the grid's edges the values soar."""
    low, high = np.nanquantile(values, [0, 0.6])
    return np.array(
        MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]).tick_values(low, max(high, low + 0.01))
    )


def style_bar(bar: Colorbar, label: str) -> None:
    bar.set_label(label)
    bar.ax.tick_params(labelsize=8.5, color=style.GREY, labelcolor=style.INK)
    bar.ax.minorticks_off()
    bar.outline.set(edgecolor=style.GREY, linewidth=0.5)


def _centres(ax: Axes, sketch: Sketch) -> None:
    filled, legend = draw_centres(ax, sketch)
    if filled is not None:
        bar = ax.figure.colorbar(filled, cax=ax.inset_axes((1.03, 0.05, 0.03, 0.9)))
        style_bar(bar, f"Least {sketch['of']} (–)")
    style.legend_below(ax, legend)


SECTION_FIGURES = {
    "section": style.ModelFigure(_section, _section_figure_height),
    "centres": style.ModelFigure(
        _centres,
        lambda sketch: max(_height_of(centres_view(sketch), _AXES_WIDTH - 0.95), 2.2) + 0.2,
    ),
}
