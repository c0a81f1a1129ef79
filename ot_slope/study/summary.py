"""The one figure to quote for a case, what it rests on, and whether it meets the target."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from ot_slope.errors import first_few
from ot_slope.methods.result import probability_of, probability_text
from ot_slope.probability.series_system import SYSTEM
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun, limit_state_result
from ot_slope.study.labels import labels_of
from ot_slope.study.quoted import Quoted, checked, needs_check, other_cause, quoted_for
from ot_slope.study.result import LimitStates, Summary, Updated
from ot_slope.study.runner import StudyProgress, results_of

_MAX_NAMED, _MAX_LISTED = 5, 12
_MAY_GOVERN = 1.5  # in β


def with_summary(run: CaseRun, progress: StudyProgress) -> CaseRun:
    if not run.result.limit_states:
        return run
    case, target = run.case, run.case.document.analysis.target
    quoted = {
        name: quoted_for(case, name, state) for name, state in _counted(run, progress).items()
    }
    while worst := _next_to_check(case, quoted.values()):
        quoted[worst.name] = checked(case, worst, progress)
    ranked = sorted(quoted.values(), key=lambda each: each.severity)
    governing, warnings = ranked[0], [text for each in ranked for text in each.warnings]
    meets = _of_all([each.meets(target) for each in ranked])
    several = len(ranked) > 1 and all(each.pf is not None for each in ranked)
    total = min(sum(each.pf_or_bound for each in ranked), 1.0) if several else None
    if target is not None and total and total > probability_of(target) and meets is not False:
        warnings.append(
            f"the limit states' Pf sum to {probability_text(total)}, which misses the target; set "
            'system = "series" under [analysis] for the probability that any of them fails'
        )
    basis = [*governing.basis, *_beside(ranked, total, target)]
    basis += _on_roles(case, governing, run.result.limit_states)
    basis += _on_observations(case, run.result.updated) if run.result.updated else []
    summary = Summary(
        limit_state=governing.name,
        factor_of_safety=governing.state.factor_of_safety,
        beta=governing.beta,
        pf=governing.pf,
        pf_interval=governing.interval,
        basis=" ".join(basis + [_period(case)] * (governing.pf is not None)),
        meets_target=meets,
        target_beta=target,
        pf_sum=total,
    )
    return CaseRun(case, replace(run.result, summary=summary), run.warnings + warnings)


def over_cases(base: Summary, summaries: Mapping[str, Summary]) -> Summary:
    """A case that misses its target governs before one that may; and then the least reliable."""

    def rank(name: str) -> tuple[bool, bool, float, float]:
        own = summaries[name]
        undecided = own.target_beta is not None and own.meets_target is None
        strength = own.factor_of_safety if own.beta is None else own.beta
        return own.meets_target is False, undecided, own.pf or 0.0, -(strength or 0.0)

    verdicts = [own.meets_target for own in summaries.values() if own.target_beta is not None]
    meets = _of_all(verdicts) if verdicts else None
    return replace(base, governing_case=max(summaries, key=rank), every_case_meets_target=meets)


def _of_all(verdicts: list[bool | None]) -> bool | None:
    return False if False in verdicts else None if None in verdicts else True


def _period(case: Case) -> str:
    stated = case.document.report.reference_period.strip() if case.document.report else ""
    if case.model.variables.yearly:
        said = "per year, as a load is given by its return periods"
        said += f"; it is not converted to the reference period, {stated}" * bool(stated)
    elif stated:
        said = f"for the reference period, {stated}, which the loads' distributions must describe"
    else:
        said = "for the period that the loads' distributions describe"
    return f"Pf, like any target, is {said}."


def _next_to_check(case: Case, quoted: Collection[Quoted]) -> Quoted | None:
    """Any that FORM's error, or a loose bound, could make govern or miss the target."""
    governing = min((each.beta for each in quoted if each.beta is not None), default=math.inf)
    reach = max(governing, case.document.analysis.target or -math.inf) + _MAY_GOVERN
    rivals = [each for each in quoted if needs_check(case, each)]
    worst = max(rivals, key=lambda each: each.pf_or_bound, default=None)
    return worst if worst and (worst.pf is None or worst.lowest_beta < reach) else None


def _counted(run: CaseRun, progress: StudyProgress) -> LimitStates:
    """The system, if it has a Pf; else the limit states that are failures of the structure."""
    case, states = run.case, dict(run.result.limit_states)
    roles = {name: case.scope_of(name).role for name in case.model.limit_states}
    own = {n: states[n] for n, role in roles.items() if role in ("ultimate", "serviceability")}
    if not (system := states.get(SYSTEM)) or not system.members:
        return own
    if system.updated:
        return {SYSTEM: system} if system.updated.pf is not None else own | {SYSTEM: system}
    if "local" in roles.values():
        if len(own) == 1:
            return own
        series = case.series_of(own)
        found = results_of(replace(case, limit_states={SYSTEM: series}), progress)[SYSTEM]
        system = replace(limit_state_result(case, series, found)[0], members=list(own))
    has_figure = system.answer.pf is not None or not system.methods
    return {SYSTEM: system} if has_figure else own | {SYSTEM: system}


def _beside(ranked: list[Quoted], total: float | None, target: float | None) -> Iterator[str]:
    """What the target and the other limit states add to the governing one's basis."""
    governing, *others = ranked
    undecided = [each for each in ranked if each.pf is not None and each.meets(target) is None]
    if target is not None and governing in undecided and governing.can_pass and governing.interval:
        yield "The target lies within its interval: raise samples to decide."
    if governing.pf is not None and others:
        yield f"Pf is of the least reliable of {len(ranked)} limit states, each taken alone."
        if total == 1:
            yield "Their Pf sum to 1 or more."
        elif total is not None:
            yield f"Their Pf sum to {probability_text(total)}, an upper bound on any failing."
        if lacking := [each.name for each in others if each.pf is None]:
            named = first_few(lacking, _MAX_NAMED)
            yield f"No method gave a Pf for {named}, which may govern instead."
        if undecided and governing.meets(target):
            named = first_few([each.name for each in undecided], _MAX_NAMED)
            yield f"The verdict is open for {named}."


def _on_observations(case: Case, updated: Updated) -> Iterator[str]:
    for lead, names in (
        ("Taken to be the same now as when observed", updated.observed),
        ("Not updated, as its distribution here is another", updated.new),
    ):
        if texts := [own.text for own in labels_of(case, names or ()).values()]:
            more = f"; and {len(texts) - _MAX_LISTED} more" * (len(texts) > _MAX_LISTED)
            yield f"{lead}: {'; '.join(texts[:_MAX_LISTED])}{more}."
    yield "The factor of safety is at the means before the observations."


def _on_roles(case: Case, governing: Quoted, states: LimitStates) -> Iterator[str]:
    roles = {name: case.scope_of(name).role for name in case.model.limit_states}
    members = governing.state.members or [governing.name]
    worst = min(members, key=lambda name: quoted_for(case, name, states[name]).severity)
    if roles.get(worst) == "serviceability":
        yield f"The governing limit state, {worst}, is one of serviceability."
        ultimate = (
            quoted_for(case, n, states[n]) for n, role in roles.items() if role == "ultimate"
        )
        if (
            own := min(ultimate, key=lambda each: each.severity, default=None)
        ) and own.pf is not None:
            yield f"The least reliable ultimate one is {own.name}, with {own.text}."
            yield from filter(None, [other_cause(case, own.name, own.state.answer)])
    if "local" in roles.values():
        yield "Points are left out: their Pf is of local overstress, not of collapse."
