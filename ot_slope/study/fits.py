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

from ot_slope.errors import StudyError, shown
from ot_slope.inputs.data_file import Source
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.fitting import BOUNDED, FAMILIES, fitted
from ot_slope.inputs.measured import MIN_MEASUREMENTS, Origin, measurements_in
from ot_slope.inputs.quantity import named_quantities
from ot_slope.inputs.table import read_table
from ot_slope.probability.goodness_of_fit import LEVEL, Goodness, goodness
from ot_slope.probability.marginal import Marginal
from ot_slope.probability.variables import Correlation, Variables
from ot_slope.readers import headers
from ot_slope.readers.columns import Columns
from ot_slope.readers.layout import headed, pick
from ot_slope.readers.numbers import is_number
from ot_slope.readers.units import size_of

_MAX_COLUMNS = 30
_MANY_TESTS = 30  # with fewer, the error of the mean and the sd matters
_LONGEST_NAME = 40
_TAIL, _SAME = 3.0902, 0.995  # the score of the 99.9 % fractile; a correlation
_MAXIMA = re.compile(
    r"(?!.*(strength|stress|shear|tau|fric|phi|cohes|densit|modul|強度|応力|密度))"
    r".*((?<![a-z])(max|flood|river|discharge|rain|wind|wave|pga)|water.?level|最大|水位)",
    re.I | re.S,
)
_COUNTERS = {"", "no", "nr", "id", "n", "number", "test", "sample", "specimen", "番号"}


@dataclass(frozen=True)
class FittedColumn:
    index: int
    label: str
    origin: Origin
    ranking: dict[str, Goodness]  # the best first
    written: dict[str, Any]  # as a study would name it
    tails: dict[str, tuple[float, float]]  # each family's 0.1 % and 99.9 % fractiles

    @property
    def tail_decides(self) -> bool:
        """Whether families that fit alike put either fractile half a standard deviation apart."""
        passing = [
            self.tails[d]
            for d, own in self.ranking.items()
            if own.p_value > LEVEL and d not in BOUNDED
        ]
        return bool(passing) and bool(
            np.ptp(passing, axis=0).max() > np.std(self.origin.sample) / 2
        )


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
    left_out: list[str]  # each other column, and why


def fit_table(keys: dict[str, Any]) -> Fits:
    """`keys` are those of a `Source`."""
    grid = read_table(Source, keys).grid()
    table, warnings, left_out = headed(grid), list(grid.warnings), []
    numeric = [index for index in table.numeric() if not _counts_rows(table, index)]
    if len(numeric) > _MAX_COLUMNS:
        raise grid.refusal(f"it has {len(numeric)} columns of numbers, over {_MAX_COLUMNS}")
    columns: dict[str, FittedColumn] = {}
    for index in range(max(len(table.headings), *(len(row.cells) for row in table.rows), 0)):
        cells = [cell for row in table.rows if (cell := table.value(row, index))]
        if index not in numeric and (cells or _heading(table, index)):
            left_out.append(f"{table.label(index)}: {_why_left_out(table, index, cells)}")
            if 2 * sum(
                cell.lstrip("<>~+-")[:1].isdigit() and not is_number(cell) for cell in cells
            ) > len(cells):
                warnings.append(f"{grid.file}: no fit to column {left_out[-1]}")
        try:
            column = _fitted_column(table, index, keys) if index in numeric else None
        except ValueError as error:
            warnings += getattr(error, "mistakes", [str(error)])
        else:
            columns |= {_name(table, index, columns): column} if column else {}
    warnings += [text for column in columns.values() for text in column.origin.warnings]
    if any(not column.origin.unit for column in columns.values()):
        warnings += [
            f"{grid.file}: a note in the file speaks of {unit}; a column in that needs "
            f"`scale = {size[1]:.7g}`"
            for unit in table.noted_units
            if (size := size_of(unit)) and size[1] != 1
        ]
    warnings = list(dict.fromkeys(warnings))
    if not columns:
        raise StudyError(*warnings or [grid.mistake("it has no column of measurements")])
    pairs = list(_pairs(columns))
    usable, refused = _together(columns, [pair for pair in pairs if pair.significant])
    return Fits(columns, pairs, usable, warnings + refused, left_out)


def _why_left_out(table: Columns, index: int, cells: list[str]) -> str:
    if _counts_rows(table, index):
        return "it numbers the rows"
    word = next((cell for cell in cells if not is_number(cell)), None)
    return f"{shown(word)} is not a number" if word else "it has no values"


def _together(columns: dict[str, FittedColumn], pairs: list[Pair]) -> tuple[list[Pair], list[str]]:
    """Those that one study can hold, the strongest first served; and a warning for each other."""
    causes = {pair: "one all but determines the other" for pair in pairs if abs(pair.rho) > _SAME}
    kept: list[Pair] = []
    rest = sorted((pair for pair in pairs if pair not in causes), key=lambda pair: -abs(pair.rho))
    for trial in (rest, *([pair] for pair in rest)):
        try:
            _check_together(columns, kept + trial)
            kept += trial
        except StudyError:
            causes |= dict.fromkeys(trial, "no joint distribution has it beside the others")
        if len(kept) == len(rest):
            break
    return [pair for pair in pairs if pair in kept], [
        f"no correlation is written between {' and '.join(pair.names)}: {causes[pair]}"
        for pair in pairs
        if pair not in kept
    ]


def _heading(table: Columns, index: int) -> str:
    return table.headings[index] if index < len(table.headings) else ""


def _counts_rows(table: Columns, index: int) -> bool:
    counts = all(row.cell(index) == str(n) for n, row in enumerate(table.rows, 1))
    return counts and headers.key(_heading(table, index)) in _COUNTERS


def _fitted_column(table: Columns, index: int, keys: dict[str, Any]) -> FittedColumn:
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
    sample = np.array(origin.sample)
    fits = {
        d: Marginal.from_input(read_table(Distribution, {"dist": d, **fitted(d, sample)}))
        for d in tested
    }
    tails = {
        d: tuple(own.from_score(np.array([-_TAIL, _TAIL])).tolist()) for d, own in fits.items()
    }
    # No small sample shows the tail where failure lies, so an unusual one leads only if it must.
    usual = {"lognormal"} | ({"normal"} if tails["normal"][0] > 0 or sample.min() <= 0 else set())
    usual |= {"gumbel"} if _MAXIMA.match(_heading(table, index)) else set()

    def rank(dist: str) -> tuple[bool, bool, bool, Goodness]:
        is_poor = tested[dist].p_value <= LEVEL
        return is_poor, dist not in usual and not is_poor, dist in BOUNDED, tested[dist]

    order = sorted(tested, key=rank)
    written: dict[str, Any] = {**keys, "column": _reference(table, index), "dist": order[0]}
    written |= {"scale": scale} if scale else {}
    if len(origin.sample) < _MANY_TESTS and order[0] in ("normal", "lognormal"):
        written["tests"] = "data"
    return FittedColumn(
        index, table.label(index), origin, {d: tested[d] for d in order}, written, tails
    )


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


def _pairs(columns: dict[str, FittedColumn]) -> Iterator[Pair]:
    for first, second in combinations(columns, 2):
        origins = columns[first].origin, columns[second].origin
        rows = np.intersect1d(origins[0].lines, origins[1].lines, return_indices=True)[1:]
        both = np.array([np.take(own.sample, at) for own, at in zip(origins, rows, strict=True)])
        if (count := both.shape[1]) >= MIN_MEASUREMENTS and np.ptp(both, axis=1).all():
            rho = float(np.corrcoef(both)[0, 1])
            p_value = special.betainc(count / 2 - 1, 0.5, 1 - rho**2)  # of Student's t test
            yield Pair((first, second), rho, count, bool(p_value <= LEVEL))


def _check_together(columns: dict[str, FittedColumn], pairs: list[Pair]) -> None:
    shared = {}
    for name in dict.fromkeys(name for pair in pairs for name in pair.names):
        column = columns[name]
        dist = column.written["dist"]
        keys = fitted(dist, np.array(column.origin.sample))
        shared[name] = read_table(Distribution, {"dist": dist, **keys})
    correlations = [read_table(Correlation, p.written, " and ".join(p.names)) for p in pairs]
    Variables.gather(named_quantities(dict.fromkeys(shared, "")), shared, correlations).joint()
