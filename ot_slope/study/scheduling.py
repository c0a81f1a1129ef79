"""Who computes a task: one worker does it whole, or it runs here and hands out its blocks."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ot_slope.methods import Algorithm, MethodResult
from ot_slope.methods.algorithm import Progress
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case
from ot_slope.study.tasks import Task, task_on, tasks_of
from ot_slope.workers.pool import Batch, SharedModel, WorkLost, current_workers

_BLOCKS_PER_WORKER = 4
_TASKS_AHEAD = 8  # for each worker; most are quick, and must not keep the slow ones from starting


@dataclass(frozen=True)
class Scheduled:
    task: Task
    model: SharedModel
    batch: Batch | None = None  # if a worker has the whole task

    def results(self, progress: Progress) -> dict[str, MethodResult]:
        """By limit state."""
        workers = current_workers()
        if self.batch is None:
            workers.model = self.model
            return self.task.run(progress)
        progress(0.0)
        try:
            (results,) = workers.results(self.batch)
        except WorkLost as error:
            results = dict.fromkeys(self.task.states, MethodResult("failed", str(error)))
        progress(1.0)
        return results


def schedule(cases: Sequence[Case]) -> Iterator[Scheduled]:
    """The tasks of `cases` in order, with the workers kept a few ahead of the caller."""
    workers, ahead = current_workers(), deque[Scheduled]()
    # Where there are other cases or points to fill the workers, a few blocks go best as one task.
    alone = len(cases) == 1 and not cases[0].model.variables.uncertain
    for case in cases:
        model = _shared_model(case)
        for task in tasks_of(case):
            most_blocks = 1 if alone else _BLOCKS_PER_WORKER * workers.count
            if workers.count and 0 < task.block_count() <= most_blocks:
                ahead.append(Scheduled(task, model, workers.submit(Batch(Task.run, [task], model))))
            else:
                # Its blocks will fill the workers, so nothing later is sent before its turn.
                yield from (ahead.popleft() for _ in range(len(ahead)))
                ahead.append(Scheduled(task, model))
            if len(ahead) > _TASKS_AHEAD * workers.count:
                yield ahead.popleft()
    yield from (ahead.popleft() for _ in range(len(ahead)))


@np.errstate(all="ignore")
def run_here(
    case: Case, method: type[Algorithm], states: Mapping[str, LimitState]
) -> dict[str, MethodResult]:
    """For a search, which needs each result before it can go on: only blocks are handed out."""
    current_workers().model = _shared_model(case)
    return task_on(case, method, states).run()


def _shared_model(case: Case) -> SharedModel:
    return SharedModel([case.model.joint, *(state.kernel for state in case.limit_states.values())])
