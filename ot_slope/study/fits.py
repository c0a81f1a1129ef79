"""Every numeric column of a data file fitted and ranked, with correlations: `ot-slope fit`."""

import re
import unicodedata
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from ot_slope.errors import StudyError
from ot_slope.inputs.data_file import Source
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.fitting import BOUNDED, FAMILIES, fitted
from ot_slope.inputs.measured import MIN_MEASUREMENTS, Origin, measurements_in
from ot_slope.inputs.quantity import named_quantities
from ot_slope.inputs.table import read_table
from ot_slope.probability.goodness_of_fit import LEVEL, Goodness, goodness
from ot_slope.probability.variables import Correlation, Variables
from ot_slope.readers import headers
from ot_slope.readers.columns import Columns
from ot_slope.readers.layout import headed, pick
from ot_slope.readers.units import size_of

_MAX_COLUMNS = 30
_MANY_TESTS = 30  # with fewer, the error of the mean and the sd matters
_LONGEST_NAME = 40
_COUNTERS = {"", "no", "nr", "id", "n", "number", "test", "sample", "specimen", "番号"}


@dataclass(frozen=True)
class FittedColumn:
    index: int
    label: str
    origin: Origin
    ranking: dict[str, Goodness]  # the best first
    written: dict[str, Any]  # as a study would name it


@dataclass(frozen=True)
class Pair:
    names: tuple[str, str]
    rho: float  # Pearson's, over the rows that have both
    count: int
    significant: bool

    @property
    def written(self) -> dict[str, Any]:
        return {"between": list(self.names), "rho": round(self.rho, 3)}


@dataclass(frozen=True)
class Fits:
    columns: dict[str, FittedColumn]  # by a variable's name
    pairs: list[Pair]
    usable: list[Pair]  # the significant ones, if a study can have them together
    warnings: list[str]


def fit_table(keys: dict[str, str]) -> Fits:
    """`keys` are those of a `Source`."""
    grid = read_table(Source, keys).grid()
    table, warnings = headed(grid), list(grid.warnings)
    numeric = [index for index in table.numeric() if not _counts_rows(table, index)]
    if len(numeric) > _MAX_COLUMNS:
        raise grid.refusal(f"it has {len(numeric)} columns of numbers, over {_MAX_COLUMNS}")
    columns: dict[str, FittedColumn] = {}
    for index in numeric:
        try:
            column = _fitted_column(table, index, keys)
        except ValueError as error:
            warnings += getattr(error, "mistakes", [str(error)])
        else:
            columns[_name(table, index, columns)] = column
            warnings += column.origin.warnings
    warnings = list(dict.fromkeys(warnings))
    if not columns:
        raise StudyError(*warnings or [grid.mistake("it has no column of measurements")])
    pairs = list(_pairs(table, columns))
    usable = [pair for pair in pairs if pair.significant]
    try:
        _check_together(columns, usable)
    except StudyError as error:
        warnings.append(f"no correlation is written for the study: {error.mistakes[0]}")
        usable = []
    return Fits(columns, pairs, usable, warnings)


def _heading(table: Columns, index: int) -> str:
    return table.headings[index] if index < len(table.headings) else ""


def _counts_rows(table: Columns, index: int) -> bool:
    counts = all(row.cell(index) == str(n) for n, row in enumerate(table.rows, 1))
    return counts and headers.key(_heading(table, index)) in _COUNTERS


def _fitted_column(table: Columns, index: int, keys: dict[str, str]) -> FittedColumn:
    size = size_of(table.unit(index))
    scale = float(f"{size[1]:.7g}") if size and size[1] != 1 else None
    origin = measurements_in(table, index, scale)
    try:
        tested = {"normal": goodness("normal", origin.sample)}
    except ValueError as error:
        raise ValueError(f"{origin.place}: {error}") from None
    for dist in FAMILIES:
        with suppress(ValueError):
            tested[dist] = goodness(dist, origin.sample)
    # A bounded distribution denies the tail where failure lies, so it leads only if it must.
    order = sorted(tested, key=lambda d: (tested[d].p_value <= LEVEL, d in BOUNDED, tested[d]))
    written: dict[str, Any] = {**keys, "column": _reference(table, index), "dist": order[0]}
    written |= {"scale": scale} if scale else {}
    if len(origin.sample) < _MANY_TESTS and order[0] in ("normal", "lognormal"):
        written["tests"] = "data"
    return FittedColumn(index, table.label(index), origin, {d: tested[d] for d in order}, written)


def _reference(table: Columns, index: int) -> str | int:
    """The column's heading, if a study would find it by that; else its number."""
    heading = _heading(table, index)
    with suppress(StudyError):
        found, columns = pick(table.grid, heading)
        if columns == [index] and found.rows == table.rows:
            return heading
    return index + 1


def _name(table: Columns, index: int, taken: Container[str]) -> str:
    words = re.findall(r"\w+", unicodedata.normalize("NFKC", headers.bare(_heading(table, index))))
    name = "_".join(words).lower()[:_LONGEST_NAME]
    name = name if name.isidentifier() else f"column_{index + 1}"
    while name in taken:
        name += f"_{index + 1}"
    return name


def _pairs(table: Columns, columns: dict[str, FittedColumn]) -> Iterator[Pair]:
    by_row = {}
    for name, column in columns.items():
        by_row[name] = np.full(len(table.rows), np.nan)
        by_row[name][[bool(row.cell(column.index)) for row in table.rows]] = column.origin.sample
    for first, second in combinations(columns, 2):
        both = np.array([by_row[first], by_row[second]])
        both = both[:, np.isfinite(both).all(axis=0)]
        if (count := both.shape[1]) >= MIN_MEASUREMENTS and np.ptp(both, axis=1).all():
            rho = float(np.corrcoef(both)[0, 1])
            p_value = special.betainc(count / 2 - 1, 0.5, 1 - rho**2)  # of Student's t test
            yield Pair((first, second), rho, count, bool(p_value <= LEVEL))


def _check_together(columns: dict[str, FittedColumn], pairs: list[Pair]) -> None:
    shared = {}
    for name, column in columns.items():
        dist = column.written["dist"]
        keys = fitted(dist, np.array(column.origin.sample))
        shared[name] = read_table(Distribution, {"dist": dist, **keys})
    correlations = [read_table(Correlation, p.written, " and ".join(p.names)) for p in pairs]
    Variables.gather(named_quantities(shared), shared, correlations).joint()
