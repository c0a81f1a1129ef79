"""The one look of every figure, the report's and the models' alike."""

import math
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.patheffects import withStroke

Legend: TypeAlias = list[tuple[Any, str]]

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, YELLOW = "#56B4E9", "#D55E00", "#F0E442"
INK, GREY, PALE = "#1F2933", "#7B8794", "#D9DEE3"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, INK, YELLOW, GREY)  # red is kept for failure
EARTH = ("#EADFC8", "#CDB892", "#B7BFB0", "#DCC5B4", "#A99B86", "#D3D6DB")
HALO = [withStroke(linewidth=2.5, foreground="white")]  # keeps text legible over a drawing
WIDTH = 5.6  # inches: text stays legible when a phone shrinks the figure
_LEGEND_LETTERS = 68

_JAPANESE_FONTS = (
    "Noto Sans CJK JP", "Noto Sans JP", "Yu Gothic", "Meiryo", "Hiragino Sans",
    "IPAexGothic", "IPAGothic", "TakaoGothic", "MS Gothic",
)  # fmt: skip


@dataclass(frozen=True)
class ModelFigure:
    """A model's own kind of figure, drawn from the data that the model saved for it."""

    draw: Callable[[Axes, Any], None]
    height: Callable[[Any], float] = lambda data: 3.6  # inches


@cache
def fonts() -> tuple[str, ...]:
    """The main font, then one for Japanese if the system or the `japanese` extra has one."""
    installed = set(font_manager.get_font_names())
    for name in _JAPANESE_FONTS:
        if name in installed:
            return "DejaVu Sans", name
    # Found without importing it, which would reset the font of the whole process.
    extra = find_spec("matplotlib_fontja")
    for path in Path(extra.origin).parent.rglob("*.ttf") if extra and extra.origin else ():
        font_manager.fontManager.addfont(path)
        return "DejaVu Sans", font_manager.get_font(path).family_name
    return ("DejaVu Sans",)


@contextmanager
def styled(ax: Axes) -> Iterator[Axes]:
    """Draw on `ax` in the house style; matplotlib's global settings come back unchanged."""
    settings: Any = {
        "font.family": list(fonts()),
        "font.size": 9.5,
        "text.color": INK,
        "text.usetex": False,
        "text.parse_math": True,
        "legend.frameon": False,
        "legend.fontsize": 9,
        "lines.linewidth": 1.6,
        "hatch.linewidth": 0.6,
    }
    with mpl.rc_context(settings):
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[:].set_color(GREY)
        ax.set_axisbelow(True)
        ax.tick_params(labelsize=9, color=GREY, labelcolor=INK, labelfontfamily=fonts())
        for label in (ax.xaxis.label, ax.yaxis.label, ax.title):
            label.set(fontfamily=fonts(), fontsize=9.5, color=INK)
        yield ax


def literal(text: str, width: int = 28) -> str:
    """A user's text, drawn as written (never as mathematics) and cut to about `width` letters."""
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
    if _width(text) > width:  # the middle goes, as long names tend to differ at an end
        keep = min(len(text), width) // 2
        while keep > 1 and _width(text[:keep] + text[-keep:]) >= width:
            keep -= 1
        text = f"{text[:keep]}…{text[-keep:]}"
    return text.replace("$", r"\$")


def legend_below(ax: Axes, entries: Sequence[tuple[Artist | Any, str]], columns: int = 3) -> None:
    """Under the axis's label, where it can hide nothing."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    ax.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.8 if ax.axison else 0.5,
        ncols=_fitting(labels, columns),
        columnspacing=1.2,
        handletextpad=0.5,
    )


def label_bar(bar: Colorbar, label: str) -> None:
    bar.set_label(label)
    bar.ax.tick_params(labelsize=8.5, color=GREY, labelcolor=INK)
    bar.ax.minorticks_off()
    bar.outline.set(edgecolor=GREY, linewidth=0.5)


def legend_height(labels: Sequence[str], columns: int = 3) -> float:
    """The inches that `legend_below` takes for these labels."""
    return 0.195 * math.ceil(len(labels) / _fitting(labels, columns))


def _fitting(labels: Sequence[str], columns: int) -> int:
    widths = sorted((_width(label) + 6 for label in labels), reverse=True)
    while columns > 1 and sum(widths[:columns]) > _LEGEND_LETTERS:
        columns -= 1
    return columns


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
