"""Figures as image files."""

import base64
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from ot_slope import style
from ot_slope.garbage import no_garbage_collection
from ot_slope.report.figures.subject import Plot
from ot_slope.report.files import FIGURE_MARK, FIGURES_FOLDER, free_stem
from ot_slope.report.two_formats import POINTS_PER_INCH, TwoFormats

_DPI = 170
_PAD = 3  # points
_SETTINGS: Any = {
    "axes.titley": 1.0,  # placing a title measures every axis again
    "text.hinting": "none",  # so that text has the same size in both formats
    "svg.fonttype": "none",  # text stays text, which the reader's browser finds letters for
    "svg.hashsalt": FIGURE_MARK,  # the same figure, the same bytes
}


@dataclass(frozen=True)
class Image:
    source: str  # a data URL; as an <img>, nothing in the figure can run
    caption: str
    width: int  # CSS pixels


@dataclass
class Gallery:
    """Draws the page's figures, and keeps each as files."""

    files: dict[str, bytes] = field(default_factory=dict)
    lacks_glyphs: bool = False

    def add(self, plot: Plot, words: Iterable[str]) -> Image:
        """Its files are named by `words`."""
        stem = free_stem(words, ".png", self.files, f"{FIGURES_FOLDER}/")
        self.files |= self.as_files(plot, stem)
        return Image(as_url(self.files[f"{stem}.svg"]), plot.caption, round(plot.size[0] * 108))

    def as_files(self, plot: Plot, stem: str) -> dict[str, bytes]:
        return dict(zip((f"{stem}.png", f"{stem}.svg"), self._render(plot), strict=True))

    def _render(self, plot: Plot) -> tuple[bytes, bytes]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            drawn = rendered(plot)
        self.lacks_glyphs |= any("Glyph" in str(warning.message) for warning in caught)
        return drawn.png(), drawn.svg()


def as_url(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def rendered(plot: Plot) -> TwoFormats:
    with mpl.rc_context(), no_garbage_collection():
        mpl.rcdefaults()  # it looks the same whatever a user's matplotlibrc says
        mpl.rcParams.update(_SETTINGS)
        figure = Figure(plot.size, dpi=POINTS_PER_INCH)
        with style.styled(figure.add_subplot()) as ax:
            plot.draw(ax)
            # Matplotlib's engine measures everything twice, which few figures need.
            plain = figure.axes == [ax] and not ax.child_axes
            for lay_out in [_fit_margins] * plain + [_constrain]:
                drawn = TwoFormats(plot.size, _DPI, FIGURE_MARK)
                lay_out(figure, drawn)
                figure.draw(drawn)
                if not drawn.cuts_text:
                    break
    return drawn


def _fit_margins(figure: Figure, renderer: TwoFormats) -> None:
    """To the labels and the legend as they are now, though ticks may change with the axes' size."""
    (ax,) = figure.axes
    legend, spines = ax.get_legend(), ax.spines.values()
    others = [own for own in ax.get_default_bbox_extra_artists() if own not in (legend, *spines)]
    measured: Any = ax.get_tightbbox(renderer, bbox_extra_artists=others, for_layout_only=True)
    outer = measured.get_points()
    if legend:  # it may be wider than the axes, and still fit the figure
        outer[0, 1] = min(outer[0, 1], legend.get_window_extent(renderer).y0)
    margins = outer - ax.bbox.get_points() + [[-_PAD], [_PAD]]
    ax.set_position(Bbox((figure.bbox.get_points() - margins) / figure.bbox.size))
    ax.set_in_layout(True)


def _constrain(figure: Figure, _: TwoFormats) -> None:
    ConstrainedLayoutEngine().execute(figure)
