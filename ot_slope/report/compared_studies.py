"""Several studies side by side: β by method, its error against the reference, and its cost."""

from ot_slope.report import wording
from ot_slope.report.tables import TextTable
from ot_slope.study.evidence import TOLERANCE
from ot_slope.study.result import ComparedStudies


def table(compared: ComparedStudies) -> TextTable:
    """Three rows for each study, whose first column names it and its limit state."""
    rows = []
    for study, (name, state) in compared.governing.items():
        results = [state.methods[method] for method in compared.methods]
        rows += [
            [study, "β", *map(wording.beta_or_status, results)],
            [f"  {name}", "Δβ", *(wording.delta(state, method, 2) for method in compared.methods)],
            ["", "calls", *(f"{result.evaluations:,}" for result in results)],
        ]
    return TextTable(["Study", "", *wording.headings(compared.methods)], rows)


def sentences(compared: ComparedStudies) -> list[str]:
    """How each method fared where sampling was the reference, and which studies have no row."""
    states = {study: state for study, (_, state) in compared.governing.items()}
    checked = {study: s for study, s in states.items() if s.reference and s.best.pf_interval}
    said = []
    for method in compared.methods:
        errors = {
            study: error
            for study, state in checked.items()
            if method != state.reference and (error := state.delta_beta(method)) is not None
        }
        if errors:
            close = sum(abs(error) <= TOLERANCE for error in errors.values())
            unsafe = ", ".join(study for study, error in errors.items() if error > TOLERANCE)
            within = f"is within {TOLERANCE:g} of the sampled β in {close} of {len(errors)}"
            higher = f"; higher (the unsafe side) in {unsafe}" if unsafe else ""
            said.append(f"{wording.label(method)}'s β {within}{higher}.")
    if unchecked := [study for study in states if study not in checked]:
        said.append(f"No sampled β is precise enough to check {', '.join(unchecked)}.")
    if certain := [study for study in compared.studies if study not in states]:
        said.append(f"No random input or no limit state, so no β: {', '.join(certain)}.")
    if compared.errors:
        said.append(f"Could not be run: {', '.join(compared.errors)}.")
    return said


def failures(compared: ComparedStudies) -> list[str]:
    return [
        f"{study}: {name}: {wording.label(method)} failed: {found.message}"
        for study, result in compared.studies.items()
        for name, state in result.limit_states.items()
        for method, found in state.methods.items()
        if found.status == "failed"
    ]
