"""The slices of one surface, as a table for the page."""

import math
from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from ot_slope.models.capabilities import SliceTable
from ot_slope.report import wording
from ot_slope.report.tables import TextTable

Slice: TypeAlias = Mapping[str, Any]  # a row of slices.csv

_SYMBOLS = (
    "Every input is at its mean. x is the middle of a slice and W its weight. Its base has the "
    "length l, rises at α towards the crest, and has the cohesion c, friction angle φ, pore "
    "pressure u, effective normal stress σ′ and shear strength τ = c + σ′ tan φ. V and H are the "
    "other forces on the slice, downwards and towards the toe, and T is the resistance of passive "
    "supports; a column of zeros is left out."
)
_BY_MOMENTS = (
    "R = a (τ l + T) resists and S drives: on a circle they are moments about the centre over the "
    "radius, and on a polyline forces along the base. The arm a is 1, but on the level part of a "
    "composite surface."
)
_BY_FORCES = "R = (τ l + T) cos α resists and S = (σ′ + u) l sin α + H drives, both horizontally."
_AT_A_SUPPORT = "A slice of no width, as where a support acts, has forces but no stresses."


class _Column(NamedTuple):
    of: Callable[[Slice], float]
    digits: int
    summed: bool = False
    usual: float | None = None  # the column is left out if every slice has this
    is_stress: bool = False


def _shear(row: Slice) -> float:
    return row["shear_strength"] * row["base_length"] + row["support_resistance"]


def _horizontal_load(row: Slice) -> float:
    normal = (row["normal_stress"] + row["pore_pressure"]) * row["base_length"]
    return normal * math.sin(math.radians(row["base_angle"])) + row["horizontal_load"]


_COLUMNS = {
    "x (m)": _Column(lambda row: (row["x_left"] + row["x_right"]) / 2, 2),
    "l (m)": _Column(itemgetter("base_length"), 3, summed=True),
    "α (°)": _Column(itemgetter("base_angle"), 1),
    "W (kN/m)": _Column(itemgetter("weight"), 1, summed=True),
    "V (kN/m)": _Column(itemgetter("vertical_load"), 1, summed=True, usual=0),
    "H (kN/m)": _Column(itemgetter("horizontal_load"), 1, summed=True, usual=0),
    "T (kN/m)": _Column(itemgetter("support_resistance"), 1, summed=True, usual=0),
    "c (kPa)": _Column(itemgetter("cohesion"), 1),
    "φ (°)": _Column(itemgetter("friction"), 1),
    "u (kPa)": _Column(itemgetter("pore_pressure"), 1, usual=0),
    "σ′ (kPa)": _Column(itemgetter("normal_stress"), 1, is_stress=True),
    "τ (kPa)": _Column(itemgetter("shear_strength"), 1, is_stress=True),
}
_R, _S = "R (kN/m)", "S (kN/m)"
_MOMENTS = {
    "a (–)": _Column(itemgetter("shear_arm"), 3, usual=1),
    _R: _Column(lambda row: row["shear_arm"] * _shear(row), 1, summed=True),
    _S: _Column(itemgetter("driving_moment"), 1, summed=True),
}
_FORCES = {
    _R: _Column(lambda row: _shear(row) * math.cos(math.radians(row["base_angle"])), 1, True),
    _S: _Column(_horizontal_load, 1, summed=True),
}


def page_table(slices: SliceTable) -> TextTable:
    """A row for each slice, and one of sums."""
    columns, thin = {}, slices.at_supports
    for label, column in (_COLUMNS | (_FORCES if slices.by_forces else _MOMENTS)).items():
        values = [column.of(row) for row in slices.rows]
        if column.usual is not None and all(
            math.isclose(v, column.usual, abs_tol=1e-9) for v in values
        ):
            continue
        cells = [
            wording.ABSENT if column.is_stress and is_thin else wording.fixed(value, column.digits)
            for is_thin, value in zip(thin, values, strict=True)
        ]
        total = f"{math.fsum(values):z.{column.digits}f}" if column.summed else ""
        columns[label] = [*cells, total]
    return TextTable.of("Slice", [*map(str, range(1, len(thin) + 1)), "Sum"], columns)


def closing(slices: SliceTable, factor_of_safety: float | None) -> str:
    """From the table's sums to the factor of safety that is quoted."""
    sides = _FORCES if slices.by_forces else _MOMENTS
    resistance, load = (math.fsum(map(sides[key].of, slices.rows)) for key in (_R, _S))
    if not (load and resistance and factor_of_safety):
        return ""
    found = resistance / load
    said = f"ΣR / ΣS = {resistance:.1f} / {load:.1f} = {found:.3f}"
    if slices.model_factor:
        found *= slices.model_factor
        said += f"; times the model factor {slices.model_factor:.4g}, {found:.3f}"
    if slices.is_corrected:
        said += f"; times Janbu's correction {factor_of_safety / found:.3f}, {factor_of_safety:.3f}"
    elif not math.isclose(found, factor_of_safety, rel_tol=5e-4):
        return f"{said}. That is not the factor of safety, {factor_of_safety:.3f}."
    return f"{said}. That is the factor of safety F."


def note(slices: SliceTable) -> str:
    said = [_SYMBOLS, _BY_FORCES if slices.by_forces else _BY_MOMENTS, *slices.notes]
    return " ".join(said + [_AT_A_SUPPORT] * any(slices.at_supports))
