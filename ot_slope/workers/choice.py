"""From `jobs`, `executor` or a scheduler's address to the workers of a run."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from numbers import Integral
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.workers.serial import HERE, Workers

MOST_JOBS = 1024


@contextmanager
def workers_for(
    jobs: Any = 1, executor: Any = None, scheduler: str | None = None
) -> Iterator[Workers]:
    """Whatever is started here is stopped on leaving; a user's executor is left running."""
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or not 1 <= int(jobs) <= MOST_JOBS:
        raise StudyError(f"jobs: must be a whole number from 1 to {MOST_JOBS}, not {jobs!r}")
    if jobs != 1 and scheduler is not None:
        raise StudyError("give --jobs or --scheduler, not both")
    if jobs != 1 and executor is not None:
        raise StudyError("give jobs or executor, not both")
    if isinstance(executor, Workers):  # the command's, started before it read the study
        yield executor
    elif jobs == 1 and executor is None and scheduler is None:
        yield HERE
    else:
        with closing(_dispatcher(int(jobs), executor, scheduler)) as workers:
            yield workers


def _dispatcher(jobs: int, executor: Any, scheduler: str | None) -> Workers:
    from ot_slope.workers.dispatch import Dispatcher
    from ot_slope.workers.executors import Borrowed, Cluster, LocalPool

    if scheduler is not None:
        return Dispatcher(Cluster.at(scheduler))
    if executor is None:
        return Dispatcher(LocalPool(jobs))
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise StudyError(
            f"executor: must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    if not hasattr(executor, "nthreads"):
        return Dispatcher(Borrowed(executor))
    if executor.status != "running" or executor.asynchronous:
        raise StudyError("executor: the Dask client must be connected, and not asynchronous")
    return Dispatcher(Cluster(executor))
