"""A survey's table, and the statistics of its sets."""

import numpy as np
import pytest
from support.surveys import as_text, fisher_poles

import ot_slope
from ot_slope.errors import StudyError
from ot_slope.inputs.table import read_table
from ot_slope.models.rock.survey import sets as module
from ot_slope.models.rock.survey.sets import Survey, surveyed

SETS = [(359, 88, 50, 400), (90, 50, 30, 300), (230, 40, 80, 200)]
STUDY = """
[model]
type = "key_block"
friction = 30
face = { dip = 70, dip_direction = 160 }
survey = { file = "joints.csv", sets = 3, scanline_length = 30 }
[analysis]
methods = []
[cases.longer]
"model.survey.scanline_length" = 60
"""


@pytest.fixture
def found(tmp_path):
    def found(text, **keys):
        (tmp_path / "joints.csv").write_text(text)
        table = {"file": "joints.csv", "sets": 1, "scanline_length": 8, **keys}
        return surveyed(read_table(Survey, table, "survey", tmp_path))

    return found


def test_a_vertical_set_by_hand(found):
    """Four poles 10° from north, one of them written as leaning the other way: |R| = 4 cos 10°."""
    [only] = found("dip,ddr\n80,0\n80,180\n90,10\n90,350").sets
    k = 3 / (4 - 4 * np.cos(np.radians(10)))
    assert (only.name, only.count, only.frequency) == ("1", 4, 0.5)
    assert (only.dip, only.dip_direction % 180) == pytest.approx((90, 0))
    assert only.fisher_k == pytest.approx(k)
    assert only.spread == pytest.approx(np.degrees(np.arcsin(np.sqrt(1.5 / k))))


@pytest.mark.parametrize("sets", [3, "auto"])
def test_sets_match_those_drawn(found, sets):
    poles, _ = fisher_poles(SETS, 0)
    survey = found(as_text(poles), sets=sets)
    assert survey.poles == pytest.approx(poles, abs=2e-4) and not survey.warnings
    assert np.bincount(survey.labels).tolist() == [each.count for each in survey.sets]
    for each, (direction, dip, k, count) in zip(survey.sets, SETS, strict=True):
        assert (each.dip_direction - direction + 180) % 360 == pytest.approx(180, abs=2.5)
        assert each.dip == pytest.approx(dip, abs=2)
        assert each.fisher_k == pytest.approx(k, rel=3 / count**0.5)


def test_scatter_that_the_readings_cannot_show_is_unknown(found):
    survey = found("dip,ddr\n" + "50,10\n" * 4 + "70,200\n72,204", sets=2)
    assert [(each.fisher_k, each.spread) for each in survey.sets] == [(None, None)] * 2
    assert "set 1 has identical" in survey.warnings[0] and "set 2 has fewer" in survey.warnings[1]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        *(({"sets": sets}, "survey.sets: must be") for sets in (0, 2.5, True, "many", 21)),
        ({"scanline_length": 0}, "survey.scanline_length"),
        ({"columns": ["dip", "dip"]}, "survey.columns: must name"),
        ({"columns": ["dip", "rake"]}, r"survey.columns\[2\]"),
        ({"file": " "}, "survey.file: must name a file"),
        ({"file": "other.csv"}, "other.csv: there is no such file"),
        ({"sets": 3}, "3 sets need as many different readings, and it has 2"),
    ],
)
def test_refusals(found, keys, message):
    with pytest.raises(StudyError, match=message):
        found("dip,ddr\n50,0\n50,360\n70,200", **keys)


def test_a_study_finds_its_file_and_its_cases_share_the_clustering(tmp_path, monkeypatch):
    sizes, cluster = [], module.cluster
    monkeypatch.setattr(
        module, "cluster", lambda poles, count: sizes.append(len(poles)) or cluster(poles, count)
    )
    (tmp_path / "study.toml").write_text(STUDY)
    poles, _ = fisher_poles(SETS, 7)
    for step in (10, 20):
        (tmp_path / "joints.csv").write_text(as_text(poles[::step]))
        ot_slope.load(tmp_path / "study.toml")
    assert sizes == [90, 45]


def test_readings_with_no_order_are_no_set(found):
    rng = np.random.default_rng(0)
    dips, directions = np.degrees(np.arccos(rng.random(100))), 360 * rng.random(100)
    rows = (f"{dip:.0f},{towards:.0f}" for dip, towards in zip(dips, directions, strict=True))
    assert any(
        "no joint set" in warning for warning in found("\n".join(["dip,ddr", *rows])).warnings
    )
