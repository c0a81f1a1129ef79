"""Single samples on the section: a few side by side, and the surfaces of many together."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from ot_slope import style
from ot_slope.models.soil.figures.section import SectionData, draw_section, section_height, view_of

# Inches: left of the panels, between them, over each, and under the last; then the colour bar's.
_LEFT, _GAP, _TITLE, _FOOT, _BAR = 0.62, 0.24, 0.34, 0.45, 0.58
_TALLEST = 1.9
_FLAT = 0.25  # height over width, under which two sections side by side would be too small
_FIXED: dict[str, Any] = {"color": style.INK, "linewidth": 1.1, "dashes": (4, 2)}
_NO_FIELD = "#ECEEF1"


def _layout(scene: SectionData) -> tuple[int, int, float, float]:
    """Rows and columns of panels, and the width and height of each in inches."""
    across, up = np.ptp(view_of(scene | {"seismic": 0}), axis=0)
    columns = 1 if up / across < _FLAT else 2
    width = (style.WIDTH - _LEFT) / columns - _GAP
    height = float(np.clip(width * up / across, 0.3, _TALLEST))
    return -(-len(scene["samples"]) // columns), columns, width, height


def _panels_height(scene: SectionData) -> float:
    rows, _, _, height = _layout(scene)
    return rows * (height + _TITLE) + _FOOT + _BAR * bool(scene["fields"])


def _realisations(ax: Axes, scene: SectionData) -> None:
    ax.set_axis_off()
    _, columns, width, height = _layout(scene)
    inches = np.tile([style.WIDTH, _panels_height(scene)], 2)
    scale = _colour_scale(scene) if scene["fields"] else None
    legend: dict[str, Any] = {}
    for i, sample in enumerate(scene["samples"]):
        row, column = divmod(i, columns)
        corner = _LEFT + column * (width + _GAP), inches[1] - (row + 1) * (height + _TITLE)
        with style.styled(ax.inset_axes(tuple([*corner, width, height] / inches))) as panel:
            draw_section(panel, scene | {"seismic": 0}, outlines=scale is not None)
            view = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
            entries = _fields(panel, scene, i, scale) if scale else []
            entries += _surface(panel, sample, scene["fixed"])
            legend |= {label: handle for handle, label in entries}
            panel.set(**view)
            panel.set_title(_title(sample), size=8.5, pad=3, loc="left", color=style.INK)
            panel.locator_params(nbins=4)
            if column:
                panel.set(ylabel="", yticklabels=[])
            if i + columns < len(scene["samples"]):
                panel.set(xlabel="", xticklabels=[])
    if scale:
        bar_axes = ax.inset_axes(tuple([1.4, _BAR - 0.16, style.WIDTH - 2.3, 0.1] / inches))
        bar = ax.figure.colorbar(scale, bar_axes, orientation="horizontal", extend="both")
        style.label_bar(bar, scene["label"])
    style.legend_below(ax, [(legend[label], label) for label in sorted(legend)], 4)


def _title(sample: dict[str, Any]) -> str:
    title = f"Sample {sample['number']:,}: FS {sample['factor']:.3f}"
    if sample.get("on_fixed") is not None:
        return f"{title}, fixed {sample['on_fixed']:.3f}"
    return title + ", fails" * sample["fails"]


def _colour_scale(scene: SectionData) -> ScalarMappable:
    values = np.concatenate([np.ravel(field["values"]) for field in scene["fields"]])
    shades = ListedColormap(mpl.colormaps["YlGnBu"](np.linspace(0, 0.8, 64)))
    return ScalarMappable(Normalize(*np.quantile(values, [0.01, 0.99])), shades)


def _fields(ax: Axes, scene: SectionData, sample: int, scale: ScalarMappable) -> style.Legend:
    rings = _rings(scene)
    for field in scene["fields"]:
        values = np.array(field["values"][sample])[np.array(field["cells"])]
        look: Any = {"cmap": scale.cmap, "norm": scale.norm, "interpolation": "nearest"}
        image = ax.imshow(values, extent=field["extent"], origin="lower", zorder=0.5, **look)
        outline = Path.make_compound_path(*map(Path, rings.pop(field["layer"])))
        image.set_clip_path(outline, ax.transData)
    for ring in (ring for layer in rings.values() for ring in layer):
        ax.fill(*ring.T, facecolor=_NO_FIELD, linewidth=0, zorder=0.4)
    return [(Patch(facecolor=_NO_FIELD), "no field")] if rings else []


def _rings(scene: SectionData) -> dict[int, list[Any]]:
    """The outline of each band, by layer."""
    tops = [np.array(band["top"]) for band in scene["bands"]]
    floor = np.column_stack([tops[0][:, 0], np.full(len(tops[0]), scene["base"])])
    rings: dict[int, list[Any]] = {}
    for band, top, foot in zip(scene["bands"], tops, [*tops[1:], floor], strict=True):
        rings.setdefault(band["layer"], []).append(np.vstack([top, foot[::-1], top[:1]]))
    return rings


def _surface(ax: Axes, sample: dict[str, Any], fixed: Any) -> style.Legend:
    if fixed is None:
        return []
    colour, label = (style.RED, "fails") if sample["fails"] else (style.INK, "safe")
    halo = [withStroke(linewidth=3, foreground="white")]
    points = np.transpose(sample.get("points", fixed))
    (own,) = ax.plot(*points, color=colour, linewidth=1.7, path_effects=halo, zorder=4)
    if "points" not in sample:
        return [(own, label)]
    (line,) = ax.plot(*np.transpose(fixed), zorder=3.9, **_FIXED)
    return [(own, label), (line, "critical at the means")]


def _failing_surfaces(ax: Axes, scene: SectionData) -> None:
    draw_section(ax, scene)
    colour = style.RED if scene["fail"] else style.BLUE
    alpha = float(np.clip(2.5 / np.sqrt(len(scene["own"]) + 1), 0.15, 0.8))
    lines = LineCollection(scene["own"], colors=[(colour, alpha)], linewidths=0.8, zorder=3.8)
    ax.add_collection(lines, autolim=False)
    (fixed,) = ax.plot(*np.transpose(scene["fixed"]), zorder=4, **_FIXED)
    fixed.set_linewidth(1.8)
    whole, one = (style.literal(name, 24) for name in scene["names"])
    each = Line2D([], [], color=colour, linewidth=1)
    legend: style.Legend = [
        (each, f"{whole}: critical surface of each sample{scene['pf'][0]}"),
        (fixed, f"{one}: critical surface at the means{scene['pf'][1]}"),
    ]
    style.legend_below(ax, legend, 1)


SAMPLE_FIGURES = {
    "realisations": style.ModelFigure(_realisations, lambda scene: _panels_height(scene) + 0.4),
    "failing-surfaces": style.ModelFigure(
        _failing_surfaces, lambda scene: section_height(scene) + 0.4
    ),
}
