"""A case's figures after the study's observations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from ot_slope.errors import cause_of, first_few
from ot_slope.methods.result import MethodResult, probability_text
from ot_slope.methods.updating.estimate import Estimate, estimate
from ot_slope.methods.updating.outcomes import Seen
from ot_slope.methods.updating.posterior import UNLIKELY, Posterior
from ot_slope.methods.updating.space import Placed, Space
from ot_slope.probability.series_system import SYSTEM
from ot_slope.study.case import Case
from ot_slope.study.case_run import CaseRun
from ot_slope.study.histograms import Histogram
from ot_slope.study.observations import Observed, is_searched, read_observations, structure_of
from ot_slope.study.result import ObservationResult, Updated, UpdatedVariable
from ot_slope.study.runner import StudyProgress
from ot_slope.workers.counts import counting

# Of the study's `samples`, for each that is weighed; a search's costs many times more.
_PER_WEIGHED, _PER_WEIGHED_SEARCH = 3, 20
_PER_PARTICLE, _POPULATION, _OF_SEARCH = 100, (500, 4000), 400
_MAX_NAMED = 5


@dataclass(frozen=True)
class Updating:
    """The observations are made on the base case, and serve every other."""

    base: Case
    observed: list[Observed]

    @classmethod
    def read(cls, base: Case, tables: Mapping[str, Any], folder: Path) -> Self | None:
        observed = read_observations(base.document.observations, tables, folder)
        return cls(base, observed) if observed else None

    @property
    def warnings(self) -> list[str]:
        """Those that the inputs alone give."""
        return [
            f"observation {each.written.name}: {text}"
            for each in self.observed
            for text in each.case.model.warnings
            if text not in self.base.warnings
        ] + [
            f"observation {each.written.name} takes {name} to be the same then as now, though it "
            "is distributed as a period's maximum; if it varies in time, set it to what it then was"
            for each in self.observed
            for name in self._maxima(each)
        ]

    def _maxima(self, seen: Observed) -> list[str]:
        variables = seen.case.model.variables
        gumbel = [name for name, own in variables.random.items() if own.kind == "gumbel"]
        return [name for name in gumbel + variables.yearly if name not in seen.fresh]

    def is_about(self, variable: str) -> bool:
        return any(variable in placed.shared for placed in self._spaces[1])

    def holding(self, name: str, case: Case, tables: Mapping[str, Any], folder: Path) -> Self:
        """Given the value at which `case` and its `tables` hold a variable: what was the same then
        as now is held then too."""
        if not self.is_about(name):
            return self
        observed = [
            Observed.read(each.written, tables, folder) if name in placed.shared else each
            for each, placed in zip(self.observed, self._spaces[1], strict=True)
        ]
        return replace(self, base=case, observed=[each for each in observed if each.teaches])

    def applied(self, run: CaseRun, progress: StudyProgress) -> CaseRun:
        if not (self.observed and run.case.model.joint.dimension):
            return run
        progress("Updating", 0.0)
        updated, warnings = self.of(run.case, list(run.case.limit_states))
        progress("Updating", 1.0)
        return CaseRun(run.case, replace(run.result, updated=updated), run.warnings + warnings)

    @np.errstate(all="ignore")
    def of(self, case: Case, names: Sequence[str]) -> tuple[Updated, list[str]]:
        """Of those limit states, and the warnings. A failure is recorded, and raises nothing."""
        placed = self._spaces[0].joined(case.model.joint)[1]
        warnings = self.warnings + self._on_new_variables(placed)
        try:
            with counting():  # not the work of the study's methods
                if isinstance(posterior := self._posterior, Exception):
                    raise posterior
                warnings += _doubts(posterior)
                found = self._estimate(posterior, case, placed, names)
        except Exception as error:  # a user's function may raise anything
            failed = dict.fromkeys(names, MethodResult("failed", cause := cause_of(error)))
            updated = Updated("failed", self._listed({}), {}, failed, message=cause)
            return updated, [*warnings, f"updating failed: {cause}"]
        states = {name: found.limit_states[name] for name in names}
        for name, own in states.items():
            own = replace(own, warnings=own.warnings + self._on_foregone(name, own))
            warnings += [f"{name}: updating: {text}" for text in own.warnings]
            warnings += [f"{name}: updating failed: {own.message}"] * (own.status == "failed")
            states[name] = replace(own, warnings=(*own.warnings, *_doubts(posterior)))
        variables = self._variables(case, placed, found)
        listed = self._listed(posterior.chances)
        same = [n for n in variables if n in placed.shared and self.is_about(n)]
        new = self._new_in(placed)
        effective = round(found.effective_samples)
        return Updated(
            "ok", listed, variables, states, effective, None, same, new or None
        ), warnings

    @cached_property
    def _spaces(self) -> tuple[Space, list[Placed]]:
        space, found = Space().joined(self.base.model.joint)[0], []
        for each in self.observed:
            space, placed = space.joined(each.case.model.joint, each.fresh)
            found.append(placed)
        return space, found

    @cached_property
    def _posterior(self) -> Posterior | Exception:
        analysis, (space, places) = self.base.document.analysis, self._spaces
        count = int(np.clip(analysis.samples // _PER_PARTICLE, *_POPULATION))
        try:
            seen = {
                each.written.name: Seen(
                    structure_of(each.case, [each.limit_state])[each.limit_state],
                    placed,
                    each.written.outcome,
                    *each.written.reading,
                )
                for each, placed in zip(self.observed, places, strict=True)
            }
            count = _OF_SEARCH if self._searches(self.base) else count
            return Posterior.of(seen, space.dimension, count, analysis.seed)
        except Exception as error:
            return error

    def _searches(self, case: Case) -> bool:
        return any(is_searched(case, name) for name in case.limit_states)

    def _estimate(
        self, posterior: Posterior, case: Case, placed: Placed, names: Sequence[str]
    ) -> Estimate:
        analysis = case.document.analysis
        samples = analysis.samples // (
            _PER_WEIGHED_SEARCH if self._searches(case) else _PER_WEIGHED
        )
        samples = max(samples, min(analysis.samples, _POPULATION[0]))
        return estimate(posterior, placed, structure_of(case, names), samples, analysis.seed)

    def _variables(self, case: Case, placed: Placed, found: Estimate) -> dict[str, UpdatedVariable]:
        """One that no observation bears on keeps its moments exactly."""
        informed = {name for seen in self._spaces[1] for name in placed.depending_on(seen)}
        variables, units = {}, case.model.variables.units
        for name, before in case.model.variables.random.items():
            own, count = found.variables[name], round(found.effective_samples)
            variables[name] = (
                UpdatedVariable(
                    own.mean, own.sd, units[name], Histogram(own.edges, own.density, count)
                )
                if name in informed
                else UpdatedVariable(before.mean, before.sd, units[name])
            )
        return variables

    def _on_foregone(self, name: str, result: MethodResult) -> tuple[str, ...]:
        return tuple(
            f"observation {own.name} rules failure out by taking the loads to be the same for "
            "ever; set those that vary in time to what they then were"
            for each in self.observed
            if each.limit_state in (name, SYSTEM) and not result.pf
            if (own := each.written).outcome == "survived"
            and (each.is_as_now or self._maxima(each))
        )

    def _new_in(self, placed: Placed) -> list[str]:
        return [n for n in placed.joint.columns if self.is_about(n) and n not in placed.shared]

    def _on_new_variables(self, placed: Placed) -> list[str]:
        """Of the case in `placed`, and of the observations themselves."""
        places, found = self._spaces[1], []
        if new := self._new_in(placed):
            found.append(
                f"{first_few(new, _MAX_NAMED)}: the distribution, correlation or cells differ from "
                "those observed, so it is a new variable, which the observations do not update"
            )
        for each, own in zip(self.observed, places, strict=True):
            known = own.joint.columns.keys() & self.base.model.joint.columns.keys()
            if lost := sorted(known - own.shared - each.fresh):
                found.append(
                    f"observation {each.written.name}: its set changes the distribution, "
                    f"correlation or cells of {first_few(lost, _MAX_NAMED)}, so that is not updated"
                )
        return found

    def _listed(self, chances: Mapping[str, float]) -> dict[str, ObservationResult]:
        found = {}
        for each in self.observed:
            own, unit = each.written, each.case.limit_states[each.limit_state].unit
            value, sd = (None, None) if own.outcome == "survived" else own.reading
            unit, chance = unit * (own.outcome == "measured"), chances.get(own.name)
            found[own.name] = ObservationResult(
                each.limit_state, own.outcome, unit, value, sd, own.stage, chance
            )
        return found


def _doubts(posterior: Posterior) -> list[str]:
    found = []
    for number, (name, chance) in enumerate(posterior.chances.items()):
        by = "the inputs" + " and the observations before it" * bool(number)
        if chance < UNLIKELY:
            found.append(
                f"observation {name} is very unlikely by {by} (probability "
                f"{probability_text(max(chance, 1e-300))}): it, an input or the model is probably "
                "wrong, and the updated figures with it"
            )
    found += [
        f"observation {name}: the samples that agree with it did not settle, so some that do may "
        "have been missed; raise samples, or see whether its sd is too small"
        for name in posterior.unsettled
    ]
    doubts = (kernel.doubt for seen in posterior.seen for kernel in seen.refining)
    return found + [f"an observation's search: {doubt}" for doubt in doubts if doubt]
