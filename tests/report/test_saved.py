"""Saving a result, loading it, and drawing its report again."""

import json
import shutil
import subprocess
import sys
from functools import reduce
from operator import getitem
from pathlib import Path
from unittest import mock

import pytest
from support.command import COMMAND, command
from support.study_tables import block_tables, formula_tables

import ot_slope
from ot_slope import Result, Study, StudyError
from ot_slope.probability.limit_state import LimitState
from ot_slope.report.images import Gallery

# What release 0.1.0 saved of the study there. Never make it again with a later one.
RELEASED = Path(__file__).parent / "saved-by-0.1.0"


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
        "importance-sliding", "block-case-i-a_name_without_any_break_a_name_without_any_bre",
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


def test_a_result_of_the_first_release_opens_whole_and_draws(tmp_path):
    result = Result.load(RELEASED)
    assert result.to_dict() == json.loads((RELEASED / "result.json").read_bytes())
    result.save(tmp_path)
    released = {n: text for n, text in contents(RELEASED).items() if n.suffix in (".json", ".csv")}
    assert len(released) == 6
    for name, text in released.items():  # columns added since stand last
        lines = zip(text.splitlines(), contents(tmp_path)[name].splitlines(), strict=True)
        assert all(new == old or new.startswith(old + b",") for old, new in lines), name
    kinds = {"design", "sweep-pf-system", "standard-space-a", "convergence-a", "input-x"}
    assert kinds <= {path.stem for path in tmp_path.glob("figures/*")}


def test_a_new_run_has_the_first_releases_keys_in_their_order():
    def shape(data):
        return [(path, reduce(getitem, path, data) is None) for path in paths_in(data)]

    new = ot_slope.load(RELEASED / "study.toml").run().to_dict()
    released = json.loads((RELEASED / "result.json").read_bytes())
    for data in (new, released):  # how many there are may turn on a last digit
        del data["design"]["tried"][1:], data["warnings"][:]
    added = {"numba", "summary", "failure_importance", "characteristic_values", "code_factors"}
    added |= {"labels"}
    assert [entry for entry in shape(new) if not added & set(entry[0])] == shape(released)


def paths_in(data, path=()):
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield (*path, key)
            yield from paths_in(data[key], (*path, key))


@pytest.mark.parametrize("wrong", ["removed", None, "text", -2, []])
def test_damage_to_any_key_is_refused_in_a_line_or_does_no_harm(wrong, tmp_path):
    text, file = (RELEASED / "result.json").read_text(), tmp_path / "mine.json"
    # One place for each key under each parent's name is enough.
    for *parents, key in {path[-2:]: path for path in paths_in(json.loads(text))}.values():
        data = json.loads(text)
        owner = reduce(getitem, parents, data)
        owner[key] = wrong
        if wrong == "removed":
            del owner[key]
        file.write_text(json.dumps(data))
        try:
            result = Result.load(file)
        except StudyError as error:
            assert str(error).startswith(str(file)) and "\n" not in str(error)
        else:
            with mock.patch.object(Gallery, "_render", return_value=(b"", b"")):
                result.write_report(tmp_path)


def test_a_value_that_no_axis_can_show_is_refused(tmp_path):
    data = json.loads((RELEASED / "result.json").read_bytes())
    data["design"]["tried"][0]["value"] = None
    (tmp_path / "result.json").write_text(json.dumps(data))
    finished = command("report", tmp_path)
    assert finished.status == 2 and "damaged: a value of its sweep or design" in finished.err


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
        ("result.json", lambda text: text.replace('"pf": 0.', '"pf": 7.'), "no probability"),
        ("result.json", lambda text: text.replace('"seed": 0', '"seed": "0"'), "/seed cannot"),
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
        mock.patch.object(ot_slope.api, "case_data", side_effect=KeyboardInterrupt),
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
