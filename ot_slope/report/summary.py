"""The summary, and the whole slope, as sentences and tables."""

from ot_slope.errors import first_few
from ot_slope.methods import MethodResult
from ot_slope.methods.result import probability_of
from ot_slope.report import tables, wording
from ot_slope.report.tables import TextTable
from ot_slope.study.result import CaseResult, LimitStateResult, StudyResult, Summary

VERDICTS = {True: "meets", False: "fails", None: "is not shown to meet"}
_IN_SHORT = {True: "met", False: "failed", None: "undecided"}
_MAX_NAMED = 10


def summary_of(case: CaseResult) -> Summary | None:
    """A result saved by release 0.1.0 has none, and gets its governing limit state's figure."""
    if case.summary or not case.governing:
        return case.summary
    state = case.limit_states[case.governing]
    by = f"By {wording.label(state.best_method)}" if state.best_method else "There is no Pf"
    basis = f"{by}. An earlier release saved this result; run the study again for its summary."
    best = state.best
    return Summary(
        case.governing, state.factor_of_safety, best.beta, best.pf, best.pf_interval, basis, None
    )


def as_result(summary: Summary) -> MethodResult:
    return MethodResult(beta=summary.beta, pf=summary.pf, pf_interval=summary.pf_interval)


def headline(case: CaseResult, summary: Summary) -> str:
    strength = " ".join(tables.strength(case.limit_states[summary.limit_state]))
    strength = strength[0].lower() + strength[1:]
    return strength if summary.pf is None else f"{_figures(as_result(summary))}; {strength}"


def _verdict(summary: Summary, subject: str) -> list[str]:
    if (target := summary.target_beta) is None:
        return []
    pf = wording.probability(probability_of(target))
    said = f"{subject} {VERDICTS[summary.meets_target]} the target"
    return [f"{said} of β {wording.fixed(target, 2)} (Pf {pf})."]


def verdicts(result: StudyResult) -> list[tuple[str, bool | None]]:
    """The governing case's, the base case's, and then the others that are not met; each with
    whether it is met."""
    found, told = [], dict.fromkeys((result.worst_case, ""))
    for name in told:
        subject = "The base case" if result.cases else "It"
        if own := result.all_cases[name].summary:
            subject = f"Case {name}, with β {wording.beta_of(as_result(own))}," if name else subject
            found += [(said, own.meets_target) for said in _verdict(own, subject)]
    judged = {n: c.summary for n, c in result.cases.items() if c.summary and n not in told}
    for met, lead in ((False, "Also failed"), (None, "Undecided")):
        names = [
            n for n, s in judged.items() if s.target_beta is not None and s.meets_target is met
        ]
        found += [(f"{lead}: {first_few(names, _MAX_NAMED)}.", met)] * bool(names)
    return found


def cases_table(result: StudyResult) -> TextTable:
    """No rows without cases."""
    found = {
        name or wording.BASE_CASE: own
        for name, case in result.all_cases.items()
        if result.cases and (own := summary_of(case))
    }
    columns = {
        "β": [wording.beta_of(as_result(own)) for own in found.values()],
        "Pf": [wording.pf_of(as_result(own)) for own in found.values()],
    }
    if any(own.target_beta is not None for own in found.values()):
        columns["Target β"] = [wording.fixed(own.target_beta, 2) for own in found.values()]
        columns["Verdict"] = [
            wording.ABSENT if own.target_beta is None else _IN_SHORT[own.meets_target]
            for own in found.values()
        ]
    if len({own.limit_state for own in found.values()}) == 1:
        return TextTable.of("Case", found, columns)
    names = (f"{name}: {own.limit_state}" for name, own in found.items())
    return TextTable.of("Case and limit state", names, columns)


def governing_case(result: StudyResult) -> list[str]:
    if not result.cases:
        return []
    if not (name := result.worst_case):
        return ["The base case governs."]
    case = result.cases[name]
    summary = summary_of(case)
    assert summary
    lead = f"The governing case is {name}, for {summary.limit_state}: {headline(case, summary)}."
    own_basis = not result.summary or summary.basis != result.summary.basis
    return [" ".join([lead, *[summary.basis] * own_basis])]


def whole_slope(state: LimitStateResult) -> list[str]:
    if not (whole := state.whole_slope):
        return []
    if whole.pf is None:
        return [f"The whole slope {whole.status}: {whole.message}."]
    said = f"The whole slope, on any surface: {_figures(whole)}"
    if whole.uncertain_means:
        said += (
            f"; with uncertain means, mean Pf {wording.probability(whole.uncertain_means.pf_mean)}"
        )
    return [f"{said}."]


def mechanisms_table(state: LimitStateResult) -> TextTable:
    found = (state.whole_slope and state.whole_slope.mechanisms) or []
    columns = {
        "Share": [wording.share(each.share) for each in found],
        "β alone": [wording.fixed(each.beta, 2) for each in found],
        wording.factor_heading([state]): [wording.fixed(each.factor_of_safety) for each in found],
        "Exit (m)": [wording.fixed(each.points[0][0], 1) for each in found],
        "Entry (m)": [wording.fixed(each.points[-1][0], 1) for each in found],
        "Lowest (m)": [wording.fixed(min(y for _, y in each.points), 1) for each in found],
    }
    names = [f"{number}" + ", slivers" * each.sliver for number, each in enumerate(found, 1)]
    return TextTable.of("Mechanism", names, columns)


def _figures(result: MethodResult) -> str:
    said = f"β {wording.beta_of(result)}, Pf {wording.pf_of(result)}"
    if result.beta is not None and " to " in wording.interval(result.pf_interval):
        said += f" (95 % interval {wording.interval(result.pf_interval)})"
    return said
