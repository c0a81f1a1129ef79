"""The numbers behind the drawing of each check's mechanism, in the stage that governs it."""

from typing import Any

import numpy as np

from ot_slope.models.capabilities import FigureData
from ot_slope.models.wall.arrays import EXCAVATED, LEAST, MOST, RETAINED, WATER
from ot_slope.models.wall.limit_states import UNITS, weakest_stage
from ot_slope.models.wall.stages import Excavation, Stage

_CAPTIONS = {
    "embedment": "The wall turns about ●. R is the moment of the passive pressure about it, and S "
    "that of the active; both include water, and are drawn to one scale.",
    "heave": "The ground turns about ● on a circle through the toe. R is the moment of its "
    "strength on the arc, and S that of the weight above the excavation level.",
    "piping": "Seepage round the toe lifts Terzaghi's prism. R is its buoyant weight, and S the "
    "pressure of half the difference in head.",
}


def mechanisms(excavation: Excavation, section: dict[str, Any]) -> list[FigureData]:
    """`section` is the data of the section's own figure."""
    stages, figures = excavation.analyse({}, in_full=True), []
    for check in dict.fromkeys(excavation.inputs.checks):
        number, resistance, load = (each.item() for each in weakest_stage(stages, check))
        stage = stages[number]
        struts = [each for each in section["struts"] if each["name"] in stage.strut_forces]
        centre = max((each["depth"] for each in struts), default=stage.depth)
        data = section | {"level": stage.depth, "struts": struts, "centre": centre}
        if check == "embedment":
            data |= _turning(excavation, stage)
        factor = f"factor of safety {resistance / load:#.3g}" if load > 0 else "nothing drives it"
        caption = (
            f"The check of {check}, at the means, in stage {number + 1}, which governs it: "
            f"{factor} (R {resistance:,.1f}, S {load:,.1f} {UNITS[check]}). {_CAPTIONS[check]}"
        )
        figures.append(FigureData(check, check, caption, data))
    return figures


def _turning(excavation: Excavation, stage: Stage) -> dict[str, Any]:
    """The pressures that the check counts, negative on the retained side."""
    depths, faces, pivot = excavation.mesh.depths, stage.faces[0], stage.pivot[0]
    total = faces + faces[:, [WATER]]
    is_held, below = bool(stage.strut_forces), depths > pivot
    outwards = below if is_held else ~below
    counted = below | (not is_held)
    return {
        "centre": pivot,
        "toe_out": is_held,
        "depths": depths,
        "passive": counted * np.where(outwards, total[EXCAVATED, MOST], -total[RETAINED, MOST]),
        "active": counted * np.where(outwards, -total[RETAINED, LEAST], total[EXCAVATED, LEAST]),
    }
