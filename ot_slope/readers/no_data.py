"""Cells that stand for no value."""

import re
from collections.abc import Collection

import numpy as np

from ot_slope.dual import Array
from ot_slope.readers.numbers import is_number

# Those that start with # are a spreadsheet's errors, in any language.
_MARK = re.compile(r"n\.?[/.]?a\.?|nan|null|none|-{1,3}|\u2014|#[^\s#]*[!?]|#n/?[avd]", re.I)
_NINES = re.compile(r"9{3,}(\.(9*|25))?")


def is_no_data(cell: str, codes: Collection[float | str] = ()) -> bool:
    if _MARK.fullmatch(cell):
        return True
    if (
        codes
        and is_number(cell)
        and float(re.sub("[^-+.\\de]", "", cell.lower().replace(",", "."))) in codes
    ):
        return True
    return bool(codes) and cell.casefold() in {c.casefold() for c in codes if isinstance(c, str)}


def likely_codes(values: Array) -> list[float]:
    """Those that are all nines, such as −9999, and lie far from the rest."""
    codes = [
        x
        for x in np.unique(values[np.abs(values) >= 999]).tolist()
        if _NINES.fullmatch(f"{abs(x):.10g}")
    ]
    rest = values[~np.isin(values, codes)]
    if not len(rest):
        return []
    reach = max(np.ptp(rest), np.abs(rest).max() / 2)
    return [x for x in codes if not rest.min() - reach <= x <= rest.max() + reach]
