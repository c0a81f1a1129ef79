"""What the terminal and a notebook show of a result, in order."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ot_slope.report import fragility, model_details, summary, sweep_and_design, tables, updating
from ot_slope.report.overview import MANY_LIMIT_STATES, cases_tables, side_by_side
from ot_slope.report.wording import BASE_CASE, plain
from ot_slope.study.result import (
    CaseResult,
    LimitStateResult,
    StudyResult,
    distinct,
    governing_first,
)

_IN_FULL = 3  # of many limit states


@dataclass(frozen=True)
class Passage:
    lines: list[str]
    name: str = ""  # in bold, before the first line
    style: Literal["plain", "heading", "aligned", "note"] = "plain"


Block: TypeAlias = Passage | tables.TextTable


def outline(result: StudyResult, brief: bool) -> list[Block]:
    """`brief` suits a terminal: fewer columns, and only the first of many limit states."""
    return [b for b in _study(result, brief) if (b.lines if isinstance(b, Passage) else b.rows)]


def paragraphs(description: str) -> Iterator[Passage]:
    """One that is indented keeps its lines."""
    for block in re.split(r"\n\s*\n", description.expandtabs(4)):
        lines = [plain(line).rstrip() for line in block.splitlines() if line.strip()]
        if lines and all(line.startswith(" ") for line in lines):
            yield Passage(lines, style="aligned")
        elif lines:
            yield Passage([" ".join(map(str.strip, lines))])


def notes(states: Collection[LimitStateResult]) -> list[str]:
    """What the terms in these limit states' details and tables mean."""
    keys = [tables.METHODS_KEY] * any(state.methods for state in states)
    keys += mechanism_notes(states) + factor_notes(states)
    return model_details.notes(state.details for state in states) + keys


def mechanism_notes(states: Collection[LimitStateResult]) -> list[str]:
    return [tables.WHOLE_SLOPE_KEY] * any(summary.mechanisms_table(s).rows for s in states)


def factor_notes(states: Collection[LimitStateResult]) -> list[str]:
    return [tables.CODE_FACTORS_KEY] * any(tables.code_factors_table(s).rows for s in states)


def same_figures(group: list[str]) -> list[str]:
    """Of the first of a group of limit states that are alike."""
    others = ", ".join(group[1:])
    return [f"The same FS and Pf hold for {others}."] if others else []


def _study(result: StudyResult, brief: bool) -> Iterator[Block]:
    yield from paragraphs(result.description)
    label, terms = result.label, model_details.notes([model_details.for_terminal(result.details)])
    yield from _case(result, label, brief, terms)
    yield Passage(notes(result.limit_states.values()), style="note")
    if result.updated:
        yield Passage(["After the observations"], style="heading")
        yield Passage([updating.BEFORE, *updating.failure(result)])
        yield from updating.tables(result, label)
        yield Passage([updating.NOTE], style="note")
    for name, case in result.cases.items():
        yield Passage([f"Case {name}"], style="heading")
        yield from _case(case, label, brief, [])
    if not result.limit_states:
        hint = "The model's own figures are in the report, which --out DIR writes."
        yield Passage(["The study has no limit state, so no method was run.", hint])
    yield from _headed("The cases side by side", cases_tables(result, brief), brief)
    if result.swept:
        swept = sweep_and_design.sweep_tables(result)
        yield from _headed(f"The sweep of {label(result.swept.vary).text}", swept, brief)
        if any("Pf" in table.header for table in swept.values()):
            yield Passage([sweep_and_design.SWEEP_NOTE], style="note")
    if result.fragility:
        curves = fragility.curve_tables(result.fragility, label)
        yield from _headed("The fragility curve", curves, brief)
        yield Passage([fragility.NOTE], style="note")
    if result.design:
        yield Passage(["The design"], style="heading")
        yield Passage(sweep_and_design.design_sentences(result.design, label))
        yield from sweep_and_design.design_tables(result.design, label)
    if own := summary.summary_of(result):
        yield Passage(["Summary"], style="heading")
        name = f"{BASE_CASE}, " * bool(result.cases) + own.limit_state
        yield Passage([summary.headline(result, own)], name)
        yield Passage([own.basis])
        yield summary.cases_table(result)
        yield Passage(summary.governing_case(result))
        yield Passage([said for said, _ in summary.verdicts(result)])
        yield Passage(sweep_and_design.beside_the_summary(result))


def _headed(title: str, by_name: dict[str, tables.TextTable], brief: bool) -> Iterator[Block]:
    many = brief and len(by_name) >= MANY_LIMIT_STATES
    for name in list(by_name)[: _IN_FULL if many else None]:
        yield from (Passage([f"{title}: {name}"], style="heading"), by_name[name])


def _case(
    case: CaseResult, label: tables.Labeller, brief: bool, terms: list[str]
) -> Iterator[Block]:
    lines, own_tables = model_details.lines_and_tables(model_details.for_terminal(case.details))
    yield Passage(lines)
    yield from own_tables
    yield Passage(terms, style="note")
    states, alike = case.limit_states, {}
    if brief and len(states) >= MANY_LIMIT_STATES:
        states = governing_first(states)
        yield side_by_side("Limit state", states.items(), brief)
        yield from model_details.across_limit_states(states)
        alike = distinct(states)
        shown = list(alike)[:_IN_FULL]
        first = f"The first {len(shown)} of the {len(states)} limit states"
        first += " that differ" * (shown != list(states)[: len(shown)]) + " follow in full"
        yield Passage([f"{first}; --out DIR and --json give all."])
        states = {name: states[name] for name in shown}
    for name, state in states.items():
        yield Passage([tables.at_the_means(state), *model_details.lines(state.details)], name)
        yield Passage(same_figures(alike.get(name, [])))
        yield Passage(summary.whole_slope(state))
        yield summary.mechanisms_table(state)
        yield Passage(tables.methods_title(case.limit_states, name))
        yield tables.methods_table(state)
        yield tables.uncertain_means_table(state)
        yield tables.members_table(state)
        yield tables.importance_table(state).labelled(label)
        yield tables.sobol_table(state).labelled(label)
        yield Passage(tables.sentences(state))
        yield tables.code_factors_table(state).labelled(label)
        yield Passage(tables.of_one_mechanism(state))
