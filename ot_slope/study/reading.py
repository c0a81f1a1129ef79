"""From a file's name to its text and tables."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ot_slope import limits
from ot_slope.errors import StudyError, nearest
from ot_slope.inputs.locale_names import check_spelling, legible
from ot_slope.readers.encodings import decoded

_LONGEST_LINE = 2000  # that is searched for a typing mistake
_TOO_DEEP = f"it is nested too deeply; the limit is {limits.STUDY_DEPTH} levels"
# Sought beforehand, since tomllib's memory grows as the square of a dotted key's length.
_DEEP_KEY = re.compile(
    rf"""(?:\. *+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+') *+){{{limits.STUDY_DEPTH + 1}}}"""
)
# What a keyboard or a word processor makes of TOML, by its look in a line.
_TYPOS = {
    "[“”„‘’]": 'use straight quotes, "like these"',
    r'^[^"]*[\u3000\uff01-\uff5e\u00a0\u2212]': "type spaces, signs and digits at half width",
    r'"[^"]*\\': "write a path with /, or in single quotes",
    r"=\s*-?\d+,\d": "write decimals with a point",
    r"=\s*-?[\d.]+\s*[%°a-df-zA-DF-Z]": "write the number alone, without its unit",
    r"=\s*(?!true|false)[A-Za-z][\w-]*\s*($|[,}])": "put text in quotes; true is lower case",
}


def bundled_studies() -> dict[str, Path]:
    """Each bundled study's file, by name."""
    package = Path(__file__).resolve().parents[1]
    # A wheel holds them inside the package; a checkout, beside it.
    folder = package / "_studies" if (package / "_studies").is_dir() else package.parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def locate(study: str | Path) -> Path:
    """The file of that name, or else the bundled study."""
    bundled = bundled_studies()
    if str(study) in bundled and not Path(study).is_file():
        return bundled[str(study)]
    return Path(study)


def read_study(path: Path) -> tuple[str, dict[str, Any], list[str]]:
    """Its text, its tables and any warning. It may have any encoding and line ending."""
    check_spelling(path)
    try:
        with path.open("rb") as stream:
            content = stream.read(limits.STUDY_BYTES + 1)
    except FileNotFoundError:
        match = nearest(path.name, bundled_studies())
        hint = f"did you mean {match!r}?" if match else "`ot-slope list` names the bundled ones"
        raise StudyError(f"there is no such file or bundled study; {hint}") from None
    except OSError as error:
        raise StudyError(f"cannot be read: {error.strerror}") from None
    if len(content) > limits.STUDY_BYTES:
        most = limits.STUDY_BYTES // 10**6
        raise StudyError(f"it is larger than {most} MB, the limit for a study")
    try:
        text, encoding = decoded(content)
        text = re.sub("\r\n?", "\n", text)
    except StudyError as error:
        raise StudyError(f"{str(error).partition(';')[0]}; save the study as UTF-8 text") from None
    if _DEEP_KEY.search(text):
        raise StudyError(_TOO_DEEP)
    try:
        tables = tomllib.loads(text)
    except ValueError as error:
        raise StudyError(f"not valid TOML: {error}{_likely_cause(str(error), text)}") from None
    except RecursionError:
        raise StudyError(_TOO_DEEP) from None
    _check_depth(tables)
    guessed = not (encoding.startswith("utf") or repr(tables).isascii())
    doubt = (
        f"the study is not UTF-8, and was read as {encoding}, so its title and names may be "
        "garbled; save it as UTF-8"
    )
    return text, tables, [doubt] * guessed


def _check_depth(data: Any) -> None:
    level = [data]
    for _ in range(limits.STUDY_DEPTH):
        entries = (part.values() if isinstance(part, dict) else part for part in level)
        level = [item for part in entries for item in part if isinstance(item, dict | list)]
    if level:
        raise StudyError(_TOO_DEEP)


def _likely_cause(message: str, text: str) -> str:
    found = re.search(r"line (\d+), column", message)
    line = text.split("\n")[int(found[1]) - 1][:_LONGEST_LINE].partition("#")[0] if found else ""
    return next((f"; {hint}" for look, hint in _TYPOS.items() if re.search(look, line)), "")


def read_setting(setting: str) -> tuple[str, Any]:
    """`key=value`, the value as in TOML; a bare word is text."""
    key, equals, text = (part.strip() for part in legible(setting).partition("="))
    if not (all(key.split(".")) and equals and text):
        raise StudyError(f"--set {setting}: write it as key=value, such as friction.sd=6")
    if key.count(".") > limits.STUDY_DEPTH:
        raise StudyError(f"--set: {_TOO_DEEP}")
    try:
        value, *further = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        return key, text
    if further:
        raise StudyError(f"--set {key}: give each key=value a --set of its own")
    _check_depth([value])
    return key, value
