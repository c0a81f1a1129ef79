"""What differs on Windows: its folders' permissions, and its code pages."""

import codecs
import uuid
from pathlib import Path

STAND_INS = "ot-slope"  # the name of a handler of encoding errors
# One letter each, so that columns stay in line.
_IN_ASCII = {"β": "b", "Δ": "d", "−": "-", "–": "-", "─": "-", "…": "~", "φ": "f", "′": "'"}


def try_writing(folder: Path) -> None:
    """Raises OSError at once, where `tempfile` would try two billion names."""
    probe = folder / f".{uuid.uuid4().hex}"
    probe.touch(exist_ok=False)
    probe.unlink()


def _stand_ins(error: UnicodeError) -> tuple[str, int]:
    """For a legacy code page, which has no β."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(letter, "?") for letter in lacking), error.end


codecs.register_error(STAND_INS, _stand_ins)
