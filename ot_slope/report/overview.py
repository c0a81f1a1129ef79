"""Limit states, cases or a sweep's values side by side."""

from collections.abc import Iterable
from dataclasses import replace

from ot_slope.methods import METHODS, MethodResult
from ot_slope.methods.result import WHOLE_SLOPE
from ot_slope.report import wording
from ot_slope.report.tables import TextTable, uncertain_means_columns
from ot_slope.study.result import LimitStateResult, LimitStates, StudyResult

MANY_LIMIT_STATES = 10  # from here on, the terminal sums them up
_WITHOUT_PF = {name for name, method in METHODS.items() if not method.gives_pf}


def side_by_side(
    title: str, named: Iterable[tuple[str, LimitStateResult]], brief: bool = False
) -> TextTable:
    """A row for each named limit state: its factor of safety, β by method, and the Pf to quote.

    `brief` gives the β of that Pf alone, to fit a terminal.
    """
    names, states = zip(*named, strict=True)
    methods = list(dict.fromkeys(m for s in states for m in s.methods if m not in _WITHOUT_PF))
    methods += [WHOLE_SLOPE] if any(state.whole_slope for state in states) else []
    columns = {wording.factor_heading(states): [wording.fixed(s.factor_of_safety) for s in states]}
    if len({state.factor_by for state in states}) > 1:
        columns["FS by"] = [state.factor_by or wording.ABSENT for state in states]
    if methods and brief:
        heading = f"β {wording.headings(methods)[0]}" if len(methods) == 1 else "β"
        if len(methods) > 1:
            columns["Method"] = [wording.label(s.answer_method or wording.ABSENT) for s in states]
        columns[heading] = [wording.beta_of(state.answer) for state in states]
    for method, heading in () if brief else zip(methods, wording.headings(methods), strict=True):
        columns[f"β {heading}"] = [
            wording.beta_or_status(s.every_result.get(method)) for s in states
        ]
    if any(state.updated for state in states):
        after = [state.updated or MethodResult() for state in states]
        columns["β updated"] = [wording.beta_or_status(own) for own in after]
        columns["Pf updated"] = [wording.pf_of(own) for own in after]
    elif methods:
        columns["Pf"] = [wording.pf_of(state.answer) for state in states]
    if any(state.answer.uncertain_means for state in states):
        columns |= uncertain_means_columns(state.answer for state in states)
    if any(state.comparison for state in states) and not (brief and WHOLE_SLOPE in methods):
        columns["Agree"] = [_agreement(state) for state in states]
    return TextTable.of(title, (name or wording.BASE_CASE for name in names), columns)


def with_sides(states: LimitStates) -> TextTable:
    """Each limit state in brief, with the resistance and the load that give its FS."""
    brief = side_by_side("Limit state", states.items(), brief=True)
    if all(state.load is None for state in states.values()):
        return brief
    rows = [
        [name, *(_amount(x, state.unit) for x in (state.resistance, state.load)), *cells]
        for (name, *cells), state in zip(brief.rows, states.values(), strict=True)
    ]
    return TextTable([brief.header[0], "Resistance", "Load", *brief.header[1:]], rows)


def _amount(value: float | None, unit: str) -> str:
    return wording.ABSENT if value is None else wording.with_unit(wording.significant(value), unit)


def _agreement(state: LimitStateResult) -> str:
    """A bound can rule a β out, but cannot confirm it."""
    agree = state.comparison.agree if state.comparison else None
    alone = sum(found.beta is not None for found in state.methods.values()) < 2
    return wording.ABSENT if agree is None or (agree and alone) else "yes" if agree else "no"


def cases_tables(result: StudyResult, brief: bool = False) -> dict[str, TextTable]:
    """For each limit state, the governing one first, a row for each case; none without cases."""
    return {
        name: replace(side_by_side("Case", named, brief), whole=True)
        for name, named in result.across_cases.items()
        if result.cases
    }
