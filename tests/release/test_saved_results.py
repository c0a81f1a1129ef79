"""A result that a release saved opens, whole."""

import json
import shutil

import pytest
from matplotlib.figure import Figure
from release.command import contents, csv_rows
from release.releases import DRAWN, label

import ot_slope


def read(path):
    return json.loads(path.read_bytes())


def as_text(data):
    """Unlike ==, this tells 1 from 1.0 and from true."""
    return json.dumps(data, indent=0, sort_keys=True).splitlines()


def cut_to(old_rows, rows):
    """Without the columns that were added since."""
    return [{key: row[key] for key in old} for old, row in zip(old_rows, rows, strict=True)]


def test_it_opens_as_it_was_saved(saved, expected):
    data = read(saved / "result.json")
    for source in (saved, str(saved / "result.json")):
        result = ot_slope.Result.load(source)
        assert result.to_dict() == data
        assert as_text(result.to_dict()) == as_text(data)
        assert (result.ok, result.warnings) == (expected["ok"], data["warnings"])


def test_it_gives_the_same_rows(saved, expected):
    result = ot_slope.Result.load(saved)
    for name, rows in expected["rows"].items():
        assert cut_to(rows, getattr(result, name)()) == rows


def test_saving_it_again_loses_nothing(saved, expected, tmp_path):
    again = tmp_path / "again"
    ot_slope.Result.load(saved).save(again, report=False)
    for name in ("result.json", "figures.json"):
        if (saved / name).exists():
            assert as_text(read(again / name)) == as_text(read(saved / name)), name
    for name, rows in expected["csv"].items():
        assert cut_to(rows, csv_rows(again / name)[1]) == rows, name
    assert ot_slope.Result.load(again).to_dict() == read(saved / "result.json")


def test_it_prints_and_shows_in_a_notebook(saved):
    result, data = ot_slope.Result.load(saved), read(saved / "result.json")
    for text in (repr(result), result._repr_html_()):
        assert not [name for name in data["limit_states"] if name not in text]


@pytest.mark.parametrize("archive", DRAWN, ids=label)
def test_its_report_has_every_figure(saved, expected, tmp_path):
    folder = tmp_path / "report"
    page = ot_slope.Result.load(saved).write_report(folder)
    assert page == folder / "report.html"
    assert not set(expected["report"]) - contents(folder.rglob("*"), folder)
    drawn = [name for name in expected["report"] if name.endswith(".svg")]
    assert page.read_text(encoding="utf-8").count("<img") >= len(drawn)


def test_every_figure_function_draws_it(release, surface, tmp_path):
    shutil.unpack_archive(release / "drawn" / "block.zip", tmp_path)
    result = ot_slope.Result.load(tmp_path)
    for owner, name in (dotted.split(".") for dotted in surface["python"]):
        if owner == "figures":
            ax = Figure().add_subplot()
            assert getattr(ot_slope.figures, name)(result, ax=ax) is ax
            assert ax.has_data(), name
