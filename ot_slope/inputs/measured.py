"""Distributions that come from a data file: fitted to measurements, or a hazard curve."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import PrivateAttr

from ot_slope.dual import Array
from ot_slope.errors import shown
from ot_slope.inputs.data_file import ColumnName, ScaledSource
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.fitting import fitted
from ot_slope.inputs.hazard import HazardCurve
from ot_slope.readers import headers
from ot_slope.readers.columns import Columns
from ot_slope.readers.layout import pick

MIN_MEASUREMENTS = 3
FILE_KEYS = frozenset({*HazardCurve.model_fields} - {"cdf"})
_SUMMARIES = {
    "mean", "average", "avg", "median", "sd", "std", "stdev", "stddev", "standarddeviation", "cov",
    "min", "max", "minimum", "maximum", "sum", "total", "count", "mittelwert", "moyenne",
    "平均", "平均値", "標準偏差", "変動係数", "最大", "最大値", "最小", "最小値", "合計",
}  # fmt: skip


class Measurements(ScaledSource):
    """The keys that name a column of measurements."""

    column: ColumnName


@dataclass(frozen=True)
class Origin:
    place: str  # the file and the column
    unit: str  # as the file gives it
    scale: float | None
    warnings: list[str]
    noted_units: list[str]  # above the header
    sample: tuple[float, ...] = ()  # none for a hazard curve
    lines: tuple[float, ...] = ()  # of the file, on which those stand


class FromFile(Distribution):
    """A distribution like any other, which remembers where its numbers were read."""

    _origin: Origin = PrivateAttr()

    @property
    def origin(self) -> Origin:
        return self._origin


def from_file(raw: dict[str, Any], context: Any) -> FromFile:
    """Keys of a distribution that are specified with `file` replace those that the file gives."""
    dist = raw.get("dist", "normal")
    dist = dist.lower() if isinstance(dist, str) else "normal"
    own = FILE_KEYS | {"cdf"} if dist == "table" else FILE_KEYS
    stated = {k: v for k, v in raw.items() if k in Distribution.model_fields and k not in own}
    source = {key: value for key, value in raw.items() if key not in stated}
    keys: dict[str, Any]
    if dist == "table":
        curve = HazardCurve.model_validate(source, context=context)
        table, column, keys, warnings = curve.read()
        origin = Origin(
            table.place(column), table.unit(column), curve.scale, warnings, table.noted_units
        )
    else:
        named = Measurements.model_validate(source, context=context)
        table, [column] = pick(named.grid(1, [named.column]), named.column)
        origin = measurements_in(table, column, named.scale)
        keys = _estimates(dist, origin, stated)
        stated = {key: value for key, value in stated.items() if not _from_data(key, value)}
    distribution = FromFile.model_validate(keys | stated)
    distribution._origin = origin
    if dist == "beta" and (outside := count_outside(distribution)):
        raise ValueError(f"{origin.place}: {outside} of its values lie outside min and max")
    return distribution


def measurements_in(table: Columns, column: int, scale: float | None) -> Origin:
    for row in table.rows:
        label = next(filter(None, row.cells), "")
        if (
            row.cell(column)
            and not table.grid.header
            and label[0].isalpha()
            and headers.key(label) in _SUMMARIES
        ):
            cause = f"{shown(label)} marks a summary, not a measurement; start the row with '# '"
            raise table.grid.refusal(cause, row.line)
    lines, values, warnings = table.numbered(column)
    place = table.place(column)
    if len(values) < MIN_MEASUREMENTS:
        raise ValueError(f"{place}: a fit needs {MIN_MEASUREMENTS} values, not {len(values)}")
    sample = tuple(value * (scale or 1) for value in values[:, 0].tolist())
    return Origin(
        place, table.unit(column), scale, warnings, table.noted_units, sample, tuple(lines)
    )


def count_outside(spec: FromFile) -> int:
    low, high = spec.bounds
    return sum(not low <= value <= high for value in spec.origin.sample)


def _from_data(key: str, value: Any) -> bool:
    return key in ("mean_cov", "tests") and isinstance(value, str) and value.lower() == "data"


def _estimates(dist: str, origin: Origin, stated: dict[str, Any]) -> dict[str, float]:
    sample = np.array(origin.sample)
    try:
        keys = fitted(dist, sample)
        if _from_data("tests", stated.get("tests")):
            keys["tests"] = len(sample)
        if _from_data("mean_cov", stated.get("mean_cov")):
            keys["mean_cov"] = _cov_of_mean(sample)
    except ValueError as error:
        raise ValueError(f"{origin.place}: {error}") from None
    return {key: value for key, value in keys.items() if not (key == "sd" and "cov" in stated)}


def _cov_of_mean(sample: Array) -> float:
    error, mean = float(sample.std(ddof=1)) / math.sqrt(len(sample)), float(sample.mean())
    if error >= abs(mean):
        raise ValueError(f'its mean, {mean:g}, is too near zero for mean_cov = "data"')
    return error / abs(mean)
