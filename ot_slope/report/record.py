"""Everything that a run leaves behind, and reading it back from a folder."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.models.capabilities import Export
from ot_slope.report import records, tables
from ot_slope.report.details import detail_lines
from ot_slope.report.files import FIGURES_FILE, RESULT_FILE, exported_files
from ot_slope.report.records import Data
from ot_slope.study.document import FORMAT

# What reading a file that is not as we wrote it can raise.
MALFORMED = (KeyError, IndexError, TypeError, ValueError, AttributeError, ArithmeticError)


class Record:
    """The JSON result, and `exhibits`: the study's text and the numbers behind the figures.

    Exhibits cost further evaluations, so they are made when first needed. So are `exports`, the
    model's own files with the name of their case; a loaded or unpickled record has none.
    """

    def __init__(
        self,
        data: Data,
        exhibits: Data | Callable[[], Data],
        exports: Sequence[tuple[str, Export]] = (),
    ) -> None:
        self.data = data
        self._exhibits, self._exports = exhibits, exports

    def exported_files(self) -> tuple[dict[str, bytes], list[str]]:
        return exported_files(self._exports)

    @property
    def exhibits(self) -> Data:
        if callable(self._exhibits):
            self._exhibits = self._exhibits()
        return self._exhibits

    def exhibit(self, case: str, *keys: str) -> Any:
        """One of a case's exhibits, or None if the run has no such thing."""
        found = self.exhibits.get("cases", {}).get(case)
        for key in keys:
            found = found.get(key) if found else None
        return found

    def exhibits_file(self) -> bytes:
        digests = {"result": _digest(self.data), "digest": _digest(self.exhibits)}
        content = {"format": FORMAT, **digests, **self.exhibits}
        return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()

    def __reduce__(self) -> tuple[type, tuple[Data, Data]]:
        return Record, (self.data, self.exhibits)

    @classmethod
    def load(cls, path: Path) -> "Record":
        """From a run's folder, or from a JSON result alone, which has fewer figures to give."""
        path = path / RESULT_FILE if path.is_dir() else path
        data = _read_json(path)
        try:
            records.importance_records(data)
            for _, _, entry in records.limit_states(data):
                tables.at_the_means(entry), tables.methods_table(entry), tables.sentences(entry)
                tables.uncertain_means_table(entry), detail_lines(entry["details"])
            " ".join([data["title"], data.get("description", ""), *data["warnings"]])
        except MALFORMED as error:
            cause = f"not a result of ot-slope, or damaged ({type(error).__name__}: {error})"
            raise StudyError(cause, source=str(path)) from None
        beside = path.with_name(FIGURES_FILE)
        if path.name != RESULT_FILE or not beside.exists():
            return cls(data, {})
        exhibits = _read_json(beside)
        _, result, own = (exhibits.pop(key, None) for key in ("format", "result", "digest"))
        if result != _digest(data):
            cause = f"it belongs to another run than {RESULT_FILE}, or that was edited"
        elif own != _digest(exhibits):
            cause = "it is damaged, or was edited"
        else:
            return cls(data, exhibits)
        raise StudyError(f"{cause}; run the study again, or remove it", source=str(beside))


def _digest(data: Data) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _read_json(path: Path) -> Data:
    try:
        data = json.loads(path.read_bytes())
    except OSError as error:
        cause = f"cannot be read: {error.strerror}; `ot-slope run STUDY --out DIR` writes a result"
        raise StudyError(cause, source=str(path)) from None
    except (ValueError, RecursionError) as error:
        raise StudyError(f"not valid JSON: {error}", source=str(path)) from None
    if not isinstance(data, dict) or "format" not in data:
        raise StudyError("not a result of ot-slope: it has no format", source=str(path))
    if data["format"] != FORMAT:
        cause = f"this version of ot-slope reads format {FORMAT}, not {data['format']!r}"
        raise StudyError(cause, source=str(path))
    return data
