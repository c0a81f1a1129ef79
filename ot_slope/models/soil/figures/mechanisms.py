"""The mechanisms that make up the whole slope's Pf, on the section."""

from functools import partial

from matplotlib.axes import Axes

from ot_slope import style
from ot_slope.models.soil.figures.section import (
    SectionData,
    as_points,
    draw_section,
    height_with_legend,
)

_COLOURS = (style.RED, style.BLUE, style.GREEN, style.PURPLE, style.ORANGE)


def _with_mechanisms(ax: Axes, scene: SectionData) -> style.Legend:
    legend = draw_section(ax, scene)
    for number, (each, colour) in enumerate(zip(scene["mechanisms"], _COLOURS, strict=False), 1):
        points = as_points(each["points"])
        (line,) = ax.plot(*points.T, color=colour, lw=1.2 + 2.4 * each["share"], zorder=4)
        if each["sliver"]:  # it may be too small to see
            ax.plot(*points.mean(axis=0), "o", color=colour, mfc="none", markersize=11, zorder=4)
        beta = "" if each["beta"] is None else f", β {each['beta']:z.2f}"
        kind = ", slivers" * each["sliver"]
        legend.append((line, f"{number}{kind}: {100 * each['share']:.0f} % of Pf{beta}"))
    if len(points := as_points(scene["critical"])):
        (line,) = ax.plot(*points.T, color=style.INK, linewidth=1, dashes=(4, 2), zorder=4.1)
        legend.append((line, "critical surface"))
    return legend


def _draw(ax: Axes, scene: SectionData) -> None:
    style.legend_below(ax, _with_mechanisms(ax, scene))


MECHANISMS = style.ModelFigure(_draw, partial(height_with_legend, _with_mechanisms))
