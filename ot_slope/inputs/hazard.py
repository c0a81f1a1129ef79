"""A hazard curve in a data file: values, and their probabilities or return periods."""

import re
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.data_file import ColumnName, ScaledSource
from ot_slope.readers.columns import Columns
from ot_slope.readers.layout import headed, pick

_CUMULATIVE = (
    "cdf", "cumulative", "cumulative probability", "non-exceedance", "non-exceedance probability",
    "probability of non-exceedance", "累積確率", "非超過確率", "Unterschreitungswahrscheinlichkeit",
    "probabilité cumulée",
)  # fmt: skip
_EXCEEDANCE = (
    "exceedance", "exceedance probability", "probability of exceedance", "exceedence", "poe",
    "ccdf", "annual exceedance probability", "aep", "超過確率", "年超過確率",
    "Überschreitungswahrscheinlichkeit", "probabilité de dépassement",
)  # fmt: skip

_PERIODS = (
    "return period", "return periods", "return interval", "recurrence interval", "ari", "再現期間",
    "確率年", "Wiederkehrperiode", "Jährlichkeit", "période de retour", "terugkeertijd",
)  # fmt: skip
_KINDS = {"cdf": _CUMULATIVE, "exceedance": _EXCEEDANCE, "return_period": _PERIODS}


class HazardCurve(ScaledSource):
    """Each key names a column, where the header does not identify it."""

    column: ColumnName | None = None  # the values
    cdf: ColumnName | None = None
    exceedance: ColumnName | None = None
    return_period: ColumnName | None = None  # in years

    def read(self) -> tuple[Columns, int, dict[str, Any], list[str]]:
        """The file's columns, the one of values, the distribution's keys, and warnings."""
        table, value, probability, kind = self._columns()
        rows, warnings = table.numbers(value, probability)
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        values, exceeds = [x * (self.scale or 1) for x in rows[:, 0].tolist()], kind != "cdf"
        if kind == "return_period":
            if re.match("month|day|week|hour", unit := table.unit(probability), re.I):
                raise ValueError(f"{table.place(probability)}: it is in {unit}; give years")
            return table, value, {"values": values, "return_periods": rows[:, 1].tolist()}, warnings
        probabilities = rows[:, 1] / (100 if table.unit(probability) == "%" else 1)
        if cause := _curve_error(rows[:, 0], probabilities, exceeds):
            raise ValueError(f"{table.place(probability)}: {cause}")
        cdf = 1 - probabilities if exceeds else probabilities
        return table, value, {"values": values, "cdf": cdf.tolist()}, warnings

    def _columns(self) -> tuple[Columns, int, int, str]:
        """With the column of values, and the column and the kind of what goes with them."""
        named = [kind for kind in _KINDS if getattr(self, kind)]
        if len(named) > 1:
            raise ValueError(f"give {named[0]} or {named[1]}, not both")
        grid, spellings = self.grid(2, [self.column]), sum(_KINDS.values(), ())
        if named:
            table, [probability] = pick(grid, getattr(self, kind := named[0]))
        else:
            table = headed(grid, spellings)
            found = (
                (kind, at) for kind, own in _KINDS.items() if (at := table.find(own)) is not None
            )
            kind, probability = next(found, ("", 0))
            periods = table.find(_PERIODS)
            if (
                periods is not None
                and periods != probability
                and table.numbers(probability)[0].all()
            ):
                kind, probability = "return_period", periods  # as the other reaches no end
            if not kind:
                raise grid.refusal(
                    "no heading says whether its probabilities are cumulative or of exceedance; "
                    "name their column, by heading or number, with `cdf`, `exceedance` or "
                    "`return_period`"
                )
        if self.column:
            return table, table.index(self.column), probability, kind
        taken = (probability, *table.matching(spellings))
        others = [column for column in table.numeric() if column not in taken]
        if len(others) != 1:
            raise grid.refusal("it does not show which column has the values; name it as `column`")
        return table, others[0], probability, kind


def _curve_error(values: Array, probabilities: Array, exceeds: bool) -> str | None:
    kind = "a probability of exceedance" if exceeds else "a cumulative probability"
    first, last = (1, 0) if exceeds else (0, 1)
    for x, p in zip(values, probabilities, strict=True):
        if not 0 <= p <= 1:
            return f"{p:g}, at {x:g}, is not a probability; head percentages with (%)"
    for i in range(1, len(values)):
        if values[i] == values[i - 1]:
            return f"the value {values[i]:g} has two rows"
        if (probabilities[i] - probabilities[i - 1]) * (last - first) < 0:
            return f"{kind} cannot {'rise' if exceeds else 'fall'}, as it does at {values[i]:g}"
    if (probabilities[0], probabilities[-1]) != (first, last):
        return (
            f"{kind} must run from {first} to {last}, not from {probabilities[0]:g} to "
            f"{probabilities[-1]:g}; add a row for the minimum or the maximum possible value"
        )
    return None
