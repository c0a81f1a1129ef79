"""Names that the locale's encoding cannot spell, which are taken to be in UTF-8."""

import os
from pathlib import Path

from ot_slope.errors import StudyError


def for_the_system(name: str) -> str:
    """A file's name as it must be given to open the file."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode("utf-8", "surrogateescape"))
    return name


def check_spelling(path: Path, source: str = "") -> None:
    """Under a multibyte locale, Python cannot always give an argument's bytes back."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        cause = "its name is not in this locale's encoding; set PYTHONUTF8=1"
        raise StudyError(cause, source=source) from None


def legible(text: str) -> str:
    """Text from a path or an argument, without Python's stand-ins for undecoded bytes."""
    try:
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace").decode()
