"""The mesh, the maps, contours over circle centres, and the family of bedding planes."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgb
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from matplotlib.ticker import NullLocator
from matplotlib.transforms import ScaledTranslation, Transform

from ot_slope import style
from ot_slope.dual import Array
from ot_slope.models.input_labels import of_input
from ot_slope.models.soil.fem.array_text import from_text
from ot_slope.models.soil.figures import section
from ot_slope.models.soil.figures.centres import centres_view, contour_levels, draw_centres
from ot_slope.models.soil.figures.mechanisms import MECHANISMS
from ot_slope.models.soil.figures.samples import SAMPLE_FIGURES
from ot_slope.models.soil.figures.section import (
    SectionData,
    draw_section,
    draw_with_minima,
    section_height,
)

# Warm where the ground is overstressed, and cool where it is safe.
_FACTOR_COLOURS = (
    "#9E3A00", style.RED, "#F3A56B", "#FCF0C0", "#E6F1DA",
    "#CDE6EA", "#A8D0E6", "#82B5DA", "#6099C9",
)  # fmt: skip
_PF_COLOURS = (
    "#EEF3F8", "#FDF5CF", "#FCE39A", "#F9C262", "#EF953A", style.RED, "#9E3A00", "#5C1F0A",
)  # fmt: skip
_VARIABLE_COLOURS = (style.PURPLE, style.GREEN, style.ORANGE, "#4B3F8F", style.SKY, style.YELLOW)
_MARKERS = "oDs^vP"
_BAR_HEIGHT = 0.55  # inches, with its labels
_PANEL = 0.455  # of the width


def _mesh(ax: Axes, scene: SectionData) -> None:
    x, y = (from_text(scene["vertices"]) + np.array(scene["origin"])).T
    triangles = from_text(scene["triangles"])
    width = float(np.clip(14 / np.sqrt(len(triangles)), 0.05, 0.3))
    lines, _ = ax.triplot(x, y, triangles, color="#6F6555", linewidth=width, zorder=1.5)
    lines.set_rasterized(True)
    style.legend_below(ax, _section_with_points(ax, scene))


def _section_with_points(ax: Axes, scene: SectionData) -> style.Legend:
    legend = draw_with_minima(ax, scene)
    for point, marker in zip(scene["points"], cycle(_MARKERS), strict=False):
        look: Any = {"color": style.BLUE, "mec": "white", "ms": 7, "zorder": 5, "clip_on": False}
        (spot,) = ax.plot(*point["at"], marker, **look)
        factor = "" if point["factor"] is None else f": FS {point['factor']:#.4g}"
        legend.append((spot, style.literal(point["name"], 18) + factor))
    _bedding_mark(ax, scene)
    return legend


def _bedding_mark(ax: Axes, scene: SectionData) -> None:
    """Three strokes at the bedding's dip, over the lower end of the ground."""
    if scene["dip"] is None:
        return
    left = scene["ground"][0][1] <= scene["ground"][-1][1]
    side, corner, dip = (1 if left else -1), (0 if left else 1, 1), np.radians(scene["dip"])
    down = -36 if scene["seismic"] else -12  # points; the earthquake's arrow has the corner
    along, across = 8 * np.array([[np.cos(dip), np.sin(dip)], [-np.sin(dip), np.cos(dip)]])
    for shift in (-0.4, 0, 0.4):
        middle = np.array([16 * side, down]) + shift * across
        ends = np.array([middle - along, middle + along]) / 72
        stroke = Line2D(*ends.T, color=style.INK, linewidth=0.8, zorder=5)
        stroke.set_transform(_inches_from(ax, *corner))
        ax.add_artist(stroke)
    label = f"bedding, {scene['dip']:.4g}°".replace("-", "−")
    place: Any = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "center"}
    look: Any = {"ha": "left" if left else "right", "size": 9, "path_effects": style.HALO}
    ax.annotate(label, corner, (29 * side, down), **place, **look)


def _inches_from(ax: Axes, x: float, y: float) -> Transform:
    """From a point that is given in fractions of the axes."""
    fractions: Any = ax.transAxes
    return ax.figure.dpi_scale_trans + ScaledTranslation(x, y, fractions)


def _picture(ax: Axes, scene: SectionData, pixels: Array, **look: Any) -> AxesImage:
    look |= {"origin": "lower", "interpolation": "bilinear", "zorder": 1.5}
    image = ax.imshow(pixels, extent=scene["extent"], **look)
    left, right, bottom, _ = scene["extent"]
    body = [*scene["ground"], (right, bottom), (left, bottom)]
    image.set_clip_path(Polygon(body, transform=ax.transData))
    draw_section(ax, scene, outlines=True)
    _bedding_mark(ax, scene)
    return image


def _banded(colours: tuple[str, ...], label: str, ax: Axes, scene: SectionData) -> None:
    bands = from_text(scene["pixels"]) / scene["steps"]
    edges = np.arange(len(colours) + 1)
    shades = {"cmap": ListedColormap(colours), "norm": BoundaryNorm(edges, len(colours), clip=True)}
    image = _picture(ax, scene, bands, interpolation_stage="data", **shades)
    bar = ax.figure.colorbar(image, cax=_under(ax), orientation="horizontal")
    bar.set_ticks(
        edges[1:-1].tolist(), labels=[f"{level:g}".replace("-", "−") for level in scene["levels"]]
    )
    style.label_bar(bar, label)
    if "mark" in scene:
        ax.plot(*scene["mark"], "X", color=style.INK, mec="white", ms=8, zorder=5, clip_on=False)


def _under(ax: Axes) -> Axes:
    """Axes for a colour bar, of one size and as far below `ax` whatever the shape of that."""
    return ax.inset_axes((-1.9, -0.63, 3.8, 0.11), transform=_inches_from(ax, 0.5, 0))


def _leaders(scene: SectionData) -> list[tuple[str, str]]:
    """A colour and a label for each. A variable keeps its colour between maps where it can."""
    named = [i for i in scene["leaders"] if i >= 0]
    count = len(_VARIABLE_COLOURS)
    slots = [i % count for i in named]
    slots = slots if len(set(slots)) == len(slots) else list(range(len(named)))
    looks = {-2: (style.GREY, "others"), -1: (style.PALE, "none")} | {
        i: (_VARIABLE_COLOURS[slot], style.literal(of_input(scene["variables"][i]), 28))
        for i, slot in zip(named, slots, strict=True)
    }
    return [looks[i] for i in scene["leaders"]]


def _dominant_map(ax: Axes, scene: SectionData) -> None:
    leaders = _leaders(scene)
    tints = 0.3 + 0.7 * np.array([to_rgb(colour) for colour, _ in leaders])
    _picture(ax, scene, tints[from_text(scene["pixels"])])
    patches = [Patch(facecolor=tint) for tint in tints]
    style.legend_below(ax, list(zip(patches, (label for _, label in leaders), strict=True)))


def _dominant_height(scene: SectionData) -> float:
    return section_height(scene) + style.legend_height([label for _, label in _leaders(scene)])


def _paired_centres(ax: Axes, scene: SectionData) -> None:
    ax.set_axis_off()
    panels = scene["panels"]
    levels = contour_levels(np.array([panel["values"] for panel in panels], dtype=float))
    for left, panel in zip((0, 1 - _PANEL), panels, strict=True):
        with style.styled(ax.inset_axes((left, 0, _PANEL, 1))) as part:
            filled, _ = draw_centres(part, scene | panel, levels, room=0.12)
            section.frame(part, _paired_view(scene))
        minimum = np.nanmin(np.array(panel["values"], dtype=float))
        part.set_title(f"{panel['title']}: ◆ {minimum:#.4g}", size=9.5, color=style.INK)
        digits = len(f"{max(map(abs, part.get_xlim())):.0f}")
        part.locator_params(axis="x", nbins=5 if digits < 5 else 2)
        if left:
            part.set_ylabel("")
            part.tick_params(labelleft=False)
    assert filled is not None
    bar = ax.figure.colorbar(filled, cax=_under(ax), orientation="horizontal")
    style.label_bar(bar, "Minimum factor of safety (–)")


def _paired_view(scene: SectionData) -> Array:
    views = np.vstack([centres_view(scene | panel, 0.12) for panel in scene["panels"]])
    return np.array([views.min(axis=0), views.max(axis=0)])


def _paired_height(scene: SectionData) -> float:
    across, up = np.ptp(_paired_view(scene), axis=0)
    return 1.0 + _BAR_HEIGHT + float(np.clip(_PANEL * (style.WIDTH - 0.7) * up / across, 0.8, 3.4))


def _curves(ax: Axes, planes: dict[str, Any], key: str, label: str) -> Array:
    distance = planes["distance"]
    rigid, elastic = (np.array(planes[by][key], dtype=float) for by in ("equilibrium", "fem"))
    (line,) = ax.plot(distance, rigid, color=style.ORANGE)
    (dots,) = ax.plot(distance, elastic, "o", color=style.BLUE, ms=5, mec="white", mew=0.6)
    ax.set(xlim=(0, 1.03 * distance[-1]), xlabel="S, from the crest down the face (m)")
    ax.set_ylabel(label)
    ax.grid(axis="y", color=style.PALE, linewidth=0.6)
    style.legend_below(ax, [(dots, "finite elements"), (line, "rigid wedge, in closed form")])
    both = np.append(rigid, elastic)
    return both[np.isfinite(both)]


def _planes_fs(ax: Axes, planes: dict[str, Any]) -> None:
    factors = _curves(ax, planes, "factor_of_safety", "Factor of safety (–)")
    ax.axhline(1, color=style.RED, linewidth=0.9, dashes=(4, 3))
    if len(factors):  # towards the crest the wedge vanishes, and its factor soars
        ax.set_ylim(min(0, factors.min()), 1.1 * max(1, np.quantile(factors, 0.9)))


def _planes_pf(ax: Axes, planes: dict[str, Any]) -> None:
    greatest = _curves(ax, planes, "pf", "Probability of failure (–)").max(initial=0.0)
    # Cases share one scale, unless that would hide the curve.
    ax.set_ylim(max(min(1e-10, greatest / 1e3), 1e-300), 1.0)
    ax.set_yscale("log")
    ax.yaxis.set_minor_locator(NullLocator())


def _banded_map(colours: tuple[str, ...], label: str) -> style.ModelFigure:
    draw = partial(_banded, colours, label)
    return style.ModelFigure(draw, lambda scene: section_height(scene) + _BAR_HEIGHT)


FIGURES = SAMPLE_FIGURES | {
    "mechanisms": MECHANISMS,
    "mesh": style.ModelFigure(_mesh, partial(section.height_with_legend, _section_with_points)),
    "factor-map": _banded_map(_FACTOR_COLOURS, "Local factor of safety (–)"),
    "pf-map": _banded_map(_PF_COLOURS, "Local probability of failure (–)"),
    "correlation-map": _banded_map(_FACTOR_COLOURS[::-1], "Correlation coefficient (–)"),
    "dominant-map": style.ModelFigure(_dominant_map, _dominant_height),
    "paired-centres": style.ModelFigure(_paired_centres, _paired_height),
    "planes-fs": style.ModelFigure(_planes_fs, lambda planes: 2.9),
    "planes-pf": style.ModelFigure(_planes_pf, lambda planes: 2.9),
}
