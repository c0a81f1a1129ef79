"""The slices of one surface, as a table for the page."""

import math
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from ot_slope.report import wording
from ot_slope.report.tables import TextTable

Slice: TypeAlias = Mapping[str, Any]  # a row of slices.csv

NOTE = (
    "Every input is at its mean. x is the middle of a slice and W its weight. Its base has the "
    "length l, rises at α towards the crest, and has the cohesion c, friction angle φ, pore "
    "pressure u, effective normal stress σ′ and shear strength τ = c + σ′ tan φ. V and H are the "
    "other forces on the slice, downwards and towards the toe, and T is the resistance of passive "
    "supports; a column of zeros is left out. R = a (τ l + T) resists and S drives: on a circle "
    "they are moments about the centre over the radius, and on a polyline forces along the base. "
    "The arm a is 1, but on the level part of a composite surface. On a circle F = ΣR / ΣS, by any "
    "method but Janbu's. Fellenius takes σ′ l = (W + V) cos α − H sin α − u l (in the "
    "effective-weight form, u l cos²α for u l). Bishop's F is the root of "
    "F ΣS = Σ a [c l + T + ((W + V) / cos α − u l) tan φ] / (1 + tan α tan φ / F). "
    "A support acts on a slice of no width, which has forces but no stresses."
)
_THIN = 1e-5  # of the surface's length: the slice on which a support acts is thinner


class _Column(NamedTuple):
    of: Callable[[Slice], float]
    digits: int
    summed: bool = False
    usual: float | None = None  # the column is left out if every slice has this
    is_stress: bool = False


def _resisting(row: Slice) -> float:
    strength = row["shear_strength"] * row["base_length"]
    return row["shear_arm"] * (strength + row["support_resistance"])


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
    "a (–)": _Column(itemgetter("shear_arm"), 3, usual=1),
    "R (kN/m)": _Column(_resisting, 1, summed=True),
    "S (kN/m)": _Column(itemgetter("driving_moment"), 1, summed=True),
}


def page_table(rows: Sequence[Slice]) -> TextTable:
    """A row for each slice, and one of sums. `NOTE` explains its symbols."""
    least = _THIN * math.fsum(row["base_length"] for row in rows)
    columns = {}
    for label, column in _COLUMNS.items():
        values = [column.of(row) for row in rows]
        if column.usual is not None and all(
            math.isclose(v, column.usual, abs_tol=1e-9) for v in values
        ):
            continue
        cells = [
            wording.ABSENT
            if column.is_stress and row["base_length"] < least
            else wording.fixed(value, column.digits)
            for row, value in zip(rows, values, strict=True)
        ]
        total = f"{math.fsum(values):z.{column.digits}f}" if column.summed else ""
        columns[label] = [*cells, total]
    return TextTable.of("Slice", [*map(str, range(1, len(rows) + 1)), "Sum"], columns)
