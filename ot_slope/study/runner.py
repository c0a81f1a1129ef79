"""Running every method on every limit state of every case."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np

from ot_slope.methods import MethodResult
from ot_slope.models.capabilities import CountsItsWork
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun, assemble
from ot_slope.study.scheduling import Scheduled, schedule, schedule_here
from ot_slope.study.tasks import tasks_on
from ot_slope.study.uncertain_means import with_uncertain_means
from ot_slope.workers.counts import counting

# Told what is running, and the fraction of that which is done.
StudyProgress: TypeAlias = Callable[[str, float], None]


def quietly(label: str, done: float) -> None:
    """The progress of work that nobody watches."""


@np.errstate(all="ignore")
def run_cases(cases: Sequence[Case], progress: Sequence[StudyProgress]) -> list[CaseRun]:
    """Each case has a `progress` of its own."""
    tasks, runs = schedule(cases), []
    for case, told in zip(cases, progress, strict=True):
        with counting() as counts:
            if isinstance(case.model, CountsItsWork):
                case.model.counts = counts
            runs.append(_case_run(case, tasks, told))
    return runs


def run_case(case: Case, progress: StudyProgress) -> CaseRun:
    return run_cases([case], [progress])[0]


@np.errstate(all="ignore")
def run_methods(
    case: Case, states: Mapping[str, LimitState], progress: StudyProgress = quietly
) -> dict[str, dict[str, MethodResult]]:
    return _results(case, states, schedule_here(case, tasks_on(case, states)), progress)


def _results(
    case: Case, names: Iterable[str], tasks: Iterator[Scheduled], progress: StudyProgress
) -> dict[str, dict[str, MethodResult]]:
    """Of the next task for each method: by limit state, then by method."""
    results: dict[str, dict[str, MethodResult]] = {name: {} for name in names}
    for key, method in case.methods.items():
        for name, result in next(tasks).results(partial(progress, method.label)).items():
            results[name][key] = result
    return results


def _case_run(case: Case, tasks: Iterator[Scheduled], progress: StudyProgress) -> CaseRun:
    results, at_points = _results(case, case.limit_states, tasks, progress), []
    uncertain = len(case.model.variables.uncertain)
    for done in range(2**uncertain if uncertain else 0):
        progress("Uncertain means", done / 2**uncertain)
        at_points.append(_results(case, case.limit_states, tasks, quietly))
    for name, by_method in results.items() if at_points else ():
        for method, result in by_method.items():
            by_method[method] = with_uncertain_means(result, [p[name][method] for p in at_points])
    return assemble(case, results)
