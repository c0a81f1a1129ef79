"""Numbers and names as every table writes them."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache

from ot_slope.methods import METHODS
from ot_slope.methods.result import index_of
from ot_slope.models import MODELS
from ot_slope.report.records import Data

ABSENT = "–"
BASE_CASE = "as written"
_SHORT = {"mc": "MC", "is": "IS", "subset": "Subset"}
_MOST_IN_FULL = 5


@cache
def label(method: str) -> str:
    if method in METHODS:
        return METHODS[method].label
    own = (MODELS[model].own_methods for model in MODELS)
    return next((methods[method].label for methods in own if method in methods), method)


def headings(methods: Collection[str], narrow: bool = False) -> list[str]:
    """The methods' labels over their columns, shortened where there are many."""
    short = _SHORT if narrow or len(methods) > _MOST_IN_FULL else {}
    return [short.get(method, label(method)) for method in methods]


def gives_pf(method: str) -> bool:
    return method not in METHODS or METHODS[method].gives_pf


def paragraphs(text: str) -> list[tuple[str, bool]]:
    """Each paragraph of a description, and whether it is indented and so keeps its lines."""
    found = []
    for block in re.split(r"\n\s*\n", text.expandtabs(4)):
        if lines := [plain(line).rstrip() for line in block.splitlines() if line.strip()]:
            kept = all(line.startswith(" ") for line in lines)
            found.append(("\n".join(lines) if kept else " ".join(map(str.strip, lines)), kept))
    return found


def plain(text: str) -> str:
    """A user's text without the control characters that a terminal or a font would act on."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def fixed(number: float | None, digits: int = 3, sign: str = "") -> str:
    if number is None:
        return ABSENT
    return f"{number:{sign}z.{digits}f}" if abs(number) < 1e5 else f"{number:{sign}.2e}"


def significant(number: float | None, digits: int = 4) -> str:
    if number is None:
        return ABSENT
    return f"{number:,.0f}" if 10**digits <= abs(number) < 1e7 else f"{number:z.{digits}g}"


def probability(pf: float | None) -> str:
    if pf is None:
        return ABSENT
    if pf in (0, 1):
        return f"{pf:g}"
    if pf > 0.999:
        return f"1 − {1 - pf:.1e}"
    return f"{pf:#.3g}" if pf >= 1e-3 else f"{pf:.2e}"


def pf_of(result: Data) -> str:
    """A method's Pf; its bound where no sample failed, or all did."""
    if "pf_interval" in result and result["pf"] in (0, 1):
        low, high = result["pf_interval"]
        return f"> {probability(low)}" if result["pf"] else f"< {probability(high)}"
    return probability(result.get("pf"))


def beta_of(result: Data) -> str:
    """A method's β to two decimals; its bound where no sample failed, or all did."""
    if "pf_interval" in result and result["pf"] in (0, 1):
        low, high = result["pf_interval"]
        return f"< {fixed(index_of(low), 2)}" if result["pf"] else f"> {fixed(index_of(high), 2)}"
    return fixed(result.get("beta"), 2)


def beta_or_status(result: Data) -> str:
    return beta_of(result) if result.get("status") == "ok" else result.get("status", "")


def interval_of(result: Data) -> str:
    return " to ".join(map(probability, result["pf_interval"])) if "pf_interval" in result else ""


def uncertain_means_of(result: Data) -> list[str]:
    """The mean of Pf, and its coefficient of variation."""
    found = result.get("uncertain_means", {})
    return [probability(found.get("pf_mean")), fixed(found.get("pf_cov"), 2)]


def share(fraction: float | None) -> str:
    return ABSENT if fraction is None else f"{100 * fraction:.1f} %"


def duration(seconds: float) -> str:
    if seconds < 0.001:
        return "<1 ms"
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
