"""A real Dask scheduler and two worker processes, on 127.0.0.1 and with no dashboard."""

import logging
import os
import socket
import sys
import time
from contextlib import closing
from itertools import islice

import dask
import psutil
import pytest
from distributed import Client, LocalCluster
from support.command import command
from support.parallel import Killing, quick_starts, study_that, untimed

from ot_slope.workers import cluster as cluster_module
from ot_slope.workers import pool as pool_module
from ot_slope.workers.choice import workers_for
from ot_slope.workers.pool import Batch, SharedModel


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def wait_until_idle(cluster):
    deadline = time.monotonic() + 30
    while cluster.scheduler.tasks:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as cluster:
        yield cluster


def test_leaving_cancels_what_is_queued(cluster, tmp_path):
    def slow(n):
        (tmp_path / str(n)).touch()
        time.sleep(0.5)

    with Client(cluster, set_as_default=False) as client:
        with workers_for(executor=client) as workers:
            batches = [workers.submit(Batch(slow, [n], SharedModel())) for n in range(40)]
            list(workers.results(batches[0]))
        wait_until_idle(cluster)
    assert len(list(tmp_path.iterdir())) < 20


def test_results_cancelled_while_they_are_fetched_are_let_go(cluster):
    batches = []
    with Client(cluster, set_as_default=False) as client:
        for _ in range(8):
            with workers_for(executor=client) as workers:
                batches += [workers.submit(Batch(abs, [n], SharedModel())) for n in range(20)]
                assert list(workers.results(batches[-20])) == [0]
        wait_until_idle(cluster)


def test_the_command_gives_the_serial_result(cluster):
    run = ("run", "rigid-block", "--json", "--methods", "fosm,mc", "--samples", "40000")
    before = cluster.scheduler.n_tasks
    there, here = command(*run, "--scheduler", cluster.scheduler_address), command(*run)
    assert untimed(there.data) == untimed(here.data) and there.err == here.err
    assert cluster.scheduler.n_tasks > before
    processes = [psutil.Process(), *(psutil.Process(w.pid) for w in cluster.workers.values())]
    listening = [c for p in processes for c in p.net_connections() if c.status == "LISTEN"]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}


def test_stopping_early_is_quiet_and_leaves_no_task_behind(cluster, caplog):
    with Client(cluster, set_as_default=False) as client, workers_for(executor=client) as workers:
        for _ in range(40):
            with closing(workers.map(abs, range(10**6))) as results:
                assert list(islice(results, 9)) == list(range(9))
        wait_until_idle(cluster)
        assert workers.count == 2
    assert not [entry for entry in caplog.records if entry.levelno >= logging.ERROR]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_worker_killed_in_mid_run_costs_no_result(cluster, tmp_path, recwarn):
    killing = Killing(tmp_path)
    with Client(cluster, set_as_default=False) as client:
        result = killing.study.run(executor=client, progress=killing)
        assert client.status == "running"
    assert killing.done.exists() and untimed(result) == untimed(killing.study.run())
    assert not [warning for warning in recwarn if "in this process" in str(warning.message)]


def test_work_that_kills_every_worker_fails_its_own_method_alone(monkeypatch):
    monkeypatch.setattr(pool_module, "_MAX_TRIES", 3)  # only from the third does a batch run alone
    study = study_that(lambda r: r > 13 and os._exit(1), methods=("mc", "fosm"), samples=200)
    start_method = quick_starts().get_start_method()
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        dask.config.set({"distributed.worker.multiprocessing-method": start_method}),
        local_cluster(1) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        methods = untimed(study.run(executor=client))["limit_states"]["g"]["methods"]
    assert methods["mc"]["status"] == "failed" and "ended every worker" in methods["mc"]["message"]
    assert methods["fosm"]["beta"] == pytest.approx(4 / 5**0.5)


def test_a_cluster_with_no_worker_is_not_awaited_for_ever(monkeypatch):
    monkeypatch.setattr(cluster_module, "EMPTY_CLUSTER_SECONDS", 0)
    study = study_that(abs)
    with (
        local_cluster(0) as cluster,
        Client(cluster, set_as_default=False) as client,
        pytest.warns(UserWarning, match="has had no worker"),
    ):
        assert untimed(study.run(executor=client)) == untimed(study.run())


def test_workers_that_have_all_paused_for_memory_are_not_awaited_for_ever(monkeypatch):
    monkeypatch.setattr(cluster_module, "EMPTY_CLUSTER_SECONDS", 0)
    study = study_that(abs)
    with (
        dask.config.set({"distributed.worker.memory.pause": 1e-9}),
        LocalCluster(
            n_workers=1, processes=False, dashboard_address=None, silence_logs=logging.CRITICAL
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        while cluster.scheduler.running:
            time.sleep(0.01)
        with pytest.warns(UserWarning, match="paused for memory"):
            assert untimed(study.run(executor=client)) == untimed(study.run())


def test_a_scheduler_that_stops_in_mid_run_costs_no_result():
    study = study_that(abs)
    with (
        local_cluster(0) as cluster,
        Client(cluster.scheduler_address, timeout=2, set_as_default=False) as client,
        pytest.warns(UserWarning, match="in this process"),
    ):
        result = study.run(executor=client, progress=lambda label, done: cluster.close())
    assert untimed(result) == untimed(study.run())


def test_an_address_where_nothing_answers(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = command("run", "rigid-block", "--scheduler", address)
    assert done.status == 2 and f"{address}: no Dask scheduler answered" in done.err


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, cluster_module.__name__)
    done = command("run", "rigid-block", "--scheduler", "tcp://127.0.0.1:1")
    assert done.status == 2 and "ot-slope[cluster]" in done.err
