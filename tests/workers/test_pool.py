"""Work over an executor of threads: every task is pickled as it would be for a process."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from ot_slope import Study
from ot_slope.workers import pool as pool_module
from ot_slope.workers import remote
from ot_slope.workers.choice import workers_for
from ot_slope.workers.counts import counting, record
from ot_slope.workers.pickling import dumps, loads
from ot_slope.workers.pool import Batch, SharedModel


class WatchedPool(ThreadPoolExecutor):
    def __init__(self, threads=2):
        super().__init__(threads)
        self.work, self.models, self.futures = [], [], []

    def submit(self, function, work, model_key, model, versions):
        self.work.append(work)
        self.models.append(model)
        self.futures.append(super().submit(function, work, model_key, model, versions))
        return self.futures[-1]


@pytest.fixture
def pool():
    with WatchedPool() as pool:
        yield pool


@pytest.fixture
def workers(pool):
    with workers_for(executor=pool) as workers:
        yield workers


def test_results_come_in_order_and_cheap_items_share_a_task(workers, pool):
    assert list(workers.map(lambda n: n * n, range(3000))) == [n * n for n in range(3000)]
    assert len(pool.work) < 300


def test_an_endless_map_runs_only_a_little_ahead(workers, pool):
    results = workers.map(abs, range(10**15))
    assert [next(results) for _ in range(5000)] == list(range(5000))
    assert sum(len(loads(work)[1]) for work in pool.work) < 5000 + 7 * 256


def test_a_large_shared_object_is_sent_a_few_times_and_again_to_who_lost_it(workers, pool):
    tables = [np.arange(20_000) + i for i in range(remote.MODELS_KEPT + 4)]
    models = [SharedModel([table]) for table in tables]
    workers.model = models[0]
    assert list(workers.map(partial(np.take, tables[0]), range(999))) == list(range(999))
    enclosed = [model is not None for model in pool.models]
    assert sum(enclosed) < len(enclosed) / 2 and len(pool.work[0]) < 1000
    for model in [*models[1:], *models]:  # more than a worker keeps
        workers.model, (table,) = model, model.objects
        assert list(workers.map(partial(np.take, table), range(20))) == table[:20].tolist()
    assert any(future.result() is None for future in pool.futures)


def test_whole_methods_are_queued_ahead_and_refer_to_their_model(pool):
    table, queued = np.ones(100_000), []
    study = Study.from_function(
        lambda x: 3 * table[0] - x,
        {"x": {"mean": 0, "sd": 1}},
        analysis={"methods": ["fosm", "pem"]},
        sweep={"vary": "x.mean", "values": [0.1 * n for n in range(20)]},
    )
    assert study.run(executor=pool, progress=lambda *_: queued.append(len(pool.work))).ok
    assert 2 * 2 < queued[0] < len(pool.work) == 42
    assert max(map(len, pool.work)) < table.nbytes / 10


def test_only_the_results_that_are_taken_are_counted(workers):
    with counting() as counts:
        record({"calls": 100}, {})
        results = workers.map(lambda n: record({"calls": 1}, {"largest": n}), range(1000))
        for _ in range(37):
            next(results)
        results.close()
    assert (counts.sums, counts.maxima) == ({"calls": 137}, {"largest": 36})


def test_an_error_in_the_work_is_raised_as_itself(workers, recwarn):
    with pytest.raises(ZeroDivisionError):
        list(workers.map(lambda n: 1 / (n - 500), range(1000)))
    assert workers.count == 2 and not recwarn


def test_leaving_cancels_what_is_queued_and_leaves_the_executor_running():
    busy = threading.Event()
    with WatchedPool(1) as pool:
        ThreadPoolExecutor.submit(pool, busy.wait, 60)
        with pytest.raises(KeyboardInterrupt), workers_for(executor=pool) as workers:
            workers.submit(Batch(abs, [1], SharedModel()))
            raise KeyboardInterrupt
        busy.set()
        assert [future.cancelled() for future in pool.futures] == [True]
        assert ThreadPoolExecutor.submit(pool, abs, -1).result() == 1


def test_work_that_cannot_be_pickled_is_done_here(workers):
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="cannot pickle.*in this process") as said:
        assert list(workers.map(lambda n: n + lock.locked(), range(9))) == list(range(9))
    assert len(said) == 1


def test_workers_with_other_versions_are_not_used(workers, monkeypatch):
    monkeypatch.setattr(pool_module, "versions", lambda: "ot-slope 0.0")
    with pytest.warns(UserWarning, match="they have ot-slope .* and this process ot-slope 0.0"):
        assert list(workers.map(lambda _: threading.get_ident(), [0])) == [threading.get_ident()]


def test_a_view_keeps_its_strides():
    whole = np.arange(60.0).reshape(3, 4, 5)
    views = [whole[::-1, 1:, ::2], whole.swapaxes(0, 1), np.broadcast_to(whole[0, 0], (7, 5))]
    for view, copy in zip(views, loads(dumps(views)), strict=True):
        assert copy.strides == view.strides and np.array_equal(copy, view)


def blas_threads():
    return {entry["num_threads"] for entry in threadpool_info() if entry["user_api"] == "blas"}


def test_blas_has_one_thread_while_a_study_is_read_and_run(pool):
    def margin(x):
        assert blas_threads() <= {1}
        return 3 - x

    remote.versions()  # loads every library
    with threadpool_limits(2):
        before = blas_threads()
        study = Study.from_function(
            margin, {"x": {"mean": 0, "sd": 1}}, analysis={"methods": ["fosm", "pem"]}
        )
        assert study.run().ok and study.run(executor=pool).ok
        assert blas_threads() == before
