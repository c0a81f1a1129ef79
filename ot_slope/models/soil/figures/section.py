"""The section to scale.

A `scene` is what `section_data` gives. It may also have `surfaces`, each with a `name`, its
`points` from the toe, a `factor` of safety and, if it has any, the sides of its `slices`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.soil.figures.loads import draw_loads, draw_supports, top_of_loads
from ot_slope.models.soil.figures.scene import NAME_LETTERS, SectionData, as_points, extent_of
from ot_slope.models.soil.figures.water import draw_flow_net, draw_water, top_of_water

AXES_WIDTH = style.WIDTH - 0.85  # inches
_TALLEST = 4.2  # inches
_BOUNDARY = "#8A7B66"
_HATCHES = ("", "..", "\\\\", "xx")  # once the colours have run out
_DASHES = ((5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (2.5, 2.5))
_SURFACE_COLOURS = (style.RED, style.GREEN, style.PURPLE, style.INK, style.ORANGE)
# Sizes as fractions of the section's extent.
_BASE_DEPTH, _ARROW_ROOM, _MARGIN = 0.018, 0.06, 0.02


def draw_section(ax: Axes, scene: SectionData, *, outlines: bool = False) -> style.Legend:
    """Draw it to scale, and return entries for `style.legend_below`.

    With `outlines` the soil is left unfilled and unsliced, so that a map under it shows through;
    any zorder below 2 is under it.
    """
    legend = _layers(ax, scene, outlines) + draw_water(ax, scene) + draw_loads(ax, scene)
    legend += draw_supports(ax, scene) + _surfaces(ax, scene, with_slices=not outlines)
    _base(ax, scene)
    _seismic_arrow(ax, scene)
    frame(ax, view_of(scene))
    return legend


def section_height(scene: SectionData) -> float:
    """The inches that `draw_section` needs in a figure of the house width, without a legend."""
    return height_of(view_of(scene))


def _top(scene: SectionData) -> float:
    """The elevation that clears the ground, the water and the loads."""
    return max(as_points(scene["ground"])[:, 1].max(), top_of_water(scene), top_of_loads(scene))


def view_of(scene: SectionData) -> Array:
    """The lower left corner and the upper right one."""
    extent = extent_of(scene)
    top = _top(scene) + extent * (_MARGIN + _ARROW_ROOM * _is_shaken(scene))
    bottom = scene["base"] - _BASE_DEPTH * extent
    return np.array([[scene["ground"][0][0], bottom], [scene["ground"][-1][0], top]])


def frame(ax: Axes, view: Array) -> None:
    ax.set(xlim=view[:, 0], ylim=view[:, 1], xlabel="x (m)", ylabel="y (m)")
    ax.set_aspect("equal", anchor="S")
    ax.ticklabel_format(useOffset=False, style="plain")


def height_of(view: Array, width: float = AXES_WIDTH) -> float:
    across, up = view[1] - view[0]
    return 0.75 + float(np.clip(width * up / across, 0.4, _TALLEST))


def _layers(ax: Axes, scene: SectionData, outlines: bool) -> style.Legend:
    tops = [np.array(band["top"]) for band in scene["bands"]]
    bottoms = [top[:, 1] for top in tops[1:]] + [np.full(len(tops[0]), scene["base"])]
    looks: dict[int, dict[str, Any]] = {}
    for band, top, bottom in zip(scene["bands"], tops, bottoms, strict=True):
        turn, colour = divmod(band["layer"], len(style.EARTH))
        look = looks[band["layer"]] = {
            "facecolor": style.EARTH[colour],
            "hatch": _HATCHES[turn % len(_HATCHES)],
            "edgecolor": _BOUNDARY,
        }
        if not outlines:
            fill = ax.fill_between(top[:, 0], top[:, 1], bottom, linewidth=0, **look)
            for dip in (dip for layer, dip in scene.get("beds", ()) if layer == band["layer"]):
                _beds(ax, scene, dip, fill)
    lines = _boundaries(scene, tops[0][:, 0], np.array([*(t[:, 1] for t in tops), bottoms[-1]]))
    ax.add_collection(LineCollection(lines, colors=_BOUNDARY, linewidths=0.6))
    ax.plot(*np.transpose(scene["ground"]), color=style.INK, linewidth=1.3, zorder=3)
    return [
        (Patch(linewidth=0.6, **looks[layer]), style.literal(scene["layers"][layer], 26))
        for layer in ([] if outlines else sorted(looks))
    ]


def _beds(ax: Axes, scene: SectionData, dip: float, within: Any) -> None:
    size, centre = extent_of(scene), view_of(scene).mean(axis=0)
    along = size * np.array([np.cos(np.radians(dip)), np.sin(np.radians(dip))])
    middles = centre + np.linspace(-1, 1, 81)[:, None] * [-along[1], along[0]]
    lines = LineCollection([[at - along, at + along] for at in middles], colors=_BOUNDARY, lw=0.4)
    ax.add_collection(lines, autolim=False).set_clip_path(within.get_paths()[0], ax.transData)


def _boundaries(scene: SectionData, x: Array, levels: Array) -> list[Array]:
    """Lines between layers. `levels` has a row for each band's top, and one for the base."""
    present = -np.diff(levels, axis=0).reshape(len(levels) - 1, -1, 2).sum(axis=-1) > 1e-4
    tops = np.stack(np.broadcast_arrays(x, levels[:-1]), axis=-1).reshape(*present.shape, 2, 2)
    lines, layers = list(tops[present]), np.array([band["layer"] for band in scene["bands"]])
    for side in range(1, len(x) - 1, 2):  # where two strips meet, a polygon may end in a wall
        pair = levels[:, side : side + 2]
        y = np.unique(pair)
        bands = (pair[1:-1, :, None] > (y[:-1] + y[1:]) / 2).sum(axis=0)
        walls = np.flatnonzero(layers[bands[0]] != layers[bands[1]])
        lines += [np.column_stack([x[[side, side]], y[i : i + 2]]) for i in walls]
    return lines


def _base(ax: Axes, scene: SectionData) -> None:
    (left, bottom), (right, _) = view_of(scene)
    look: Any = {"facecolor": "white", "edgecolor": style.GREY, "hatch": "/////", "linewidth": 0}
    ax.fill_between([left, right], bottom, scene["base"], zorder=2, **look)
    ax.plot([left, right], [scene["base"]] * 2, color=style.INK, linewidth=0.8)


def _by_factor(scene: SectionData) -> list[dict[str, Any]]:
    """The surfaces, that with the lowest factor of safety first."""
    return sorted(
        scene.get("surfaces", []), key=lambda s: np.inf if s["factor"] is None else s["factor"]
    )


def _surfaces(ax: Axes, scene: SectionData, with_slices: bool) -> style.Legend:
    legend: style.Legend = []
    cracks: style.Legend = []
    for rank, surface in enumerate(_by_factor(scene)):
        points, factor = as_points(surface["points"]), surface["factor"]
        if not rank and with_slices and "slices" in surface:
            _slices(ax, np.array(surface["slices"]), points, as_points(scene["ground"]))
        turn, colour = divmod(rank, len(_SURFACE_COLOURS))
        (line,) = ax.plot(
            *points.T,
            color=_SURFACE_COLOURS[colour],
            linestyle=("-", "--", ":")[turn % 3],
            linewidth=1.2 if rank else 2.2,  # so that it shows under others that follow it
            zorder=4,
        )
        name = style.literal(surface["name"], NAME_LETTERS)
        by = f" by {surface['factor_by']}" if "factor_by" in surface else ""
        legend.append(
            (line, f"{name}: " + ("no FS" if factor is None else f"FS {factor:#.4g}{by}"))
        )
        if scene["crack"] and np.isclose(points[-1, 0], points[-2, 0], rtol=0, atol=1e-6):
            cracks = _crack(ax, points[-2], points[-1], scene["crack"]["water"])
    return cracks + legend


def draw_with_minima(ax: Axes, scene: SectionData) -> style.Legend:
    """The section with its searches' other local minima, which need a legend to explain them."""
    legend = draw_section(ax, scene)
    others = (other for each in _by_factor(scene) for other in each.get("other_minima", []))
    for other, dashes in zip(others, _DASHES, strict=False):
        (line,) = ax.plot(
            *as_points(other["points"]).T, color=style.INK, lw=1, dashes=dashes, zorder=3.9
        )
        legend.append((line, f"local minimum: FS {other['factor_of_safety']:#.4g}"))
    return legend


def _slices(ax: Axes, sides: Array, surface: Array, ground: Array) -> None:
    left, right = surface[:, 0].min(), surface[:, 0].max()
    over = ground[(ground[:, 0] >= left) & (ground[:, 0] <= right)]
    mass = np.vstack([surface, over[::-1] if surface[0, 0] < surface[-1, 0] else over])
    ax.fill(*mass.T, facecolor=(style.RED, 0.1), linewidth=0)
    ink = (style.INK, min(0.4, 25 / len(sides)))
    ax.add_collection(LineCollection(list(sides), colors=[ink], linewidths=0.4))


def _crack(ax: Axes, foot: Array, mouth: Array, water: float) -> style.Legend:
    wet = np.transpose([foot, foot + water * (mouth - foot)])
    look: Any = {"solid_capstyle": "butt", "zorder": 4.1}
    (gap,) = ax.plot(*np.transpose([foot, mouth]), color=style.INK, linewidth=3.6, **look)
    (dry,) = ax.plot(*np.transpose([foot, mouth]), color="white", linewidth=2.2, **look)
    (filled,) = ax.plot(*wet, color=style.SKY, linewidth=2.2, **look)
    label = f"crack, {100 * water:.0f} % full" if water else "dry crack"
    return [((gap, filled if water else dry), label)]


def _is_shaken(scene: SectionData) -> bool:
    return bool(scene["seismic"] or scene.get("vertical_seismic"))


def _seismic_arrow(ax: Axes, scene: SectionData) -> None:
    """Towards the toe: both ways if the surfaces slide both ways."""
    if not _is_shaken(scene):
        return
    ground, extent = as_points(scene["ground"]), extent_of(scene)
    slides = [np.array(surface["points"])[[0, -1], 0] for surface in scene.get("surfaces", [])]
    leftwards = {toe < crest for toe, crest in slides} or {ground[0, 1] <= ground[-1, 1]}
    shape = "<|" * (True in leftwards) + "-" + "|>" * (False in leftwards)
    share = 0.13 if True in leftwards else 0.87
    x, y = ground[0, 0] + share * np.ptp(ground[:, 0]), _top(scene) + 0.025 * extent
    half = 0.06 * np.ptp(ground[:, 0])
    arrow = {"arrowstyle": shape, "color": style.INK, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (x + half, y), (x - half, y), arrowprops=arrow)
    place: Any = {"textcoords": "offset points", "ha": "center", "path_effects": style.HALO}
    vertical = f", kv = {scene['vertical_seismic']:.3g}" if scene.get("vertical_seismic") else ""
    ax.annotate(f"k = {scene['seismic']:.3g}{vertical}", (x, y), (0, 5), size=9, **place)


def _section(ax: Axes, scene: SectionData) -> None:
    style.legend_below(ax, draw_with_minima(ax, scene))


def height_with_legend(draw: Callable[..., style.Legend], scene: SectionData) -> float:
    labels = [label for _, label in draw(Figure().add_subplot(), scene)]
    return section_height(scene) + style.legend_height(labels)


SECTION = style.ModelFigure(_section, partial(height_with_legend, draw_with_minima))


def _with_flow_net(ax: Axes, scene: SectionData) -> style.Legend:
    return draw_section(ax, scene) + draw_flow_net(ax, scene)


FLOW_NET = style.ModelFigure(
    lambda ax, scene: style.legend_below(ax, _with_flow_net(ax, scene)),
    partial(height_with_legend, _with_flow_net),
)
