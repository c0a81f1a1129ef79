"""Headings and units, however they are spelt."""

import re
import unicodedata

from ot_slope.readers.units import size_of

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_UNIT = (
    r"°|度|%|deg(?:rees?)?|grados?|degr[eé]s?|grad|gon|rad(?:ians?)?|[kmg]?pa|[cm]?m"
    r"|(?:[km]?n|t|[km]?g)f?/[cm]?m\^?[23²³]?|kn|gal|1/m|c?m/s\^?[2²]|ft|feet|km|psi|[pkt]sf|pcf"
)
_LAST_WORD_UNIT = re.compile(rf"(?:[\s_,/]+(?:in\s+)?|(?=°))({_UNIT})\.?$", re.I)
_UNIT_CELL = re.compile(rf"(?:{_UNIT}|-|units?:?|単位|[(\[].*[)\]]|)\.?", re.I)
_SECOND_WORDS = {"dir", "direction", "azimuth", "angle", "no", "id", "weight"}
_LONGEST_HEADING = 200
_STATES = re.compile(r"\b(units?|unités?|einheit\w*|unidad\w*)\b|単位", re.I)
_NAME = re.compile(r"(Bar|Foot|Ft\.?|Grad|Rad) [A-Z][a-z]|PA\b|[CDKM]M\)")  # of a place or a person
_DATUM = re.compile(r"N[AG]VD|A?MSL|A?OD\b|[AB]GL|ASL|above|below", re.I)
_ONLY_A_UNIT = re.compile(r"[kmg]pa|p[sc]f|psi|[kt]sf|ft|feet|inches|radians|.+/c?m\^?[23²³]", re.I)


def key(heading: str) -> str:
    """The same for `Dip Dir. (°)`, `dip_dir` and `DIPDIR`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare(heading)).casefold()))


def bare(heading: str) -> str:
    """Without its unit."""
    return _LAST_WORD_UNIT.sub("", _BRACKETED.sub("", heading[:_LONGEST_HEADING]).strip())


def unit(heading: str) -> str:
    """What a heading has in brackets, or the unit that ends it; else nothing."""
    heading = heading[:_LONGEST_HEADING]
    last = _LAST_WORD_UNIT.search(_BRACKETED.sub("", heading).strip())
    found = [text.strip() for text in _BRACKETED.findall(heading)] + ([last[1]] if last else [])
    return next(filter(size_of, found), found[0] if found else "")  # as in `c (peak) [MPa]`


def units_in(note: str) -> list[str]:
    """Those that a line above the header states, as in `Unit: ft` or `all stresses in MPa`."""
    note, found = note[: 5 * _LONGEST_HEADING], []
    words, before = list(re.finditer(r"[^\s,;:=()\[\]\"]+", note)), ""
    states = _STATES.search(note) or all(size_of(word[0]) for word in words)
    for match in words:
        word, rest = match[0].rstrip("."), note[match.end() :].lstrip()
        bracketed = note[: match.start()].endswith(("(", "[")) and rest.startswith((")", "]"))
        ends = rest[:1] in ",;)]" or match[0].endswith(".") or _DATUM.match(rest)
        is_said = states or before in ("in", "en", "are") or (ends and _ONLY_A_UNIT.fullmatch(word))
        # `12 ft` is one amount, and `in` mostly a word.
        is_other = re.fullmatch(r"[^a-z]*\d|from|per|not", before) or (word == "in" and not ends)
        is_name = _NAME.match(note, match.start()) and not note.isupper()
        if (bracketed or (is_said and not is_other)) and not is_name and word != "-":
            found += [word] if size_of(word) else []
        before = word.lower()
    return found


def is_unit(cell: str) -> bool:
    return _UNIT_CELL.fullmatch(cell) is not None or size_of(cell) is not None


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
