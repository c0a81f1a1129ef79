"""The numbers of the figure of the stresses along a slip surface."""

from typing import Any

from ot_slope.models.capabilities import FigureData

_KEYS = ("x_left", "x_right", "normal_stress", "pore_pressure", "shear_strength")
_THIN = 1e-5  # of the surface's length: the slice on which a support acts is thinner


def base_stresses(name: str, rows: list[dict[str, Any]]) -> FigureData:
    least = _THIN * sum(row["base_length"] for row in rows)
    kept = [row for row in rows if row["base_length"] >= least]
    caption = f"The stresses on the base of each slice of {name}, with every input at its mean."
    if any(row["vertical_load"] for row in rows if row["base_length"] < least):
        caption += " A support acts at a point, and its force is left out."
    data = {key: [row[key] for row in kept] for key in _KEYS}
    return FigureData("base-stresses", "base-stresses", caption, data)
