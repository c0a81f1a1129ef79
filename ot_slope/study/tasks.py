"""A case's methods as tasks: each goes to a worker whole, or runs here and hands out its blocks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ot_slope.methods import Algorithm, MethodResult
from ot_slope.methods.algorithm import Progress
from ot_slope.methods.settings import Analysis
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case
from ot_slope.workers.serial import WorkLost, current_workers

# Takes what to tell of the progress, and gives the results by limit state and then by method.
Started: TypeAlias = Callable[[Callable[[str, float], None]], dict[str, dict[str, MethodResult]]]


def start_methods(
    case: Case, states: Mapping[str, LimitState], whole: int, traced: bool = True
) -> Started:
    """A method of at most `whole` blocks is one task. Unless `traced`, results drop their trace."""
    workers, analysis = current_workers(), case.document.analysis
    random = {name: state for name, state in states.items() if state.joint.dimension}
    workers.share([case.model.joint, *(state.kernel for state in case.limit_states.values())])
    pending: dict[str, Callable[[Progress], list[MethodResult]]] = {}
    for name, method in case.methods.items() if random else ():
        pending[name] = work = partial(_run, method, list(random.values()), analysis, traced)
        first = next(iter(random.values()))
        if workers.count and method._for_study(first, analysis)._block_count() <= whole:
            pending[name] = partial(_await, workers.start(work), len(random))

    def finish(progress: Callable[[str, float], None]) -> dict[str, dict[str, MethodResult]]:
        results: dict[str, dict[str, MethodResult]] = {name: {} for name in states}
        for method_name, outcome in pending.items():
            found = outcome(partial(progress, case.methods[method_name].label))
            for name, result in zip(random, found, strict=True):
                results[name][method_name] = result
        return results

    return finish


@np.errstate(all="ignore")
def _run(
    method: type[Algorithm],
    states: Sequence[LimitState],
    analysis: Analysis,
    traced: bool,
    progress: Progress = lambda done: None,
) -> list[MethodResult]:
    algorithms = [method._for_study(state, analysis) for state in states]
    method._run_together(algorithms, progress)
    results = [algorithm.getResult() for algorithm in algorithms]
    return results if traced else [replace(result, trace={}) for result in results]


def _await(
    outcome: Callable[[], list[MethodResult]], count: int, progress: Progress
) -> list[MethodResult]:
    progress(0.0)
    try:
        results = outcome()
    except WorkLost as error:
        results = [MethodResult("failed", str(error))] * count
    progress(1.0)
    return results
