"""The section as plain numbers, for a figure to draw."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ot_slope.inputs.quantity import value_or
from ot_slope.methods.result import WHOLE_SLOPE, WholeSlopeResult
from ot_slope.models.capabilities import FigureData, Results
from ot_slope.models.input_labels import choice_in_words
from ot_slope.models.soil.search.critical import Found
from ot_slope.models.soil.section.coordinates import mean_line
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.lines import Line
from ot_slope.models.soil.slices.kernel import SurfaceKernel

_MAX_GRID_POINTS = 1500  # that are drawn


def section_data(section: Section) -> dict[str, Any]:
    """Of the section in the study's coordinates, with every input at its mean."""
    inputs, ends = section.inputs, section.strata.ends
    table = section.table and section.table.spanning(*section.ground.x[[0, -1]])
    return {
        "ground": inputs.ground,
        "base": inputs.base,
        "seismic": inputs.seismic.mean,
        "layers": [
            own.name + f" ({choice_in_words(own.strength)})" * (own.strength != "mohr-coulomb")
            for own in inputs.layers
        ],
        # Each band's layer, and its top as a line; it reaches down to the next band's top.
        "bands": [
            {"layer": layer, "top": top.reshape(-1, 2).round(5)}
            for layer, top in zip(section.strata.layers, ends, strict=True)
        ],
        "water": np.column_stack([table.x, table.y + inputs.water.offset.mean])
        if table and inputs.water
        else None,
        "water_lines": _water_lines(section),
        "heads": [
            {"between": head.between, "level": head.level.mean}
            for head in (inputs.seepage.heads if inputs.seepage else ())
        ],
        "grid": inputs.water and inputs.water.grid and _thinned(inputs.water.grid),
        "vertical_seismic": value_or(inputs.vertical_seismic, {}),
        "line_loads": [
            {
                "name": own.name,
                "at": at,
                "force": own.force.mean,
                "inclination": own.inclination.mean,
            }
            for own, at in zip(inputs.line_loads, section.line_load_points, strict=True)
        ],
        "piles": [
            {"name": own.name, "head": own.head, "end": own.end, "force": own.shear.mean}
            for own in inputs.piles
        ],
        "beds": [[i, own.bedding.dip.mean] for i, own in enumerate(inputs.layers) if own.bedding],
        "crack": inputs.crack and {"water": inputs.crack.water.mean},
        "loads": [
            {"name": load.name, "between": load.between, "pressure": load.pressure.mean}
            | ({"end_pressure": load.end_pressure.mean} if load.end_pressure else {})
            for load in inputs.loads
        ],
        "anchors": [
            {"name": each.name, "head": each.head, "end": each.end, "force": each.force.mean}
            | ({"bond_length": each.bond_length} if each.bond_length else {})
            for each in inputs.anchors
        ],
    }


def _water_lines(section: Section) -> list[dict[str, Any]]:
    """All but the water table."""
    inputs, ends = section.inputs, section.ground.x[[0, -1]]
    names = ["water after drawdown", *(f"head in {layer.name}" for layer in inputs.layers)]
    return [
        {"name": name, "points": Line.through(mean_line(line)).spanning(*ends).array.T}
        for name, line in zip(names, inputs.water_lines[1:], strict=True)
        if line
    ]


def _thinned(grid: list[list[float]]) -> list[list[float]]:
    return [point[:2] for point in grid[:: 1 + len(grid) // _MAX_GRID_POINTS]]


def section_with_slices(
    section: Section, kernels: Mapping[str, SurfaceKernel], found: Mapping[str, Found]
) -> FigureData:
    surfaces = [
        found[name].details() | _with_slices(name, kernel) for name, kernel in kernels.items()
    ]
    caption = "The section to scale, with every input at its mean. " + (
        "The surface with the lowest factor of safety is cut into its slices."
        if len(surfaces) > 1
        else "The sliding mass is cut into its slices."
    )
    data = section_data(section) | {"surfaces": surfaces}
    return FigureData("section", "section", caption, data, each_case=True)


def mechanism_figures(
    section: Section, results: Results, found: Mapping[str, Found]
) -> list[FigureData]:
    figures = []
    for name, by_method in results.items():
        whole = by_method.get(WHOLE_SLOPE)
        if isinstance(whole, WholeSlopeResult) and whole.mechanisms:
            data = section_data(section) | {
                "mechanisms": [vars(each) for each in whole.mechanisms],
                "critical": found[name].slip.outline() if name in found else None,
            }
            caption = (
                f"The mechanisms that make up the whole slope's Pf for {name}. Each is drawn as "
                "its surface that is likeliest to fail, with the β of that surface alone."
            )
            figures.append(
                FigureData(f"mechanisms-{name}", "mechanisms", caption, data, each_case=True)
            )
    return figures


def _with_slices(name: str, kernel: SurfaceKernel) -> dict[str, Any]:
    section, slices = kernel.slip.section, kernel.method.slices(kernel.slip)[0]
    x = slices["x"][: slices["count"] + 1, None].copy()
    sides = np.stack([x, kernel.slip.surface.at(x), x, section.ground.at(x)], axis=-1)
    return {
        "name": name,
        "factor": kernel({}).first_factor,
        "slices": section.point(sides.reshape(-1, 2, 2)).round(4),
    }
