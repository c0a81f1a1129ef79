"""Numbers and names as every table writes them."""

import math
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache

from ot_slope.methods import METHODS, MethodResult
from ot_slope.methods.result import UPDATED, WHOLE_SLOPE, beta_range, bound_text, probability_text
from ot_slope.models import every_method
from ot_slope.study.result import InputLabel, LimitStateResult

ABSENT = "–"
BASE_CASE = "base case"
_SHORT = {"mc": "MC", "is": "IS", "subset": "Subset"}
_MAX_IN_FULL = 4


@cache
def label(method: str) -> str:
    if method == WHOLE_SLOPE:
        return "Whole slope"
    if method == UPDATED:
        return "Updating"
    known = METHODS if method in METHODS else every_method()
    return known[method].label if method in known else method


def headings(methods: Collection[str]) -> list[str]:
    """The methods' labels over their columns, shortened where there are many."""
    short = _SHORT if len(methods) > _MAX_IN_FULL else {}
    return [short.get(method, label(method)) for method in methods]


def plain(text: str) -> str:
    """A user's text without the control characters that a terminal or a font would act on."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def fixed(number: float | None, digits: int = 3, sign: str = "") -> str:
    if number is None or math.isnan(number):
        return ABSENT
    return f"{number:{sign}z.{digits}f}" if abs(number) < 1e5 else f"{number:{sign}.2e}"


def significant(number: float | None, digits: int = 4) -> str:
    if number is None or math.isnan(number):
        return ABSENT
    return f"{number:,.0f}" if 10**digits <= abs(number) < 1e7 else f"{number:z.{digits}g}"


def beside(number: float, scale: float) -> float:
    """Zero, if it is only the rounding error of figures of that size."""
    return 0.0 if abs(number) < 1e-9 * abs(scale) else number


def distribution(name: str) -> str:
    return {"gumbel": "Gumbel", "weibull": "Weibull", "table": "tabulated"}.get(name, name)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def probability(pf: float | None) -> str:
    return ABSENT if pf is None else probability_text(pf)


def factor_heading(states: Iterable[LimitStateResult]) -> str:
    """With the method of slices, if they all have the same."""
    methods = {state.factor_by for state in states}
    return heading("FS", methods.pop() or "") if len(methods) == 1 else "FS"


def factor(state: LimitStateResult) -> str:
    by = f" by {state.factor_by}" if state.factor_by and state.factor_of_safety is not None else ""
    return fixed(state.factor_of_safety) + by


def with_unit(number: str, unit: str) -> str:
    return number + (unit if unit in ("", "°") else f" {unit}")


def heading(text: str, unit: str) -> str:
    return InputLabel(text, unit).heading


def pf_of(result: MethodResult) -> str:
    """A method's Pf; its bound where no sample failed, or all did."""
    if result.pf_interval and result.pf in (0, 1):
        low, high = result.pf_interval
        return f"> {probability(low)}" if result.pf else bound_text(high)
    underflowed = result.pf == 0 and result.beta is not None
    return probability(math.ulp(0) if underflowed else result.pf)


def beta_of(result: MethodResult) -> str:
    """A method's β to two decimals; its bound where no sample failed, or all did."""
    if result.pf_interval and result.pf in (0, 1):
        low, high = beta_range(result)
        return f"< {fixed(high, 2)}" if result.pf else f"> {fixed(low, 2)}"
    return fixed(result.beta, 2)


def beta_or_status(result: MethodResult | None) -> str:
    return "" if result is None else beta_of(result) if result.status == "ok" else result.status


def delta(state: LimitStateResult, method: str, digits: int = 3) -> str:
    return "ref." if method == state.reference else fixed(state.delta_beta(method), digits, "+")


def interval(ends: tuple[float, float] | None) -> str:
    low, high = map(probability, ends) if ends else ("", "")
    return f"{low} to {high}" if high[:1].isdigit() else high


def share(fraction: float | None) -> str:
    return ABSENT if fraction is None else f"{100 * fraction:.1f} %"


def duration(seconds: float) -> str:
    if seconds < 0.001:
        return "<1 ms"
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
