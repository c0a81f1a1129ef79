"""Saving a result, loading it, and drawing its report again."""

import json
import shutil
import subprocess
import sys
from unittest import mock

import pytest
from support.command import COMMAND, command
from support.study_tables import block_tables, formula_tables

import ot_slope
from ot_slope import Result, Study
from ot_slope.probability.limit_state import LimitState


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def saved(hostile_report, tmp_path):
    return shutil.copytree(hostile_report, tmp_path / "saved")


@pytest.fixture(scope="module")
def plain_result():
    """With nothing random, its one figure is the block."""
    return Study.from_dict(block_tables(cohesion=10, friction=39)).run()


def test_a_run_without_out_never_imports_matplotlib():
    traced = [sys.executable, "-X", "importtime", *COMMAND[1:], "run", "rigid-block"]
    run = subprocess.run([*traced, "--samples", "1000"], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "openturns" in imported and "matplotlib" not in imported


def test_each_figure_is_a_file_in_both_formats(hostile_report):
    stems = {
        "block", "beta", "beta-by-case", "input-_c-oops", "input-b-friction-b",
        "factor-of-safety-sliding", "standard-space-sliding", "convergence-sliding",
        "importance-sliding",
    }  # fmt: skip
    names = {path.name for path in (hostile_report / "figures").iterdir()}
    assert names == {f"{stem}.{kind}" for stem in stems for kind in ("png", "svg")}


def test_records_make_a_data_frame(hostile_report):
    pandas = pytest.importorskip("pandas")
    result = Result.load(hostile_report)
    methods = pandas.DataFrame(result.records())
    assert len(methods) == 8 and methods["beta"].dtype == methods["pf_low"].dtype == float
    shares = pandas.DataFrame(result.importance_records()).groupby(["case", "method"])
    assert list(shares["importance"].sum()) == pytest.approx([1] * 8)


def test_a_result_comes_back_as_it_was_saved(tmp_path):
    result = Study.from_dict(formula_tables({"g": "2 - x*y - x"}, "xy")).run()
    result.save(tmp_path / "first", report=False)
    loaded = Result.load(tmp_path / "first")
    assert loaded.to_dict() == result.to_dict() and repr(loaded) == repr(result)
    loaded.save(tmp_path / "second", report=False)
    assert contents(tmp_path / "second") == contents(tmp_path / "first")


def test_report_draws_the_same_files_and_computes_nothing(saved, hostile_report):
    shutil.rmtree(saved / "figures")
    (saved / "report.html").unlink()
    with (
        mock.patch.object(Study, "__init__", side_effect=AssertionError("read a study")),
        mock.patch.object(LimitState, "respond", side_effect=AssertionError("computed")),
    ):
        assert command("report", saved).status == 0
    assert contents(saved) == contents(hostile_report)


def test_a_json_result_alone_gives_a_page_with_fewer_figures(tmp_path):
    result = Study.from_dict(block_tables(), {"analysis.methods": ["fosm"]}).run()
    (tmp_path / "mine.json").write_text(json.dumps(result.to_dict()))
    assert command("report", tmp_path / "mine.json").status == 0
    assert {p.stem for p in tmp_path.glob("figures/*")} == {"beta", "importance-sliding"}


@pytest.mark.parametrize(
    ("name", "damage", "said"),
    [
        ("result.json", None, "cannot be read"),
        ("result.json", lambda text: text[:200], "not valid JSON"),
        ("result.json", lambda text: "[]", "not a result"),
        ("result.json", lambda text: text.replace('"format": 1', '"format": 2'), "format 1, not 2"),
        ("result.json", lambda text: text.replace('"methods"', '"other"'), "damaged"),
        ("result.json", lambda text: text.replace('"seed": 0', '"seed": 1'), "another run"),
        ("figures.json", lambda text: text[:200], "not valid JSON"),
        ("figures.json", lambda text: text.replace('"reach":4', '"reach":5'), "damaged"),
    ],
)
def test_report_refuses_damaged_files_and_changes_nothing(saved, name, damage, said):
    path = saved / name
    if damage:
        path.write_text(damage(path.read_text()))
    else:
        path.unlink()
    before, finished = contents(saved), command("report", saved)
    assert finished.status == 2 and finished.err.count("\n") == 1
    assert name in finished.err and said in finished.err
    assert contents(saved) == before


def test_stale_figures_go_and_a_users_files_stay(saved, plain_result):
    own = {"mine.png": b"\x89PNG", "sketch.svg": b"<svg/>", "notes.txt": b"drawn by ot-slope"}
    for name, content in own.items():
        (saved / "figures" / name).write_bytes(content)
    plain_result.save(saved)
    assert {p.name for p in saved.glob("figures/*")} == {"block.png", "block.svg", *own}


def test_a_page_does_not_outlive_its_result(saved, plain_result):
    Result.load(saved).save(saved, report=False)
    assert (saved / "report.html").exists()
    plain_result.save(saved, report=False)
    assert not (saved / "report.html").exists() and not list(saved.glob("figures/*"))
    (saved / "report.html").write_text("my own")
    Study.from_dict(block_tables()).run().save(saved, report=False)
    assert (saved / "report.html").read_text() == "my own"


def test_the_numbers_are_saved_before_the_figures_are_worked_out(tmp_path):
    result = Study.from_dict(block_tables()).run()
    with (
        mock.patch.object(ot_slope.api, "exhibits_of", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        result.save(tmp_path)
    assert Result.load(tmp_path).to_dict() == result.to_dict()


def test_open_hands_the_page_to_the_browser(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text('[model]\ntype = "formula"\nlimit_states = { g = "1" }')
    with mock.patch("webbrowser.open", return_value=False) as browser:
        refused = command("run", study, "--open")
        finished = command("run", study, "--out", tmp_path, "--open")
    assert refused.status == 2 and "needs --out" in refused.err
    browser.assert_called_once_with((tmp_path / "report.html").resolve().as_uri())
    assert finished.status == 0 and "Found no browser" in finished.err
