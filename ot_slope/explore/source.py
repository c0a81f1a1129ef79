"""The study under the page. Only this file reads what `Study` and `Result` do not make public."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from typing import Any

from ot_slope.api import Result, Study
from ot_slope.errors import located
from ot_slope.report.figures.subject import Subject
from ot_slope.study.case import Case
from ot_slope.study.changes import changed
from ot_slope.study.reading import locate, read_study
from ot_slope.study.resistance_and_load import Sides, sides_of
from ot_slope.study.result import CaseResult, StudyResult
from ot_slope.study.runner import StudyProgress
from ot_slope.study.writing import as_toml

METHODS = ["fosm", "pem", "mc", "form"]  # the page shows these, whatever the study lists
_IN_THE_STUDY = "Make these in the study itself, as a case would lose what was observed of them:"
_NOT_RUN = ("cases", "sweep", "design", "fragility", "published")


@dataclass(frozen=True, eq=False)
class Run:
    result: Result
    case: str  # the one that has the changes
    inputs: Case  # that one, as it was read
    sides_as_written: Callable[[str], Sides]  # of a limit state, with no changes

    @property
    def whole(self) -> StudyResult:
        return self.result._result

    @property
    def found(self) -> CaseResult:
        return self.whole.all_cases[self.case]

    @property
    def drawings(self) -> list[str]:
        """The names of the model's own figures."""
        return [own.name for own in self.result._output.case_data(self.case).drawings]

    @property
    def has_all(self) -> bool:
        return self.inputs.methods.keys() >= set(METHODS)

    def seconds(self, method: str) -> float:
        found = (state.methods.get(method) for state in self.found.limit_states.values())
        return sum(own.seconds for own in found if own)

    def subject(self, name: str | None) -> Subject:
        return Subject(self.result._output, self.case, name)


class Source:
    """A study's base case. The file is read once, and never written."""

    def __init__(self, study: str) -> None:
        with located(study):
            self._path = locate(study)
            _, tables, self.doubts = read_study(self._path)
            whole = self._study(tables)
        self.title = whole.title
        self.base: Case = whole._base
        self._sides = cache(partial(sides_of, self.base))
        self._tables = {key: value for key, value in tables.items() if key not in _NOT_RUN}
        names = ("explored" if n == 1 else f"explored-{n}" for n in count(1))
        self._case = next(name for name in names if name not in self.base.document.cases)

    def preview(self, changes: Mapping[str, Any], progress: StudyProgress, **analysis: Any) -> Run:
        """With other `analysis` settings, and without the whole slope or the observations."""
        tables = changed(self._tables, changes)
        tables.pop("observations", None)
        tables["analysis"] = tables.get("analysis", {}) | analysis | {"whole_slope": False}
        return self._run(tables, "", progress)

    def run(self, changes: Mapping[str, Any], progress: StudyProgress) -> Run:
        """What `ot-slope run` gives for the changes, as `as_case` writes them."""
        if not self.base.document.observations:
            return self._run(changed(self._tables, changes), "", progress)
        beliefs, now = self._parted(changes)
        cases = {"cases": {self._case: now}} if now else {}
        return self._run(changed(self._tables, beliefs) | cases, self._case * bool(now), progress)

    def as_case(self, changes: Mapping[str, Any]) -> str:
        """Text to add at the end of the study's file."""
        beliefs, now = self._parted(changes)
        lines = [_IN_THE_STUDY, *as_toml(beliefs).splitlines()] if beliefs else []
        comments = "".join(f"# {line}\n" for line in lines if line)
        return comments + (f"[cases.{self._case}]\n{as_toml(now)}" if now else "")

    def _parted(self, changes: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those to what was believed of an observed variable, and the rest. In a case the first
        would make a new variable, which no observation tells of: a weaker soil could seem safer."""
        seen = self.base.document.observations
        observed = {n for n in self.base.model.variables.random for own in seen if n not in own.set}
        beliefs = {
            key: value
            for key, value in changes.items()
            if key.rpartition(".")[0] in observed or (key == "correlation" and seen)
        }
        return beliefs, {key: value for key, value in changes.items() if key not in beliefs}

    def _study(self, tables: Mapping[str, Any]) -> Study:
        return Study(tables, {}, self._path.stem, folder=self._path.parent)

    def _run(self, tables: Mapping[str, Any], case: str, progress: StudyProgress) -> Run:
        study = self._study(tables)
        progress("", 0.0)
        inputs = study._cases[case] if case else study._base
        return Run(study.run(progress=progress), case, inputs, self._sides)
