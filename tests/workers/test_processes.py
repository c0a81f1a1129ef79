"""Local processes: their deaths, Ctrl-C, and the command's flags."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import psutil
import pytest
from support.command import command, on_a_terminal, read_screen
from support.parallel import Killing, quick_starts, study_that, untimed

import ot_slope
from ot_slope.workers import pool as pool_module
from ot_slope.workers import processes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def workers_of(pid):
    children = psutil.Process(pid).children()
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


def test_a_worker_killed_in_mid_run_costs_no_result(tmp_path, recwarn):
    killing = Killing(tmp_path)
    assert untimed(killing.study.run(jobs=2, progress=killing)) == untimed(killing.study.run())
    assert killing.done.exists() and not recwarn and not workers_of(os.getpid())


def test_a_users_broken_executor_leaves_the_rest_to_this_process(tmp_path):
    killing = Killing(tmp_path)
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.warns(UserWarning, match="BrokenProcessPool.*in this process"),
    ):
        result = killing.study.run(executor=pool, progress=killing)
    assert killing.done.exists() and untimed(result) == untimed(killing.study.run())


def test_work_that_kills_every_worker_fails_its_own_method_alone(monkeypatch):
    monkeypatch.setattr(pool_module, "_MAX_TRIES", 3)
    executor = partial(processes.ProcessPoolExecutor, context=quick_starts())
    monkeypatch.setattr(processes, "ProcessPoolExecutor", executor)
    monkeypatch.setattr(processes, "_prepare_worker", abs)  # it would end a child of the server
    study = study_that(lambda r: r > 13 and os._exit(1), methods=("mc", "fosm"))
    methods = untimed(study.run(jobs=2))["limit_states"]["g"]["methods"]
    assert methods["mc"]["status"] == "failed" and "ended every worker" in methods["mc"]["message"]
    assert methods["fosm"]["beta"] == pytest.approx(4 / 5**0.5)


def test_processes_that_cannot_start_leave_the_work_to_this_one(monkeypatch):
    monkeypatch.setattr(processes, "_prepare_worker", os._exit)
    study = study_that(abs)
    with pytest.warns(UserWarning, match="in this process"):
        assert untimed(study.run(jobs=2)) == untimed(study.run())


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import ot_slope\n"
        "print('started')\n"
        "limit = 3\n"
        "study = ot_slope.Study.from_function(\n"
        "    lambda x: limit - x, {'x': {'mean': 1, 'sd': 1}}, analysis={'methods': ['fosm']})\n"
        "print(round(study.run(jobs=2).records()[0]['beta'], 6))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (done.stdout.split(), done.stderr) == (["started", "2.0"], "")


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_no_port_is_opened_and_no_worker_outlives_the_command(stop):
    endless = ("run", "rigid-block", "--methods", "mc", "--samples", "1e11", "--jobs", "2")
    with on_a_terminal(*endless) as (process, screen):
        read_screen(screen, until="%")
        parent, workers = psutil.Process(process.pid), workers_of(process.pid)
        assert len(workers) == 2 and not any(p.net_connections() for p in [parent, *workers])
        for each in [parent, *workers] if stop == "SIGINT" else [parent]:  # as a terminal does
            each.send_signal(getattr(signal, stop))
        rest = read_screen(screen)  # ends once no process holds the terminal
        if stop == "SIGINT":
            assert process.wait(timeout=60) == 130 and "Traceback" not in rest
            assert not any(worker.is_running() for worker in workers)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--jobs", "0"], "jobs: must be a whole number from 1"),
        (["--jobs", "1.5"], "must be a whole number"),
        (["--jobs", "2", "--scheduler", "tcp://127.0.0.1:1"], "not both"),
        (["--scheduler", " "], "needs an address"),
    ],
)
def test_bad_flags(flags, message):
    done = command("run", "rigid-block", *flags)
    assert done.status == 2 and message in done.err and not done.out


def test_bad_arguments():
    study = ot_slope.load("rigid-block")
    with pytest.raises(ot_slope.StudyError, match="executor: must be"):
        study.run(executor="tcp://127.0.0.1:1")
    with ThreadPoolExecutor() as pool, pytest.raises(ot_slope.StudyError, match="not both"):
        study.run(jobs=2, executor=pool)
