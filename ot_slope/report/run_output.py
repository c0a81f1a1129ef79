"""Everything that a run leaves behind, and reading it back from a folder."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ot_slope.errors import StudyError, located
from ot_slope.models.capabilities import Export
from ot_slope.report.files import FIGURES_FILE, RESULT_FILE
from ot_slope.serialization import from_json, to_json
from ot_slope.study.document import FORMAT
from ot_slope.study.figure_data import CaseData, StudyData
from ot_slope.study.result import InputLabel, StudyResult

T = TypeVar("T")
_DAMAGED = "it is damaged: {}; run the study again"


class RunOutput:
    """The result, the numbers behind its figures, and the model's own files with their case's name.

    The last two cost further evaluations, so they are made when first needed. A loaded or unpickled
    run has no `exports`, and a JSON result alone has no `figure_data`.
    """

    def __init__(
        self,
        result: StudyResult,
        figure_data: StudyData | Callable[[], StudyData] | None = None,
        exports: Sequence[tuple[str, Export]] = (),
    ) -> None:
        self.result, self._figure_data, self.exports = result, figure_data, exports

    @property
    def figure_data(self) -> StudyData | None:
        if callable(self._figure_data):
            self._figure_data = self._figure_data()
        return self._figure_data

    def case_data(self, case: str = "") -> CaseData:
        return self.figure_data.cases[case] if self.figure_data else CaseData({}, {}, [], [], {})

    def label(self, name: str) -> InputLabel:
        """Of an input. Release 0.1.0 saved its unit only with the figures' numbers."""
        own, about = self.result.label(name), self.case_data().inputs.get(name)
        return replace(own, unit=about.unit) if about else own

    def figures_file(self) -> bytes:
        data = to_json(self.figure_data) or {}
        digests = {"result": _digest(to_json(self.result)), "digest": _digest(data)}
        return json.dumps({"format": FORMAT, **digests, **data}, separators=(",", ":")).encode()

    def __reduce__(self) -> tuple[type, tuple[StudyResult, StudyData | None]]:
        return RunOutput, (self.result, self.figure_data)

    @classmethod
    def load(cls, path: Path) -> "RunOutput":
        """From a run's folder, or from a JSON result alone."""
        path = path / RESULT_FILE if path.is_dir() else path
        with located(str(path)):
            saved = _read_json(path)
            result = _typed(StudyResult, saved)
            if contradiction := next(_contradictions(result), None):
                raise StudyError(_DAMAGED.format(contradiction))
        beside = path.with_name(FIGURES_FILE)
        if path.name != RESULT_FILE or not beside.exists():
            return cls(result)
        with located(str(beside)):
            data = _read_json(beside)
            _, of_result, own = (data.pop(key, None) for key in ("format", "result", "digest"))
            if of_result != _digest(saved):
                cause = f"it belongs to another run than {RESULT_FILE}, or that was edited"
            elif own != _digest(data):
                cause = "it is damaged, or was edited"
            else:
                return cls(result, _typed(StudyData, data) if data else None)
            raise StudyError(f"{cause}; run the study again, or remove it")


def _digest(data: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _read_json(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
    except OSError as error:
        cause = f"cannot be read: {error.strerror}; `ot-slope run STUDY --out DIR` writes a result"
        raise StudyError(cause) from None
    except (ValueError, RecursionError) as error:
        raise StudyError(f"not valid JSON: {error}") from None
    if not isinstance(data, dict) or "format" not in data:
        raise StudyError("not a result of ot-slope: it has no format")
    if data["format"] != FORMAT:
        raise StudyError(f"this version of ot-slope reads format {FORMAT}, not {data['format']!r}")
    return data


def _typed(kind: type[T], data: dict[str, Any]) -> T:
    try:
        return from_json(kind, data)
    except (ValueError, RecursionError) as error:
        raise StudyError(_DAMAGED.format(error)) from None


def _contradictions(result: StudyResult) -> Iterator[str]:
    """What the types allow and no run gives."""
    for _, name, state in result.every_limit_state():
        if state.reference not in (None, *state.with_pf):
            yield f"the reference method of {name!r} has no Pf"
        for found in (*state.every_result.values(), *filter(None, [state.updated])):
            pfs = [found.pf, *(found.pf_interval or ())]
            if pfs != [None] and not all(pf is not None and 0 <= pf <= 1 for pf in pfs):
                yield f"a Pf of {name!r} is no probability"
    for case in result.all_cases.values():
        if (after := case.updated) and not (
            after.limit_states.keys() == case.limit_states.keys()
            and after.variables.keys() <= case.variables.keys()
        ):
            yield "its updated figures are of other limit states or variables"
        if (own := case.summary) and own.limit_state not in case.limit_states:
            yield "its summary is of no limit state"
        if own and not all(0 <= pf <= 1 for pf in (own.pf or 0, *(own.pf_interval or ()))):
            yield "its summary's Pf is no probability"
    if result.worst_case and not (
        result.worst_case in result.cases and result.cases[result.worst_case].governing
    ):
        yield "its governing case is missing"
    if (result.swept is None) != (result.sweep is None):
        yield "its sweep is incomplete"
    design = result.design
    if design and design.status == "ok" and design.limit_state not in (design.limit_states or ()):
        yield "its design is incomplete"
    held = result.fragility.values if result.fragility else []
    for curve in result.fragility.limit_states.values() if result.fragility else ():
        if any(
            len(row) != len(held)
            for row in (curve.beta, curve.pf, curve.pf_bound or held, curve.pf_before or held)
        ):
            yield "its fragility curve is incomplete"
    values = held + [point.value for point in result.sweep or ()]
    values += [trial.value for trial in design.tried] if design else []
    if not all(abs(value) < 1e300 for value in values):  # NaN too; no axis can show either
        yield "a value of its sweep or design is out of range"
