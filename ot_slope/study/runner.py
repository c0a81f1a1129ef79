"""Running every method on every limit state of every case."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import prod
from typing import TypeAlias

import numpy as np

from ot_slope.methods import MethodResult
from ot_slope.models.capabilities import CountsItsWork
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun, assemble
from ot_slope.study.scheduling import Scheduled, schedule
from ot_slope.study.uncertain_means import with_uncertain_means
from ot_slope.workers.counts import counting

# Told what is running, and the fraction of that which is done.
StudyProgress: TypeAlias = Callable[[str, float], None]
ByLimitState: TypeAlias = dict[str, dict[str, MethodResult]]  # and then by method


def quietly(label: str, done: float) -> None:
    """The progress of work that nobody watches."""


@np.errstate(all="ignore")
def run_cases(
    cases: Sequence[Case], places: Sequence[str], progress: StudyProgress
) -> list[CaseRun]:
    """`progress` is told each case's place in the study, which is empty for the base case."""
    tasks, runs = schedule(cases), []
    for case, place in zip(cases, places, strict=True):
        with counting() as counts:
            if isinstance(case.model, CountsItsWork):
                case.model.counts = counts
            runs.append(assemble(case, _results(case, tasks, progress, place and f", {place}")))
    return runs


@np.errstate(all="ignore")
def results_of(case: Case, progress: StudyProgress) -> ByLimitState:
    """For the summary's own checks, whose work is not counted as the study's."""
    with counting():
        return _results(case, schedule([case]), progress, ", for the summary")


def _results(
    case: Case, tasks: Iterator[Scheduled], progress: StudyProgress, place: str
) -> ByLimitState:
    def next_results(progress: StudyProgress) -> ByLimitState:
        """Of the next task for each method."""
        results: ByLimitState = {name: {} for name in case.limit_states}
        for method, _ in case.work:
            for name, found in next(tasks).results(partial(progress, method.label + place)).items():
                results[name][method.name] = found
        return results

    results, at_points = next_results(progress), []
    points = prod(case.model.variables.uncertain_shape)
    for done in range(points if points > 1 else 0):
        progress(f"Uncertain means{place}", done / points)
        at_points.append(next_results(quietly))
    for name, by_method in results.items() if at_points else ():
        for method, result in by_method.items():
            by_method[method] = with_uncertain_means(
                case, result, [p[name][method] for p in at_points]
            )
    return results
