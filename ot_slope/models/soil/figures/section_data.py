"""The section as plain numbers, for a figure to draw."""

from typing import Any

import numpy as np

from ot_slope.models.soil.section.geometry import Section


def section_data(section: Section) -> dict[str, Any]:
    """Of the section as the study writes it, with every input at its mean."""
    inputs, ends = section.inputs, section.strata.ends
    table = section.table and section.table.spanning(*section.ground.x[[0, -1]])
    return {
        "ground": inputs.ground,
        "base": inputs.base,
        "seismic": inputs.seismic.mean,
        "layers": [layer.name for layer in inputs.layers],
        # Each band's layer, and its top as a line; it reaches down to the next band's top.
        "bands": [
            {"layer": layer, "top": top.reshape(-1, 2).round(5)}
            for layer, top in zip(section.strata.layers, ends, strict=True)
        ],
        "water": np.column_stack([table.x, table.y + inputs.water.offset.mean])
        if table and inputs.water
        else None,
        "crack": inputs.crack and {"water": inputs.crack.water.mean},
        "loads": [
            {"name": load.name, "between": load.between, "pressure": load.pressure.mean}
            for load in inputs.loads
        ],
        "anchors": [
            {
                "name": anchor.name,
                "head": anchor.head,
                "end": anchor.end,
                "force": anchor.force.mean,
            }
            for anchor in inputs.anchors
        ],
    }
