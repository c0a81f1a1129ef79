"""From `jobs`, `executor` or a scheduler's address to the workers of a run."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from numbers import Integral
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.workers.cluster import Cluster, connect
from ot_slope.workers.pool import Workers

MAX_JOBS = 1024


@contextmanager
def workers_for(
    jobs: Any = 1, executor: Any = None, scheduler: str | None = None
) -> Iterator[Workers]:
    """Whatever is started here is stopped on leaving; a user's executor is left running."""
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or not 1 <= int(jobs) <= MAX_JOBS:
        raise StudyError(f"jobs: must be a whole number from 1 to {MAX_JOBS}, not {jobs!r}")
    if jobs != 1 and scheduler is not None:
        raise StudyError("give --jobs or --scheduler, not both")
    if jobs != 1 and executor is not None:
        raise StudyError("give jobs or executor, not both")
    with ExitStack() as started:
        if scheduler is not None:
            executor = started.enter_context(closing(connect(scheduler)))
        if not isinstance(executor, Workers):  # the command's start before it reads the study
            executor = started.enter_context(closing(_workers(int(jobs), executor)))
        yield executor


def _workers(jobs: int, executor: Any) -> Workers:
    if jobs > 1:
        from ot_slope.workers.processes import Processes

        return Processes(jobs)
    can_submit = callable(getattr(executor, "submit", None)) and not isinstance(executor, type)
    if executor is not None and not can_submit:
        raise StudyError(
            f"executor: must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    if hasattr(executor, "nthreads"):
        return Cluster(executor)
    return Workers(executor)
