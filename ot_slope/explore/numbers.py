"""A run's figures as the page's text, in the report's words."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ot_slope.explore.source import METHODS, Run
from ot_slope.methods import MethodResult
from ot_slope.methods.result import UPDATED, WHOLE_SLOPE
from ot_slope.report import tables, wording
from ot_slope.report.grouped_warnings import grouped_warnings
from ot_slope.report.summary import VERDICTS, as_result
from ot_slope.study.case import Case


def summary(run: Run) -> dict[str, Any]:
    """The one figure to quote."""
    if not (own := run.found.summary):
        return {"figures": [], "basis": "This study has no limit state."}
    result = as_result(own)
    name, strength = tables.strength(run.found.limit_states[own.limit_state])
    strength, by, method = strength.partition(" by ")
    said = {
        "figures": [
            ("Reliability index β", wording.beta_of(result), f"of “{own.limit_state}”"),
            ("Probability of failure", wording.pf_of(result), _interval(result)),
            (name, strength, f"at the mean values{by}{method}"),
        ],
        "basis": own.basis,
    }
    if own.target_beta is None:
        return said
    verdict = f"{VERDICTS[own.meets_target]} the target of β {wording.fixed(own.target_beta, 2)}."
    return said | {"verdict": wording.capital(verdict), "meets": own.meets_target}


def warnings(whole: Run, previews: Sequence[Run]) -> list[str]:
    """The study's own, and any more of the methods that only the page has run."""
    extra = [
        f"{name}: {wording.label(method)}: {text}"
        for name, state in (previews[-1].found.limit_states.items() if previews else ())
        for method, result in state.methods.items()
        if name in whole.found.limit_states and method not in whole.found.limit_states[name].methods
        for text in result.warnings
    ]
    return grouped_warnings(replace(whole.whole, warnings=whole.whole.warnings + extra))


def methods(runs: Sequence[Run], limit_state: str, base: Case) -> dict[str, Any]:
    """A row for each method, from the last run that has it. A row waits for the whole slope and for
    the observations, beside which the quick figures can mislead."""
    is_random = bool(runs[-1].found.variables and limit_state)
    results: dict[str, MethodResult | None] = dict.fromkeys(METHODS if is_random else ())
    states = [own for run in runs if (own := run.found.limit_states.get(limit_state))]
    for state in states:
        results |= state.every_result
    notes = [state.caveat for state in states[-1:] if state.caveat]
    if is_random and base.methods and base.whole_slope and limit_state in base.whole_slope[1]:
        results.setdefault(WHOLE_SLOPE, None)
        notes.append("The rows above the whole slope’s can miss a weaker surface.")
    if states and base.document.observations:
        results[UPDATED] = states[-1].updated
        notes.append(
            f"Only the row “{wording.label(UPDATED)}” takes in the observations: rely on it."
        )
    if added := [wording.label(m) for m in METHODS if m not in base.methods and results.get(m)]:
        notes.append(f"Not in the study, nor in the figure to quote: {', '.join(added)}.")
    rows = [
        {"method": method, "label": wording.label(method), **_cells(result)}
        for method, result in results.items()
    ]
    strength = " ".join(tables.strength(states[-1])) + " at the mean values." if states else ""
    return {
        "limit_state": limit_state,
        "limit_states": list(runs[-1].found.limit_states),
        "rows": rows,
        "note": " ".join([strength, *notes]),
    }


def _cells(result: MethodResult | None) -> dict[str, str]:
    if result is None:
        return {"beta": "…", "pf": "…", "note": ""}
    if result.status != "ok":
        return {"beta": result.status, "pf": wording.ABSENT, "note": result.message or ""}
    return {"beta": wording.beta_of(result), "pf": wording.pf_of(result), "note": _interval(result)}


def _interval(result: MethodResult) -> str:
    said = wording.interval(result.pf_interval)
    said = said.replace("e-", "e-\N{WORD JOINER}")  # or a line may break within a number
    return f"95 % interval {said}" if result.beta is not None and " to " in said else ""
