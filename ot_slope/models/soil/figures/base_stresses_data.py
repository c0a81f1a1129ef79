"""The numbers of the figure of the stresses along a slip surface."""

from itertools import compress

from ot_slope.models.capabilities import FigureData, SliceTable

_KEYS = ("x_left", "x_right", "normal_stress", "pore_pressure", "shear_strength")


def base_stresses(name: str, slices: SliceTable) -> FigureData:
    kept = [row for row, thin in zip(slices.rows, slices.at_supports, strict=True) if not thin]
    caption = f"The stresses on the base of each slice of {name}, with every input at its mean."
    if any(row["vertical_load"] for row in compress(slices.rows, slices.at_supports)):
        caption += " A support acts at a point, and its force is left out."
    data = {key: [row[key] for row in kept] for key in _KEYS}
    return FigureData("base-stresses", "base-stresses", caption, data)
