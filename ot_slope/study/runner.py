"""Running every method on every limit state of every case."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ot_slope.inputs.locale_names import legible
from ot_slope.methods import MethodResult
from ot_slope.models.capabilities import HasDetails, HasLimitStateDetails, CountsItsWork
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome
from ot_slope.study.case import Case
from ot_slope.study.comparison import compare
from ot_slope.study.mode_switching import switch_caveat
from ot_slope.study.scheduling import Scheduled, schedule, schedule_here
from ot_slope.study.tasks import tasks_on
from ot_slope.study.uncertain_means import with_uncertain_means
from ot_slope.workers.counts import counting

# Told what is running, and the fraction of that which is done.
StudyProgress: TypeAlias = Callable[[str, float], None]

_AT_MEANS = {
    Outcome.SAFE: "is safe whatever its strength",
    Outcome.FAILS: "fails whatever its strength",
    Outcome.UNDEFINED: "has no margin",
}


def quietly(label: str, done: float) -> None:
    """The progress of work that nobody watches."""


@dataclass(frozen=True)
class CaseRun:
    case: Case
    results: dict[str, dict[str, MethodResult]]  # by limit state, then by method
    data: dict[str, Any]  # its part of the JSON result
    warnings: list[str]

    @property
    def own_results(self) -> dict[str, dict[str, MethodResult]]:
        """Those of the model's own limit states, without the system that the study may add."""
        return {name: self.results[name] for name in self.case.model.limit_states}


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
    entries, warnings = {}, []
    for name, state in case.limit_states.items():
        entries[name], said = _limit_state_entry(case, state, results[name])
        warnings += [f"{name}: {warning}" for warning in said]
    data = {
        "variables": {
            name: {"dist": marginal.kind, "mean": marginal.mean, "sd": marginal.sd}
            for name, marginal in case.model.variables.random.items()
        },
        "limit_states": entries,
    }
    run = CaseRun(
        case,
        results,
        data,
        case.warnings
        + (case.model.run_warnings() if isinstance(case.model, CountsItsWork) else [])
        + warnings,
    )
    data["details"] = (
        case.model.details(run.own_results) if isinstance(case.model, HasDetails) else {}
    )
    return run


def strict(data: Any) -> Any:
    """`data` in JSON's own types, with null for what has no finite value."""
    if isinstance(data, np.ndarray | np.generic):
        data = data.tolist()
    if isinstance(data, str):
        return legible(data)
    if isinstance(data, dict):
        return {key: strict(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [strict(item) for item in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _limit_state_entry(
    case: Case, state: LimitState, results: Mapping[str, MethodResult]
) -> tuple[dict[str, Any], list[str]]:
    response = state.respond(state.joint.means[None])
    sides = {
        "factor_of_safety": response.factor_of_safety,
        "resistance": None if response.load is None else response.resistance,
        "load": response.load,
        "margin": response.margin,
    }
    entry: dict[str, Any] = {
        key: None if value is None else np.ravel(value)[0] for key, value in sides.items()
    }
    own = state.name in case.model.limit_states
    entry["unit"] = state.unit
    entry["details"] = (
        case.model.details_of(state.name)
        if own and isinstance(case.model, HasLimitStateDetails)
        else {}
    )
    entry["methods"] = {name: result.to_dict() for name, result in results.items()}
    warnings = [f"at the means it {_AT_MEANS[c.outcome]} ({c.name})" for c in response.met]
    if response.load is None and state.margin != "difference" and results:
        warnings.append(
            f'margin = "{state.margin}" needs a load; a bare margin is taken as written'
        )
    labels = {name: method.label for name, method in case.methods.items()}
    for name, result in results.items():
        warnings += [f"{labels[name]}: {warning}" for warning in result.warnings]
        if result.status == "failed":
            warnings.append(f"{labels[name]} failed: {result.message}")
    first_order = any(result.pf_interval is None and result.beta for result in results.values())
    caveat = switch_caveat(state) if first_order else None
    warnings += [caveat] if caveat else []
    if len(results) > 1:
        comparison = compare(results, labels)
        entry["comparison"] = {
            key: getattr(comparison, key) for key in ("reference", "delta_beta", "agree", "note")
        }
        entry["comparison"]["note"] += f" {caveat}." if caveat else ""
        warnings += [comparison.warning] if comparison.warning else []
    return entry, warnings
