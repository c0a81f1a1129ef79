"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from ot_slope.errors import shown

# Unicode's own normalisation would turn 10² into 102.
_PLAIN = {
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u00ba\u02da\u309c"), "°"),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f"), ""),
}
DEGREES = r"(?:\s*(?:°|度|deg(?:rees?)?\.?))?"
_WHOLE = r"(?:[1-9]\d{0,2}(?:[ ']\d{3})+|\d+)"  # spaces and apostrophes can only part thousands
_NUMBER = re.compile(
    rf"'?([+-]?(?:{_WHOLE}(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?){DEGREES}", re.A | re.I
)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WORD = re.compile(r"[^\W\d]{3}|[\u3040-\u9fff]{2}")


def plain(text: str) -> str:
    """With full-width characters, minus signs, spaces and degree signs in their usual form."""
    return text if text.isascii() else text.translate(_PLAIN)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """A number, or something as unlike a title: `61S`, `N30E`, a mistyped `4O`."""
    return is_number(cell) or (any(map(str.isdigit, cell)) and not _WORD.search(cell))


@dataclass(frozen=True)
class Notation:
    """The marks that, in one file, can be trusted as decimal in `1,234` and `1.234`."""

    trusted: str = "."

    @classmethod
    def of(cls, cells: Iterable[str], separator: str) -> "Notation":
        seen: set[str] = set()
        for cell in cells:
            for mark in ",.":
                if mark in cell and mark not in seen and (match := _NUMBER.fullmatch(cell)):
                    seen.update(set(match[1]) & {mark} if _is_decimal(match[1]) else ())
        comma = "." not in seen and ("," in seen or separator == ";")
        point = "," not in seen or not separator
        return cls("," * comma + "." * point)

    def number(self, cell: str) -> float:
        """A ValueError says why the cell is not one."""
        match = _NUMBER.fullmatch(cell)
        if not match:
            raise ValueError(f"{shown(cell)} is not a number")
        digits = match[1]
        if not _is_decimal(digits) and digits[-4] not in self.trusted:
            raise ValueError(
                f"{shown(cell)} may be {digits[:-4]}{digits[-3:]} or a decimal; "
                "use one decimal mark throughout, and no separator of thousands"
            )
        value = float(re.sub("[ ']", "", digits).replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(f"{shown(cell)} is too large")
        return value


def _is_decimal(digits: str) -> bool:
    return _MAYBE_THOUSANDS.fullmatch(digits) is None
