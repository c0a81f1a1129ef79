"""Reading `[[observations]]`: each is a limit state of the study as it then stood."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from ot_slope.errors import Mistakes, StudyError, located, suggest
from ot_slope.models.capabilities import HasStages, HasWholeSlope
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.series_system import SYSTEM, series_of
from ot_slope.study.case import Case
from ot_slope.study.changes import changed
from ot_slope.study.document import Observation


@dataclass(frozen=True)
class Observed:
    written: Observation
    case: Case  # the study with its `set`; of its limit states, those that could then be seen
    limit_state: str
    fresh: frozenset[str]  # the variables that `set` gives
    is_as_now: bool  # whether `set` and `stage` leave the structure and its loads as they are

    @property
    def teaches(self) -> bool:
        return bool(self.case.model.variables.random.keys() - self.fresh)

    @classmethod
    def read(cls, written: Observation, tables: Mapping[str, Any], folder: Path) -> Self:
        with located("set"):
            case = Case.read(then := changed(tables, written.set), folder)
        case = _at_its_stage(case, written.stage)
        name = _limit_state(written, case)
        _check_outcome(written, case, name)
        _refuse_uncertain_means(case)
        keys, variables = list(_dotted(written.set)), case.model.variables
        names = {name: name for name in variables.random} | variables.aliases
        fresh = {
            own
            for name, own in names.items()
            for key in keys
            # An input that is set to a variable's name shares that variable.
            if key.startswith(f"{name}.") or key == name == own
        }
        same = all(then.get(key) == tables.get(key) for key in ("model", "variables"))
        return cls(written, case, name, frozenset(fresh), same and not written.stage)


def read_observations(
    written: Sequence[Observation], tables: Mapping[str, Any], folder: Path
) -> list[Observed]:
    mistakes, found = Mistakes(), []
    for each in written:
        with mistakes.gathering(f"observations[{each.name}]"):
            found.append(Observed.read(each, tables, folder))
            if not found[-1].teaches:
                raise StudyError("it leaves no variable of the study random, so it teaches nothing")
    mistakes.raise_any()
    return found


def check_case(case: Case, base: Case) -> None:
    if case.document.observations != base.document.observations:
        raise StudyError("observations: a case cannot change them, as they are of the past")
    if base.document.observations:
        _refuse_uncertain_means(case)


def _refuse_uncertain_means(case: Case) -> None:
    for name in case.model.variables.uncertain:
        raise StudyError(
            f"{name} has mean_cov or variance_cov, which observations cannot update; "
            "write its mean as a variable of its own, in an expression"
        )


def structure_of(case: Case, names: Sequence[str]) -> dict[str, LimitState]:
    """Those limit states, and a system's members. A search gives each sample's least factor of
    safety, and a system leaves out what is no failure of the structure."""
    model, seed = case.model, case.document.analysis.seed
    members = _members(case) if _is_system(case, SYSTEM) and SYSTEM in names else []
    states = {n: case.limit_states[n] for n in (*names, *members) if not _is_system(case, n)}
    if isinstance(model, HasWholeSlope):
        for name in states.keys() & model.searched():
            states[name] = replace(states[name], kernel=model.least_kernel(name, seed))
    return states | ({SYSTEM: series_of([states[n] for n in members])} if members else {})


def is_searched(case: Case, name: str) -> bool:
    searched = case.model.searched() if isinstance(case.model, HasWholeSlope) else []
    return bool(searched) if _is_system(case, name) else name in searched


def _is_system(case: Case, name: str) -> bool:
    return name in case.limit_states and name not in case.model.limit_states


def _members(case: Case) -> list[str]:
    own = [name for name in case.limit_states if not _is_system(case, name)]
    return [name for name in own if case.scope_of(name).role not in ("local", "repeated")] or own


def _at_its_stage(case: Case, stage: int | None) -> Case:
    if not isinstance(model := case.model, HasStages):
        if stage:
            raise StudyError("stage: this model has no stages")
        return case
    states = case.model.limit_states_of(model.failure_modes_until(stage))
    system = {SYSTEM: series_of(list(states.values()))} if _is_system(case, SYSTEM) else {}
    return replace(case, limit_states=states | system)


def _limit_state(written: Observation, case: Case) -> str:
    names = [name for name in case.limit_states if case.scope_of(name).role != "repeated"]
    own = [name for name in names if not _is_system(case, name)]
    if written.limit_state is None and len(own) == 1:
        return own[0]
    if written.limit_state is None:
        choice = f"choose from {', '.join(names)}" if names else "the study has none"
        raise StudyError(f"limit_state: missing; {choice}")
    if written.limit_state not in case.limit_states:
        then = f" by stage {written.stage}" * bool(written.stage)
        hint = suggest(written.limit_state, names)
        raise StudyError(f"limit_state: there is no {written.limit_state!r}{then}; {hint}")
    return written.limit_state


def _check_outcome(written: Observation, case: Case, name: str) -> None:
    state = case.limit_states[name]
    response = state.respond(state.joint.means[None])
    if written.outcome == "failed" and response.factor_of_safety is None:
        raise StudyError(
            f'outcome: "failed" is a factor of safety of 1, and {name} is a bare safety margin; '
            "give it a resistance and a load"
        )
    if written.outcome == "measured" and (response.load is None or is_searched(case, name)):
        raise StudyError(
            f'outcome: "measured" is of a limit state\'s load, and {name} has none that could be '
            "measured, as it is a bare safety margin, a system or a search"
        )


def _dotted(changes: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in changes.items():
        name = (prefix + key).removeprefix("model.").removeprefix("variables.")
        name = name.removeprefix("analysis.")
        yield name
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{name}.")
