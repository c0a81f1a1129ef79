"""Running every method on every limit state of every case."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeAlias

import numpy as np

from ot_slope.methods import MethodResult
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun, assemble
from ot_slope.study.tasks import Started, start_methods
from ot_slope.study.uncertain_means import shifted_limit_states, with_uncertain_means
from ot_slope.workers.serial import current_workers

# Told what is running, and the fraction of that which is done.
StudyProgress: TypeAlias = Callable[[str, float], None]

_BLOCKS_PER_WORKER = 4


def quietly(label: str, done: float) -> None:
    """The progress of work that nobody watches."""


def run_case(case: Case, progress: StudyProgress) -> CaseRun:
    return start_case(case, alone=True)(progress)


@np.errstate(all="ignore")
def start_case(case: Case, alone: bool) -> Callable[[StudyProgress], CaseRun]:
    """Hands out what workers can do meanwhile; call what is returned for the run itself."""
    case.model.start_run()
    # Where there are other points to fill the workers, a few blocks go best as one task.
    alone = alone and not case.model.variables.uncertain
    whole = 1 if alone else _BLOCKS_PER_WORKER * current_workers().count
    own = start_methods(case, case.limit_states, whole)
    shifted = (start_methods(case, s, whole, traced=False) for s in shifted_limit_states(case))
    return partial(_finish_case, case, own, list(shifted) if current_workers().count else shifted)


@np.errstate(all="ignore")
def _finish_case(
    case: Case, own: Started, shifted: Iterable[Started], progress: StudyProgress
) -> CaseRun:
    results = own(progress)
    count, at_points = 2 ** len(case.model.variables.uncertain), []
    for done, started in enumerate(shifted):
        progress("Uncertain means", done / count)
        at_points.append(started(quietly))
    for name, by_method in results.items() if at_points else ():
        for method, result in by_method.items():
            by_method[method] = with_uncertain_means(result, [p[name][method] for p in at_points])
    return assemble(case, results)


def run_methods(
    case: Case, states: Mapping[str, LimitState], progress: StudyProgress = quietly
) -> dict[str, dict[str, MethodResult]]:
    return start_methods(case, states, whole=0)(progress)
