"""A sweep and a design, which both move one input, as tables and sentences."""

from ot_slope.methods.result import UPDATED, WHOLE_SLOPE
from ot_slope.report import summary, wording
from ot_slope.report.overview import side_by_side
from ot_slope.report.tables import Labeller, TextTable, design_point_columns
from ot_slope.study.result import DesignResult, StudyResult, governing_first

SWEEP_NOTE = "Pf is the whole slope's where there is one, and otherwise the reference method's."


def sweep_tables(result: StudyResult) -> dict[str, TextTable]:
    """For each limit state, the governing one first, a row for each value; none without a sweep."""
    title = result.label(result.swept.vary).heading if result.swept else ""
    return {
        name: side_by_side(title, [(f"{value:g}", state) for value, state in points])
        for name, points in result.along_sweep.items()
    }


def beside_the_summary(result: StudyResult) -> list[str]:
    """The summary is of the inputs as entered, so a design must not pass for part of it."""
    if not (design := result.design):
        return []
    found = design_sentences(design, result.label)[0]
    if design.status != "ok":
        return [found]
    said = f"That is for the inputs as entered, not as designed. The design: {found}"
    others = " It is for the base case alone: run again with that value to check the other cases."
    return [said + others * bool(result.cases)]


def design_sentences(design: DesignResult, label: Labeller) -> list[str]:
    varied = label(design.vary)

    def amount(value: float | None) -> str:
        return wording.with_unit(wording.significant(value, 5), varied.unit)

    if not (design.limit_states and design.limit_state):
        lead = "The design failed" if design.status == "failed" else "The design has no solution"
        return [f"{lead}: {design.message}."]
    whole = design.method == WHOLE_SLOPE
    reached, by = (
        f"a factor of safety of {wording.fixed(design.target_fs, 2)}",
        "at the mean values",
    )
    if design.method:
        reached = f"β {wording.fixed(design.beta, 2)} (Pf {wording.probability(design.pf)})"
        ways = {WHOLE_SLOPE: "on the whole slope", UPDATED: "after the observations"}
        by = ways.get(design.method, f"by {wording.label(design.method)}")
    said = [
        f"{varied.text} = {amount(design.value)} gives {reached} for {design.limit_state}, {by}."
    ]
    if design.factor is not None:
        factor = wording.significant(design.factor)
        said[0] += f" That is {factor} times the input value, {amount(design.written)}."
    if design.other_values:
        said.append(f"Other solutions: {', '.join(map(amount, design.other_values))}.")
    state = design.limit_states[design.limit_state]
    if state.updated and not design.method:
        said[0] += " Those are the means before the observations."
    if not (whole or design.updated):
        said[0] = " ".join([said[0], *summary.whole_slope(state)])
        said += [f"At that value: {state.comparison.note}"] if state.comparison else []
    return said


def design_tables(design: DesignResult, label: Labeller) -> list[TextTable]:
    """The limit states, and the design point without the variables that stay at their means."""
    if not design.limit_states:
        return []
    point, ratios = design.design_point or {}, design.partial_factors or {}
    moved = {name: abs((ratios.get(name) or 2) - 1) for name in point}
    names = [name for name in sorted(moved, key=lambda name: -moved[name]) if moved[name] > 1e-9]
    of = "" if design.factors_of == design.limit_state else f" of {design.factors_of}"
    whose = "The likeliest mechanism's" if design.method == WHOLE_SLOPE else "FORM's"
    return [
        side_by_side("Limit state", governing_first(design.limit_states).items()),
        TextTable.of(
            f"{whose} design point{of}", names, design_point_columns(names, point, ratios)
        ).labelled(label),
    ]
