"""A whole study: as written, its cases, its sweep and its design; and the result of them all."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openturns as ot
import scipy

from ot_slope import __version__
from ot_slope.errors import StudyError
from ot_slope.probability.series_system import SYSTEM
from ot_slope.study.case import Case, read_with_cases
from ot_slope.study.case_run import CaseRun, strict
from ot_slope.study.design import check_design, solve_design
from ot_slope.study.document import FORMAT
from ot_slope.study.runner import StudyProgress, start_case
from ot_slope.study.varied_input import VariedInput
from ot_slope.workers.blas import one_blas_thread


@dataclass(frozen=True)
class Plan:
    """Every input is checked when it is read, before any method runs."""

    base: Case
    cases: dict[str, Case]
    swept: VariedInput | None
    sweep: list[tuple[float, Case]]
    designed: VariedInput | None

    @classmethod
    @one_blas_thread()
    def read(cls, tables: Mapping[str, Any], folder: Path) -> "Plan":
        base, cases = read_with_cases(tables, folder)
        document = base.document
        swept, sweep, designed = None, [], None
        if document.sweep:
            try:
                swept = VariedInput.of(document.sweep.vary, tables, folder, base)
                sweep = [(value, swept.case_at(value)) for value in document.sweep.values]
            except StudyError as error:
                raise error.within("sweep") from None
        if document.design:
            try:
                designed = VariedInput.of(document.design.vary, tables, folder, base)
            except StudyError as error:
                raise error.within("design") from None
            check_design(document.design, designed, base)
        return cls(base, cases, swept, sweep, designed)

    @one_blas_thread()
    def run(self, title: str, progress: StudyProgress) -> tuple[dict[str, Any], dict[str, CaseRun]]:
        """The JSON result, and the runs of the study as written (named "") and of its cases."""
        document, vary = self.base.document, self.swept and self.swept.name
        places = ["", *(f"case {name}" for name in self.cases)]
        places += [f"{vary} at {value:g}" for value, _ in self.sweep]
        cases = [self.base, *self.cases.values(), *(case for _, case in self.sweep)]
        started = [start_case(case, alone=len(cases) == 1) for case in cases]
        runs = [
            finish(partial(_told, progress, place))
            for place, finish in zip(places, started, strict=True)
        ]
        for run in runs:
            _name_members(run.data["limit_states"], run.case)
        base, named = runs[0], dict(zip(["", *self.cases], runs, strict=False))
        said = [(place, run.warnings) for place, run in zip(places[1:], runs[1:], strict=True)]
        data = base.data | {"cases": {name: named[name].data for name in self.cases}}
        if document.sweep and self.swept:
            data["swept"] = {"vary": document.sweep.vary, "unit": self.swept.unit}
            data["sweep"] = [
                {"value": value, "limit_states": run.data["limit_states"]}
                for (value, _), run in zip(self.sweep, runs[len(named) :], strict=True)
            ]
        if document.design and self.designed:
            data["design"], warnings = solve_design(document.design, self.designed, progress)
            _name_members(data["design"].get("limit_states", {}), self.base)
            said.append(("design", warnings))
        warnings = base.warnings + [
            f"{place}: {text}"
            for place, texts in said
            for text in texts
            if text not in base.warnings
        ]
        heading = {
            "format": FORMAT,
            "title": title,
            "description": document.description,
            "versions": _versions(),
            "seed": document.analysis.seed,
            "warnings": list(dict.fromkeys(warnings)),
        }
        return strict(heading | data), named


def _name_members(entries: dict[str, Any], case: Case) -> None:
    """`members` tells a system from a model's own limit state of the same name."""
    if case.document.analysis.system and SYSTEM in entries:
        entries[SYSTEM]["members"] = [name for name in entries if name != SYSTEM]


def _told(progress: StudyProgress, place: str, label: str, done: float) -> None:
    progress(f"{label}, {place}" if place else label, done)


def _versions() -> dict[str, str]:
    return {
        "ot_slope": __version__,
        "openturns": ot.__version__,
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "python": platform.python_version(),
    }
