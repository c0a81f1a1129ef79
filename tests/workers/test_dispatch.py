"""The dispatcher, on threads: every task is pickled as it would be for a process."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from ot_slope import Study
from ot_slope.workers import dispatch, task
from ot_slope.workers.choice import workers_for
from ot_slope.workers.ledger import Ledger
from ot_slope.workers.parcels import Parcel, unpack


class ConvergenceWatch(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(2)
        self.orders = []

    def submit(self, function, order):
        self.orders.append(order)
        return super().submit(function, order)


@pytest.fixture
def pool():
    with ConvergenceWatch() as pool:
        yield pool


@pytest.fixture
def workers(pool):
    with workers_for(executor=pool) as workers:
        yield workers


def test_results_come_in_order_and_cheap_items_share_a_task(workers, pool):
    assert list(workers.map(lambda n: n * n, range(3000))) == [n * n for n in range(3000)]
    assert len(pool.orders) < 300


def test_an_endless_map_runs_only_a_little_ahead(workers, pool):
    results = workers.map(abs, range(10**15))
    assert [next(results) for _ in range(5000)] == list(range(5000))
    assert sum(len(order.items) for order in pool.orders) < 5000 + 7 * 256


def test_a_large_shared_object_is_sent_a_few_times_and_again_to_who_lost_it(workers, pool):
    tables = [np.arange(20_000) + i for i in range(task._PARCELS_KEPT + 4)]
    workers.share(tables[:1])
    assert list(workers.map(partial(np.take, tables[0]), range(999))) == list(range(999))
    enclosed = [any(order.parcels.values()) for order in pool.orders]
    assert sum(enclosed) < len(enclosed) / 2 and len(pool.orders[0].work) < 1000
    for table in [*tables[1:], *tables]:  # more than a worker keeps
        workers.share([table])
        assert list(workers.map(partial(np.take, table), range(20))) == table[:20].tolist()


def test_a_ledger_counts_only_the_results_that_are_taken(workers):
    model = {"ledger": Ledger()}
    model["ledger"].sums["calls"] = 100

    def work(n):
        model["ledger"].sums["calls"] += 1
        model["ledger"].peak("largest", n)

    workers.share([model])
    results = workers.map(work, range(1000))
    for _ in range(37):
        next(results)
    results.close()
    assert (model["ledger"].sums, model["ledger"].peaks) == ({"calls": 137}, {"largest": 36})


def test_an_error_in_the_work_is_raised_as_itself(workers):
    with pytest.raises(ZeroDivisionError):
        workers.start(lambda: 1 / 0)()
    assert workers.count == 2


def test_work_that_cannot_be_pickled_is_done_here(workers):
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="cannot pickle.*in this process") as said:
        assert list(workers.map(lambda n: n + lock.locked(), range(9))) == list(range(9))
    assert len(said) == 1


def test_workers_with_other_versions_are_not_used(workers, monkeypatch):
    monkeypatch.setattr(dispatch, "versions", lambda: "ot-slope 0.0")
    with pytest.warns(UserWarning, match="they have ot-slope .* and this process ot-slope 0.0"):
        assert workers.start(threading.get_ident)() == threading.get_ident()


def test_a_view_keeps_its_strides():
    whole = np.arange(60.0).reshape(3, 4, 5)
    views = [whole[::-1, 1:, ::2], whole.swapaxes(0, 1), np.broadcast_to(whole[0, 0], (7, 5))]
    for view, copy in zip(views, unpack(Parcel(views).content), strict=True):
        assert copy.strides == view.strides and np.array_equal(copy, view)


def blas_threads():
    return {entry["num_threads"] for entry in threadpool_info() if entry["user_api"] == "blas"}


def test_blas_has_one_thread_while_a_study_is_read_and_run(pool):
    def margin(x):
        assert blas_threads() <= {1}
        return 3 - x

    task.versions()  # loads every library
    with threadpool_limits(2):
        before = blas_threads()
        study = Study.from_function(
            margin, {"x": {"mean": 0, "sd": 1}}, analysis={"methods": ["fosm", "pem"]}
        )
        assert study.run().ok and study.run(executor=pool).ok
        assert blas_threads() == before
