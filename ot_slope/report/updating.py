"""The observations, and the figures before and after them, as tables and sentences."""

from ot_slope.report import wording
from ot_slope.report.tables import Labeller, TextTable
from ot_slope.study.result import CaseResult, ObservationResult, governing_first

BEFORE = "The methods' figures and the importance factors are those before the observations."
NOTE = (
    "An observation's probability is rough, and is given those before it; a reading's, or a "
    "failure's, is that of one as far from what was expected, on the same side."
)


def failure(case: CaseResult) -> list[str]:
    message = case.updated and case.updated.message
    return [f"Updating failed: {message}."] if message else []


def tables(case: CaseResult, label: Labeller) -> list[TextTable]:
    """The observations, the inputs and the limit states; none without observations."""
    if not (updated := case.updated):
        return []
    seen = updated.observations
    observations = {
        "Limit state": [own.limit_state for own in seen.values()],
        "Outcome": [_outcome(own) for own in seen.values()],
        "Probability": [wording.significant(own.probability, 2) for own in seen.values()],
    }
    pairs = [(case.variables[name], after) for name, after in updated.variables.items()]
    inputs = {
        "Mean before": [wording.significant(before.mean) for before, _ in pairs],
        "Mean after": [wording.significant(after.mean) for _, after in pairs],
        "SD before": [wording.significant(before.sd, 3) for before, _ in pairs],
        "SD after": [wording.significant(after.sd, 3) for _, after in pairs],
    }
    states = governing_first(case.limit_states)
    after = [updated.limit_states[name] for name in states]
    figures = {
        "β before": [wording.beta_of(state.answer) for state in states.values()],
        "β after": [wording.beta_or_status(own) for own in after],
        "Pf after": [wording.pf_of(own) for own in after],
        "95 % interval": [wording.interval(own.pf_interval) for own in after],
    }
    return [
        TextTable.of("Observation", seen, observations),
        TextTable.of("Input", updated.variables, inputs).labelled(label),
        TextTable.of("Limit state", states, figures),
    ]


def _outcome(seen: ObservationResult) -> str:
    amount = f"{wording.significant(seen.value)} ± {wording.significant(seen.sd, 2)}"
    said = {"failed": f"failed, FS {amount}", "measured": wording.with_unit(amount, seen.unit)}
    return said.get(seen.outcome, seen.outcome) + f" by stage {seen.stage}" * bool(seen.stage)
