"""Headings and units, however they are spelt."""

import re
import unicodedata

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_UNIT = (
    r"°|度|%|deg(?:rees?)?|grados?|degr[eé]s?|grad|gon|rad(?:ians?)?|[kmg]?pa|[cm]?m"
    r"|(?:[km]?n|t|kg|g)f?/c?m\^?[23²³]?|kn|gal|1/m"
)
_LAST_WORD_UNIT = re.compile(rf"(?:[\s_,/]+(?:in\s+)?|(?=°))({_UNIT})\.?$", re.I)
_UNIT_CELL = re.compile(rf"(?:{_UNIT}|-|units?:?|単位|[(\[].*[)\]]|)\.?", re.I)
_SECOND_WORDS = {"dir", "direction", "azimuth", "angle", "no", "id", "weight"}
_LONGEST_HEADING = 200


def key(heading: str) -> str:
    """The same for `Dip Dir. (°)`, `dip_dir` and `DIPDIR`."""
    bare = _LAST_WORD_UNIT.sub("", _BRACKETED.sub("", heading[:_LONGEST_HEADING]).strip())
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare).casefold()))


def unit(heading: str) -> str:
    """What a heading has in brackets, or the unit that ends it; else nothing."""
    heading = heading[:_LONGEST_HEADING]
    found = _BRACKETED.search(heading) or _LAST_WORD_UNIT.search(heading)
    return found[1].strip() if found else ""


def is_unit(cell: str) -> bool:
    return _UNIT_CELL.fullmatch(cell) is not None


def rejoined(words: list[str], width: int) -> list[str]:
    """Headings that were split at their own spaces, put together again to fit `width` columns."""
    headings: list[str] = []
    spare = len(words) - width
    for word in words:
        if headings and spare > 0 and (key(word) in _SECOND_WORDS or is_unit(word)):
            headings[-1] += " " + word
            spare -= 1
        else:
            headings.append(word)
    return headings
