"""Orientations in every notation give the same poles."""

import numpy as np
import pytest
from support.surveys import pole

from ot_slope.errors import StudyError
from ot_slope.inputs.data_file import Source
from ot_slope.models.rock.survey.readings import read_poles

EXPECTED = pole(np.array([120, 30, 240]), np.array([60, 45.5, 10]))
DIP_FIRST, STRIKE_FIRST = ["dip", "dip_direction"], ["strike", "dip"]


@pytest.fixture
def read(tmp_path):
    def read(text, columns=None):
        (tmp_path / "joints.txt").write_text(text, encoding="utf-8")
        return read_poles(Source(file=tmp_path / "joints.txt"), columns)

    return read


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("60,120\n45.5,30\n10,240", DIP_FIRST),
        ("Quarry 2 north face\n60 120\n45,5 30\n10 240", DIP_FIRST),
        ("a,b\n60,120\n45.5,30\n10,240", DIP_FIRST),
        ("dip,dip dir\n60,120\n45.5,30\n10,240", DIP_FIRST),
        ("# dip and dip direction\n60/120\n45.5/030\n10/240", DIP_FIRST),
        ("1 60 120 wet\n2 45.5 30\n3 10 240 very rough", ["", *DIP_FIRST]),
        ("No Dip Dir Dip\n1 120 60\n2 30 45.5\n3 240 10", None),
        ("Rock,DDR,Dip (°)\nslate,120,60\nslate,30,45.5\ntuff,240,10", None),
        ("Strike,Dip,Dip Direction\n210,60,120\n120,45.5,30\n150,10,240", None),
        ("Dip,Dip direction\n60SE,S60E\n45.5,N30E\n10,S60W", None),
        ("30 60\n300 45.5\n150 10", STRIKE_FIRST),
        ("#Strike\tDip\tRake\n210\t60S\t80E\n120\t45.5ne\t7\n150\t10W\t3", None),
        ("走向,傾斜\nＮ３０°Ｅ,60°SE\nN60W,45.5N\nS30E,10 SW", None),
        ("N30E 60\nN60W 45.5\nS30E 10", STRIKE_FIRST),
    ],
)
def test_notations(read, text, columns):
    poles, warnings = read(text, columns)
    assert poles == pytest.approx(EXPECTED) and not warnings


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("210 60 SE\n120 45.5 N\n150 10 W", STRIKE_FIRST),
        ("Dip dir,Strike,Dip\nSE,210,60\nN,120,45.5\nW,150,10", None),
    ],
)
def test_letters_in_a_column_of_their_own_give_the_side(read, text, columns):
    poles, [warning] = read(text, columns)
    assert poles == pytest.approx(EXPECTED) and "dip quadrant" in warning


def test_a_dip_without_a_letter_among_lettered_ones_draws_a_warning(read):
    poles, [warning] = read("210,60S\n300,45.5\n150,10W", STRIKE_FIRST)
    assert poles == pytest.approx(EXPECTED) and "1 of 3" in warning


def test_the_ends_of_the_ranges(read):
    poles, _ = read("360,90\nNS,0\nEW,90\nEW,30N", STRIKE_FIRST)
    expected = [[1, 0, 0], [0, 0, 1], [0, -1, 0], [0, 0.5, 0.75**0.5]]
    assert poles == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("# note\n60,120\n\n92,10", DIP_FIRST, "line 4, column 1: the dip must be from 0 to 90"),
        ("60,364", DIP_FIRST, "line 1, column 2: the dip direction must be from 0 to 360"),
        ("-5,10", STRIKE_FIRST, "the strike must be from 0 to 360"),
        ("N95E,10", STRIKE_FIRST, "from 0 to 90, not 95"),
        ("0,60N", STRIKE_FIRST, "strike 0 cannot dip to N"),
        ("60W,90", DIP_FIRST, "dip direction 90 cannot dip to W"),
        ("6O,120\n45,30", DIP_FIRST, "line 1, column 1"),
        ("steep,120\n45,30", DIP_FIRST, "line 1, column 1"),
        ("60,120\n45,5,30\n10,240", DIP_FIRST, "line 2: 3 cells against 2"),
        ("60,120\n45,30", None, "columns = "),
        ("Dip,Azimuth\n60,120", None, "no header names both"),
        ("Dip,Dip direction\n", None, "no readings"),
        ("Dip dir,Dip\n60,20", DIP_FIRST, "against the header"),
        ("Dip,Strike\n60,20", DIP_FIRST, "against the header"),
        ("Dip (rad),Dip dir (rad)\n1.1,2.3", None, "use degrees"),
        ("Dip,Dip dir\ngon,gon\n50,200", None, "use degrees"),
    ],
)
def test_refusals(read, text, columns, message):
    with pytest.raises(StudyError, match=f"joints.txt.*{message}"):
        read(text, columns)


LEFT = "210,60\n120,45.5\n330,10"


@pytest.mark.parametrize(
    "text",
    [
        f"Strike (left),Dip\n{LEFT}",
        f"Strike (LH),Dip\n{LEFT}",
        f"Strike,Dip\n(left),(deg)\n{LEFT}",
        f"# dip left\nStrike,Dip\n{LEFT}",
        f"With the dip on the left\nStrike,Dip\n{LEFT}",
        f"Convention: left-hand\nStrike,Dip\n{LEFT}",
        "Strike and dip: left bank\nStrike,Dip\n30,60\n300,45.5\n150,10",
        "Trend,Plunge\n300,30\n210,44.5\n60,80",
        "Strike,Dip direction,Dip\n30,,60\n,30,45.5\n150,NA,10",
    ],
)
def test_headings_and_notes_change_the_meaning(read, text):
    assert read(text)[0] == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("header", "columns"), [("Dip,Dip dir", None), ("Dip,Azimuth", DIP_FIRST), ("a,b", DIP_FIRST)]
)
def test_a_quantity_repeats_its_row(read, header, columns):
    poles, _ = read(f"{header},Quantity\n60,120,3\n45.5,30,\n10,240,2", columns)
    assert poles == pytest.approx(EXPECTED.repeat([3, 1, 2], axis=0))
    for count, cause in ((9999, "code for no data"), (10**12, "the limit is")):
        with pytest.raises(StudyError, match=cause):
            read(f"{header},Quantity\n60,120,{count}", columns)
