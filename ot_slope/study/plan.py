"""A whole study: its cases, its sweep and its design; and the result of them all."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ot_slope.errors import StudyError, located, suggest
from ot_slope.models.capabilities import WarnsOfChanges
from ot_slope.serialization import as_saved
from ot_slope.study.case import Case, read_with_cases
from ot_slope.study.case_run import CaseRun
from ot_slope.study.design import check_design, solve_design
from ot_slope.study.document import FORMAT, PublishedValues
from ot_slope.study.fragility import HeldVariable, fragility_of
from ot_slope.study.labels import labels_of
from ot_slope.study.observations import check_case
from ot_slope.study.result import InputLabel, Published, StudyResult, SweepPoint, Varied
from ot_slope.study.runner import StudyProgress, run_cases
from ot_slope.study.summary import over_cases, with_summary
from ot_slope.study.updating import Updating
from ot_slope.study.varied_input import VariedInput
from ot_slope.workers.global_settings import one_blas_thread
from ot_slope.workers.remote import library_versions


@dataclass(frozen=True)
class Plan:
    """Every input is checked when it is read, before any method runs."""

    base: Case
    cases: dict[str, Case]
    swept: VariedInput | None
    sweep: list[tuple[float, Case]]
    designed: VariedInput | None
    held: HeldVariable | None
    updating: Updating | None

    @classmethod
    @one_blas_thread()
    def read(cls, tables: Mapping[str, Any], folder: Path) -> "Plan":
        base, cases = read_with_cases(tables, folder)
        document = base.document
        for name in document.published.cases if document.published and cases else ():
            if name not in cases:
                raise StudyError(
                    f"published.cases: there is no case {name!r}; {suggest(name, cases)}"
                )
        swept, sweep, designed, held = None, [], None, None
        if document.sweep:
            with located("sweep"):
                swept = VariedInput.of(document.sweep.vary, tables, folder, base)
                sweep = [(value, swept.case_at(value)) for value in document.sweep.values]
        if document.design:
            with located("design"):
                designed = VariedInput.of(document.design.vary, tables, folder, base)
            check_design(document.design, designed, base)
        updating = Updating.read(base, tables, folder)
        for name, case in {"": base, **cases}.items():
            with located(name and f"cases.{name}"):
                check_case(case, base)
        if document.fragility:
            with located("fragility"):
                held = HeldVariable.of(document.fragility, tables, folder, base, updating)
        for case in (*cases.values(), *(case for _, case in sweep)):
            if isinstance(case.model, WarnsOfChanges) and type(case.model) is type(base.model):
                case.model.warnings += case.model.warnings_against(base.model)
        return cls(base, cases, swept, sweep, designed, held, updating)

    @one_blas_thread()
    def run(self, title: str, progress: StudyProgress) -> tuple[StudyResult, dict[str, CaseRun]]:
        """The result, and the runs of the base case (named "") and of the other cases."""
        document, vary = self.base.document, self.swept and self.swept.name
        places = ["", *(f"case {name}" for name in self.cases)]
        places += [f"{vary} at {value:g}" for value, _ in self.sweep]
        cases = [self.base, *self.cases.values(), *(case for _, case in self.sweep)]
        runs = run_cases(cases, places, progress)
        if self.updating:
            runs = [self.updating.applied(run, progress) for run in runs]
        count = 1 + len(self.cases)
        runs[:count] = [with_summary(run, progress) for run in runs[:count]]
        base, named = runs[0], dict(zip(["", *self.cases], runs, strict=False))
        said = [(place, run.warnings) for place, run in zip(places[1:], runs[1:], strict=True)]
        swept = sweep = design = fragility = None
        if document.sweep and self.swept:
            swept = Varied(document.sweep.vary, self.swept.unit)
            sweep = [
                SweepPoint(value, run.result.limit_states, run.result.updated)
                for (value, _), run in zip(self.sweep, runs[count:], strict=True)
            ]
        if self.held:
            fragility, warnings = fragility_of(self.held, base.result, progress)
            said.append(("fragility", warnings))
        if document.design and self.designed:
            design, warnings = solve_design(document.design, self.designed, self.updating, progress)
            said.append(("design", warnings))
        warnings = base.warnings + [
            f"{place}: {text}"
            for place, texts in said
            for text in texts
            if text not in base.warnings
        ]
        summaries = {name: own for name, run in named.items() if (own := run.result.summary)}
        if (summary := base.result.summary) and self.cases:
            summary = over_cases(summary, summaries)
        result = StudyResult(
            format=FORMAT,
            title=title,
            description=document.description,
            versions=library_versions() | {"python": platform.python_version()},
            seed=document.analysis.seed,
            warnings=list(dict.fromkeys(warnings)),
            **vars(replace(base.result, summary=summary)),
            cases={name: named[name].result for name in self.cases},
            swept=swept,
            sweep=sweep,
            design=design,
            fragility=fragility,
            published=_published(document.published),
            report=document.report.model_dump() if document.report else None,
            labels=self._labels(cases, [own.vary for own in (swept, design, fragility) if own]),
        )
        return as_saved(result), named

    def _labels(self, cases: list[Case], varied: list[str]) -> dict[str, InputLabel]:
        found = labels_of(self.base, [*self.base.model.variables.random, *varied])
        for case in cases:
            if new := [name for name in case.model.variables.random if name not in found]:
                found |= labels_of(case, new)
        return found


def _published(values: PublishedValues | None) -> Published | None:
    if values is None:
        return None
    return Published(values.source, values.by_case("pf_mean"), values.by_case("pf_cov"))
