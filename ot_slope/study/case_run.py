"""Assembling a case's result and its warnings from what the methods found."""

from dataclasses import dataclass, replace

import numpy as np

from ot_slope.dual import Value
from ot_slope.methods import MethodResult
from ot_slope.methods.result import WHOLE_SLOPE, WholeSlopeResult
from ot_slope.models.capabilities import (
    CountsItsWork,
    HasDetails,
    HasLimitStateDetails,
    WarnsOfResults,
)
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Outcome
from ot_slope.study.case import Case
from ot_slope.study.comparison import compare
from ot_slope.study.evidence import Evidence, evidence_of
from ot_slope.study.labels import labels_of
from ot_slope.study.mode_switching import switch_caveat
from ot_slope.study.result import CaseResult, LimitStateResult, RandomVariable

_AT_MEANS = {
    Outcome.SAFE: "is safe whatever its strength",
    Outcome.FAILS: "fails whatever its strength",
    Outcome.UNDEFINED: "has no safety margin",
}


@dataclass(frozen=True)
class CaseRun:
    case: Case
    result: CaseResult
    warnings: list[str]


def assemble(case: Case, results: dict[str, dict[str, MethodResult]]) -> CaseRun:
    """`results` are by limit state, and then by method."""
    model, states, warnings = case.model, {}, []
    for name, state in case.limit_states.items():
        states[name], said = limit_state_result(case, state, results[name])
        warnings += [f"{name}: {warning}" for warning in said]
    variables = {
        name: RandomVariable(marginal.kind, marginal.mean, marginal.sd)
        for name, marginal in model.variables.random.items()
    }
    own = {name: states[name].methods for name in model.limit_states}
    details = model.details(own) if isinstance(model, HasDetails) else {}
    if isinstance(model, WarnsOfResults):
        warnings = model.warnings_after(own, warnings)
    of_run = model.run_warnings() if isinstance(model, CountsItsWork) else []
    return CaseRun(case, CaseResult(variables, states, details), case.warnings + of_run + warnings)


def limit_state_result(
    case: Case, state: LimitState, results: dict[str, MethodResult]
) -> tuple[LimitStateResult, list[str]]:
    response = state.respond(state.joint.means[None])
    model, results = case.model, dict(results)
    whole = results.pop(WHOLE_SLOPE, None)
    is_system = state.name not in model.limit_states
    found = LimitStateResult(
        factor_of_safety=_scalar(response.factor_of_safety),
        resistance=None if response.load is None else _scalar(response.resistance),
        load=_scalar(response.load),
        margin=_scalar(response.margin),
        unit=state.unit,
        details=model.details_of(state.name)
        if isinstance(model, HasLimitStateDetails) and not is_system
        else {},
        factor_by=case.scope_of(state.name).factor_by,
        caveat=case.scope_of(state.name).beside or None,
        methods=results,
        whole_slope=WholeSlopeResult(**vars(whole)) if whole else None,
        members=list(model.limit_states) if is_system else None,
    )
    warnings = [f"at the mean values it {_AT_MEANS[c.outcome]} ({c.label})" for c in response.met]
    if response.load is None and state.margin != "difference" and results:
        warnings.append(f'margin = "{state.margin}" is ignored: it needs a resistance and a load')
    labels = {name: method.label for name, method in case.methods.items()}
    labels[WHOLE_SLOPE] = "the whole slope"
    for name, result in found.every_result.items():
        warnings += [f"{labels[name]}: {warning}" for warning in result.warnings]
        if result.status == "failed":
            warnings.append(f"{labels[name]} failed: {result.message}")
    few = [name for name, own in model.variables.random.items() if own.stand_in is not own]
    by_moments = [
        labels[m] for m, r in found.with_pf.items() if evidence_of(m, r) is Evidence.MOMENTS
    ]
    if few and by_moments:
        named = " and ".join(f"“{own.text}”" for own in labels_of(case, few).values())
        warnings.append(
            f"{' and '.join(by_moments)}: for {named} the entered mean and "
            "sd·√(1 + 1/tests) are taken, which leave out the heavy tails that few tests give"
        )
    first_order = any(result.pf_interval is None and result.beta for result in results.values())
    caveat = switch_caveat(state) if first_order else None
    if len(results) > 1:
        repeated = case.whole_slope and case.scope_of(state.name).role == "repeated"
        one_surface = found.answer is found.whole_slope or bool(repeated)
        comparison = compare(results, labels, caveat, one_surface, case.has_default_methods)
        found = replace(found, comparison=comparison)
    warnings += [caveat] if caveat else []
    warnings += [found.comparison.warning] if found.comparison and found.comparison.warning else []
    return replace(found, switches_mode=bool(caveat)), warnings


def _scalar(value: Value | None) -> float | None:
    return None if value is None else np.ravel(value)[0]
