"""From a file's bytes to its text."""

import codecs
import re

from ot_slope.errors import StudyError

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile("[\0-\x08\x0e-\x19\x1b-\x1f]")
_NOT_ASCII = re.compile("[^\0-\x7f]+")


def decoded(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the encoding that gave it: the one named, or else the one that fits."""
    name = encoding or _detected(content)
    try:
        text = content.decode(name)
    except LookupError:
        raise StudyError(f"there is no encoding {name!r}; try utf-8, cp932 or cp1252") from None
    except ValueError as error:
        before = content[: getattr(error, "start", 0)]
        line = before.count(b"\n") + 1
        raise StudyError(
            f"line {line} is not {name} text; name its `encoding`, or save it as UTF-8"
        ) from None
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise StudyError(
            f"line {line} has the control character {control[0]!r}; "
            "a data file is plain text, or an xlsx, xls or ods spreadsheet"
        )
    return text.replace("\ufeff", "").rstrip("\x1a"), name


def _detected(content: bytes) -> str:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    if content.count(0) > len(content) / 4:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    if _attempt(content, "utf-8") is not None:
        return "utf-8"
    japanese = _attempt(content, "cp932")
    if japanese and (_reads_as_japanese(japanese) or _attempt(content, "cp1252") is None):
        return "cp932"
    return "cp1252"


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None


def _reads_as_japanese(text: str) -> bool:
    """Western text often decodes as cp932 too, but into rare or lone kanji inside Latin words."""
    for run in _NOT_ASCII.finditer(text):
        common = any(0x81 <= letter.encode("cp932", "replace")[0] <= 0x9F for letter in run[0])
        in_word = (
            text[run.start() - 1 : run.start()].isalpha()
            or text[run.end() : run.end() + 1].isalpha()
        )
        if common and (len(run[0]) > 1 or not in_word):
            return True
    return False
