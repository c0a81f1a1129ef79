"""Cells that stand for no value."""

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from ot_slope.dual import Array
from ot_slope.readers.numbers import Notation

# Those that start with # are a spreadsheet's errors, in any language.
_MARK = re.compile(r"n\.?[/.]?a\.?|nan|null|none|-{1,3}|\u2014|#[^\s#]*[!?]|#n/?[avd]", re.I)
_CODE = re.compile(r"-?9{3,}(\.(9*|25))?|-99(\.9+)?|-3276[78]|.*e\+[2-9]\d")


def is_no_data(cell: str, codes: Collection[float | str] = ()) -> bool:
    if _MARK.fullmatch(cell):
        return True
    if not codes:
        return False
    with suppress(ValueError):
        if Notation(",.").number(cell) in codes:
            return True
    return cell.casefold() in {c.casefold() for c in codes if isinstance(c, str)}


def likely_codes(values: Array) -> list[float]:
    """Those such as −9999, or a raster's −32768 or 1e30, that lie far from the rest."""
    large = np.unique(values[np.abs(values) >= 99]).tolist()
    codes = [x for x in large if _CODE.fullmatch(f"{x:.10g}")]
    rest = values[~np.isin(values, codes)]
    if not (codes and len(rest)):
        return []
    reach = max(np.ptp(rest), np.abs(rest).max() / 2)
    low = 0 if rest.min() >= 0 else rest.min() - reach
    return [x for x in codes if not low <= x <= rest.max() + reach]
