"""What a case has to compute, as data that any process can run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain

from ot_slope.methods import Algorithm, MethodResult
from ot_slope.methods.algorithm import Progress
from ot_slope.methods.settings import Analysis
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case
from ot_slope.study.uncertain_means import shifted_limit_states


@dataclass(frozen=True)
class Task:
    """One method on the limit states of one model, which may share its samples."""

    method: type[Algorithm]
    states: Mapping[str, LimitState]
    analysis: Analysis
    shifted: bool = False  # at a point of uncertain means, of which no figure is drawn

    def run(self, progress: Progress | None = None) -> dict[str, MethodResult]:
        """The results by limit state."""
        algorithms = [self._algorithm(state) for state in self.states.values()]
        self.method._run_together(algorithms, progress or (lambda done: None))
        results = [algorithm._outcome for algorithm in algorithms]
        if self.shifted:
            results = [replace(result, trace={}) for result in results]
        return dict(zip(self.states, results, strict=True))

    def block_count(self) -> int:
        """About how many pieces of its work different workers could take."""
        first = next(iter(self.states.values()), None)
        return self._algorithm(first)._block_count() if first else 0

    def _algorithm(self, state: LimitState) -> Algorithm:
        return self.method._for_study(state, self.analysis)


def tasks_of(case: Case) -> Iterator[Task]:
    """Each method at the input means, and then each at every point of the uncertain means."""
    for point, states in enumerate(chain([case.limit_states], shifted_limit_states(case))):
        for method, names in case.work:
            task = task_on(case, method, {name: states[name] for name in names})
            yield replace(task, shifted=point > 0)


def task_on(case: Case, method: type[Algorithm], states: Mapping[str, LimitState]) -> Task:
    random = {name: state for name, state in states.items() if state.joint.dimension}
    return Task(method, random, case.document.analysis)
