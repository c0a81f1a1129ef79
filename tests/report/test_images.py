"""The quick way of drawing gives what Matplotlib's own does."""

import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from PIL import Image

from ot_slope.report.figures.subject import Plot
from ot_slope.report.images import rendered
from ot_slope.report.two_formats import TwoFormats


def every_kind_of_stroke(dpi):
    figure = Figure((3, 2), dpi=dpi)
    ax, x = figure.add_axes((0.2, 0.2, 0.7, 0.7)), np.linspace(-1, 5, 30)
    ax.imshow(np.arange(6).reshape(2, 3), extent=(0, 1, 0, 1), aspect="auto")
    ax.plot(x, np.sin(x), "o--", rasterized=True)
    ax.bar(3, 1, hatch="//", fill=False)
    ax.fill_between(x, 0, -1).set_clip_path(Circle((2, -0.5), 0.4, transform=ax.transData))
    ax.add_collection(LineCollection([[(0, -1), (4, 1)]], colors="red", linewidths=3))
    ax.set(xlim=(0, 4), ylim=(-1, 1), ylabel="$K_A$", xlabel="β")
    return figure


def test_its_png_is_matplotlibs_and_its_svg_has_the_images_and_the_text():
    drawn, theirs = TwoFormats((3, 2), 200, "mark"), io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        every_kind_of_stroke(72).draw(drawn)
    every_kind_of_stroke(200).savefig(theirs, format="png")
    ours = Image.open(io.BytesIO(drawn.png()))
    assert (ours.size, ours.info["Software"]) == ((600, 400), "mark")
    # Letters may lie a pixel apart, so means over blocks are compared.
    blocks = [np.asarray(own.reduce(20), float) for own in (ours, Image.open(theirs))]
    assert np.abs(blocks[0] - blocks[1]).max() < 30 and blocks[1].min() < 100
    svg = drawn.svg().decode()
    assert svg.count("<image") == 2 and ">β</text>" in svg


@pytest.mark.parametrize("overhang", ["", "a note that hangs out as the axes widen"])
def test_no_text_is_cut_off(overhang):
    def draw(ax):
        ax.set_yticks([0, 1], ["a rather long name", "short"])
        ax.set_xlabel("Reliability index")
        ax.text(0.9, 0.5, overhang, transform=ax.transAxes)

    pixels = np.asarray(Image.open(io.BytesIO(rendered(Plot(draw, "")).png())).convert("L"))
    inked = np.flatnonzero(pixels.min(axis=0) < 255)
    assert 0 < inked[0] < 20 and inked[-1] < pixels.shape[1] - 1 and (pixels[-1] == 255).all()
