"""Assembling a case's result and its warnings from what the methods found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.inputs.locale_names import legible
from ot_slope.methods import MethodResult
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome
from ot_slope.study.case import Case
from ot_slope.study.comparison import compare
from ot_slope.study.mode_switching import switch_caveat

_AT_MEANS = {
    Outcome.SAFE: "is safe whatever its strength",
    Outcome.FAILS: "fails whatever its strength",
    Outcome.UNDEFINED: "has no margin",
}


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


def assemble(case: Case, results: dict[str, dict[str, MethodResult]]) -> CaseRun:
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
        "details": case.model.details(),
    }
    run = CaseRun(case, results, data, case.warnings + case.model.run_warnings() + warnings)
    data["details"] |= case.model.findings(run.own_results)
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
    entry["unit"] = case.model.load_unit_of(state.name) if own else ""
    entry["details"] = case.model.details_of(state.name) if own else {}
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
