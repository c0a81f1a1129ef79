"""The controls and the answers, without a browser."""

import socket
import threading
import time

import pytest

import ot_slope
from ot_slope.cli import explore
from ot_slope.errors import StudyError
from ot_slope.explore import stages
from ot_slope.explore.controls import Controls
from ot_slope.explore.source import Source
from ot_slope.explore.worker import Cancelled, Job, Worker

FORMULA = """
[variables]
R = {{ mean = 10, sd = 1.5 }}
S = {{ mean = 6, sd = 2 }}
[model]
type = "formula"
limit_states.g = {{ resistance = "{resistance}", load = "S" }}
[analysis]
samples = 5000
"""
FORM_ALONE = {"methods": ["form"]}
WAITING = {"beta": "…", "pf": "…", "note": ""}
SURVIVED = """
[[observations]]
name = "proof load"
outcome = "survived"
set = { S = 9 }
"""


@pytest.fixture(autouse=True)
def without_pictures_or_a_clock(monkeypatch):
    monkeypatch.setattr(stages, "_QUICK_SECONDS", float("inf"))
    monkeypatch.setattr(stages, "picture", lambda *_: {})


def written(folder, resistance="R", more=""):
    path = folder / "study.toml"
    path.write_text(FORMULA.format(resistance=resistance) + more)
    return path


def answer(study, positions, send=None, job=None):
    """The parts as the page has them at the end."""
    source, parts = Source(str(study)), {}
    explorer = stages.Explorer(source, Controls.of(source.base))
    explorer.answer({"positions": positions}, send or parts.update, job or Job())
    return parts


def first_figures(study):
    """The table of methods, of a job that is cancelled as soon as it has one."""
    job, sent = Job(), []

    def cancel_on_figures(parts):
        if "methods" in parts:
            sent.append(parts["methods"])
            job.cancel()

    with pytest.raises(Cancelled):
        answer(study, {}, cancel_on_figures, job)
    (table,) = sent
    return table


def test_controls_have_words_and_units_and_stay_within_what_is_possible():
    controls = Controls.of(Source("rigid-block").base)
    assert list(controls.random) == ["cohesion", "friction angle"]
    by_key = {own.key: own for own in controls}
    assert (by_key["friction.sd"].label, by_key["friction.sd"].unit) == ("Standard deviation", "°")
    assert by_key["seismic"].range.low == 0
    assert controls.changes({key: own.value for key, own in by_key.items()}) == {}
    for own in controls:
        for end in (own.range.low, own.range.high) if own.range else ["lognormal"]:
            ot_slope.load("rigid-block", controls.changes({own.key: end}))


def test_only_numbers_for_the_controls_reach_the_study():
    assert "must be a number" in answer("rigid-block", {"dip": "2 * 20"})["error"]
    assert "must be one of" in answer("rigid-block", {"friction.dist": {"file": "a.csv"}})["error"]
    assert Controls.of(Source("rigid-block").base).changes({"analysis.samples": 1}) == {}


def test_a_failed_method_shows_no_number(tmp_path):
    parts = answer(written(tmp_path, "sqrt(R - 9) + 9"), {})
    (row,) = (row for row in parts["methods"]["rows"] if row["method"] == "mc")
    assert (row["beta"], row["pf"]) == ("failed", "–")
    assert any(row["note"] in warning for warning in parts["warnings"])


def test_the_figure_to_quote_is_that_of_the_copied_case_after_its_observations(tmp_path):
    parts = answer(written(tmp_path, more=SURVIVED), {"S.mean": 7})
    result = ot_slope.load(written(tmp_path, more=SURVIVED + parts["case"])).run().to_dict()
    summary = result["cases"]["explored"]["summary"]
    assert parts["summary"]["figures"][0][1] == f"{summary['beta']:.2f}"
    assert parts["summary"]["basis"] == summary["basis"]


def test_the_quick_figures_of_one_surface_say_that_the_whole_slope_is_to_come():
    quick = first_figures("till-over-clay")
    assert quick["rows"][-1] == {"method": "whole_slope", "label": "Whole slope", **WAITING}
    assert "can miss a weaker surface" in quick["note"]


def test_the_quick_figures_come_before_any_sampling():
    source, sent = Source("rigid-block"), []
    explorer = stages.Explorer(source, Controls.of(source.base))
    for _ in range(2):  # at first it does not know whether PEM and FORM are quick
        sent.append([])
        explorer.answer({"positions": {}}, sent[-1].append, Job())
    first = [next(parts["methods"] for parts in own if "methods" in parts) for own in sent]
    waiting = [[row["method"] for row in own["rows"] if row["beta"] == "…"] for own in first]
    assert waiting == [["pem", "mc", "form"], ["mc"]]


def test_the_figure_to_quote_does_not_wait_for_methods_that_the_study_lacks(tmp_path):
    sent = []
    answer(written(tmp_path, more='methods = ["mc"]'), {}, sent.append)
    quoted, last = (parts["methods"] for parts in sent if "summary" in parts)
    assert quoted["rows"][-1]["beta"] == "…" and last["rows"][-1]["beta"] == "1.60"
    assert quoted["rows"][2] == last["rows"][2]


def test_a_job_that_is_cancelled_as_it_waits_never_starts():
    worker, ran, go, done = Worker(), [], threading.Event(), threading.Event()
    worker.start(lambda _: go.wait(60))
    worker.start(ran.append).cancel()
    worker.start(lambda _: done.set())
    go.set()
    assert done.wait(60) and not ran


def test_without_shiny_it_names_the_extra(monkeypatch):
    monkeypatch.setattr(explore, "find_spec", lambda _: None)
    with pytest.raises(StudyError, match=r"ot-slope\[explore\]"):
        explore.command("rigid-block")


def test_a_port_in_use_is_said_so():
    pytest.importorskip("shiny")
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(StudyError, match="--port"):
        explore.command("rigid-block", port=taken.getsockname()[1], no_open=True)


@pytest.mark.parametrize("stop", [Cancelled, ValueError])
def test_progress_can_stop_a_search_for_the_design_point_that_is_under_way(stop):
    calls = []

    def progress(label, done):
        if calls:
            raise stop

    def slow(x):
        calls.append(x)
        time.sleep(0.02)
        return 3 - x

    study = ot_slope.Study.from_function(slow, {"x": {"mean": 0, "sd": 1}}, analysis=FORM_ALONE)
    calls.clear()
    with pytest.raises(stop):
        study.run(progress=progress)
    assert 0 < len(calls) < 15  # of 23


def test_a_belief_about_an_observed_variable_is_still_updated(tmp_path):
    study = written(tmp_path, more=SURVIVED)
    parts = answer(study, {"R.mean": 9.9, "S.mean": 7})
    copied = ot_slope.load(written(tmp_path, more=SURVIVED + parts["case"]), {"R.mean": 9.9})
    beta = copied.run().to_dict()["cases"]["explored"]["summary"]["beta"]
    assert parts["summary"]["figures"][0][1] == f"{beta:.2f}"
    assert "Not updated" not in parts["summary"]["basis"]
    assert '# "R.mean" = 9.9' in parts["case"] and '\n"S.mean" = 7' in parts["case"]
