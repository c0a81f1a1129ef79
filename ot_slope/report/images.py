"""Figures as image files."""

import base64
import io
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ot_slope import style
from ot_slope.report.figures.subject import Plot
from ot_slope.report.files import FIGURE_MARK, FIGURES_FOLDER, free_stem

_DPI = 170
_QUICK: dict[str, Any] = {"pil_kwargs": {"compress_level": 2}}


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
        source = "data:image/svg+xml;base64," + base64.b64encode(self.files[f"{stem}.svg"]).decode()
        return Image(source, plot.caption, round(plot.size[0] * 108))

    def as_files(self, plot: Plot, stem: str) -> dict[str, bytes]:
        return dict(zip((f"{stem}.png", f"{stem}.svg"), self._render(plot), strict=True))

    def _render(self, plot: Plot) -> tuple[bytes, bytes]:
        png, svg = io.BytesIO(), io.BytesIO()
        with mpl.rc_context(), warnings.catch_warnings(record=True) as caught:
            mpl.rcdefaults()  # the page looks the same whatever a user's matplotlibrc says
            warnings.simplefilter("always", UserWarning)
            figure = Figure(plot.size, dpi=_DPI)
            with style.styled(figure.add_subplot()) as ax:
                plot.draw(ax)
                # Laid out once, here: an engine left on the figure would draw each file twice.
                ConstrainedLayoutEngine().execute(figure)
                figure.savefig(png, format="png", metadata={"Software": FIGURE_MARK}, **_QUICK)
                # Where no font here has a letter, the reader's browser is left to find one.
                lacking = any("Glyph" in str(warning.message) for warning in caught)
                self.lacks_glyphs |= lacking
                mpl.rcParams["svg.fonttype"] = "none" if lacking else "path"
                mpl.rcParams["svg.hashsalt"] = FIGURE_MARK  # the same figure, the same bytes
                metadata = {"Creator": FIGURE_MARK, "Date": None}
                figure.savefig(svg, format="svg", metadata=metadata)
        return png.getvalue(), svg.getvalue()
