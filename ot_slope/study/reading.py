"""From a file's name to its text and tables."""

import tomllib
from pathlib import Path
from typing import Any

from ot_slope.bundled import bundled_studies
from ot_slope.errors import StudyError, nearest


def locate(study: str | Path) -> Path:
    """The file of that name, or else the bundled study."""
    bundled = bundled_studies()
    if str(study) in bundled and not Path(study).is_file():
        return bundled[str(study)]
    return Path(study)


def read_study(path: Path) -> tuple[str, dict[str, Any]]:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        match = nearest(path.name, bundled_studies())
        hint = f"did you mean {match!r}?" if match else "`ot-slope list` names the bundled ones"
        raise StudyError(f"there is no such file or bundled study; {hint}") from None
    except OSError as error:
        raise StudyError(f"cannot be read: {error.strerror}") from None
    try:
        text = content.decode("utf-8-sig")
        return text, tomllib.loads(text)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise StudyError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None
    except ValueError as error:
        raise StudyError(f"not valid TOML: {error}") from None
    except RecursionError:
        raise StudyError("not valid TOML: it is nested too deeply") from None


def read_setting(setting: str) -> tuple[str, Any]:
    """`key=value`, the value as in TOML; a bare word is text."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not (all(key.split(".")) and equals and text):
        raise StudyError(f"--set {setting}: write it as key=value, such as friction.sd=6")
    try:
        value, *further = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        return key, text
    if further:
        raise StudyError(f"--set {key}: give each key=value a --set of its own")
    return key, value
