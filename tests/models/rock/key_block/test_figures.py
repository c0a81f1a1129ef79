"""Stereonets, the sheet of blocks and the bars."""

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch
from support.drawings import drawn, from_template, legend, marked, texts

from ot_slope.errors import StudyError


def sets(*orientations, names="ABCDEFG"):
    return [
        {"name": name, "dip": dip, "dip_direction": direction, "frequency": 1, "fisher_k": 50}
        for name, (dip, direction) in zip(names, orientations, strict=False)
    ]


def test_the_samples_scatter_as_fishers_distribution_does():
    result = from_template("key_block", sets=sets((0, 0)), projection="equal-area")
    samples = marked(drawn(result, "fisher-samples"), "o")[0]
    # On this net r² = 1 − cos(tilt), which is exponential with mean 1/K.
    assert (samples**2).sum(axis=1).mean() == pytest.approx(1 / 50, rel=4 / np.sqrt(len(samples)))


def test_a_block_falls_straight_down_from_a_roof():
    roof = {"dip": 0, "dip_direction": 0, "overhanging": True}
    result = from_template("key_block", face=roof, sets=sets((70, 30), (65, 150), (60, 270)))
    ax = drawn(result, "blocks")
    (arrow,) = (patch for patch in ax.patches if isinstance(patch, FancyArrowPatch))
    tail, *_ = shaft = arrow.get_path().vertices[:3]
    assert "falls" in texts(ax)
    assert shaft[-1, 0] == pytest.approx(tail[0]) and shaft[-1, 1] < tail[1]


def test_parallel_sets_are_said_to_form_no_block():
    result = from_template("key_block", sets=sets((70, 30), (70, 30), (60, 270)))
    assert texts(drawn(result, "blocks")) == ["A+B+C", "no block forms"]


def test_two_sets_have_stereonets_alone_and_their_names_stay_text():
    result = from_template("key_block", sets=sets((70, 30), (5, 360), names=[r"$\no$", "_b"]))
    ax = drawn(result, "sets")
    ax.figure.draw_without_rendering()
    assert legend(ax) == [r"\$\no\$: 70/030", "_b: 5/000", "face: 75/180"]
    with pytest.raises(StudyError, match="fisher-samples"):
        drawn(result, "blocks")


def test_of_many_blocks_the_leaders_of_both_rankings_are_drawn():
    seven = sets(*((25 + 9 * i, 50 * i) for i in range(7)))
    result = from_template("key_block", ["mc"], sets=seven, bolts=None)
    ranking = result.to_dict()["details"]["ranking"]
    names = (text.partition(" (")[0] for text in texts(drawn(result, "blocks")))
    sketched = [name for name in names if name in ranking["by_pf"]]
    barred = [label.get_text() for label in drawn(result, "block-probabilities").get_yticklabels()]
    assert sketched == ranking["by_pf"][:12]
    assert len(barred) == 20 and {*ranking["by_pf"][:10], *ranking["by_p_b"][:10]} <= {*barred}


def test_a_large_survey_is_thinned(tmp_path):
    rng, file = np.random.default_rng(0), tmp_path / "joints.csv"
    readings = rng.normal([45, 90], 4, (5000, 2))
    np.savetxt(file, readings, "%.1f", ",", header="dip,dip_direction", comments="")
    survey = {"file": str(file), "sets": 1, "scanline_length": 100}
    result = from_template("key_block", sets=None, survey=survey)
    poles, _ = marked(drawn(result, "poles"), "o")
    assert len(poles) == 2000
    assert poles.mean(axis=0) == pytest.approx([-np.tan(np.pi / 8), 0], abs=0.005)
    assert legend(drawn(result, "density"))[0].endswith("×")
