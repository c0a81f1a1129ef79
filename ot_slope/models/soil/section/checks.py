"""What makes no sense in a section, and what is allowed but easily misread."""

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs, at
from ot_slope.models.soil.section.lines import Line


def checked_section(inputs: SectionInputs) -> tuple[Section, list[str]]:
    """The section and its warnings; StudyError lists its mistakes."""
    if mistakes := _mistakes(inputs):
        raise StudyError(*mistakes)
    section = Section(inputs)
    return section, _warnings(section)


def _mistakes(inputs: SectionInputs) -> list[str]:
    mistakes, ground = [], Line.through(inputs.ground)
    left, right = ground.x[[0, -1]]
    extent = f"the ground runs from x = {left:g} to {right:g}"
    lowest = min(inputs.ground, key=lambda point: point[1])
    if inputs.base > lowest[1] or inputs.base >= ground.y.max():
        mistakes.append(f"model.base: {inputs.base:g} is not under the ground at {at(lowest)}")
    for number, layer in enumerate(inputs.layers):
        key, outlines = f"model.layers[{layer.name}]", bool(layer.top) + bool(layer.polygon)
        if number == 0 and outlines:
            mistakes.append(f"{key}: the first layer is all the ground, so it takes no outline")
        elif number > 0 and outlines != 1:
            mistakes.append(f"{key}: give either top or polygon")
    for load in inputs.loads:
        if not max(load.between[0], left) < min(load.between[1], right):
            mistakes.append(f"model.loads[{load.name}].between: it covers no ground; {extent}")
    for anchor in inputs.anchors:
        key, (x, y) = f"model.anchors[{anchor.name}]", anchor.head
        if anchor.head == anchor.end:
            mistakes.append(f"{key}: its head and end are the same point")
        elif not left <= x <= right or y > ground.at(np.array([x - 0.5, x, x + 0.5])).max() + 0.5:
            mistakes.append(f"{key}.head: {at(anchor.head)} is off the ground")
        elif anchor.end[1] >= ground.at(anchor.end[0]):
            mistakes.append(f"{key}.end: {at(anchor.end)} is not under the ground")
    for surface in inputs.surfaces:
        for side, span in (("entry", surface.entry), ("exit", surface.exit)):
            if span and (span[1] < left or span[0] > right):
                mistakes.append(f"model.surfaces[{surface.name}].{side}: it is outside; {extent}")
    return mistakes


def _warnings(section: Section) -> list[str]:
    inputs, warnings = section.inputs, []
    lines = {f"the top of {layer.name}": layer.top for layer in inputs.layers}
    lines["the water table"] = inputs.water.table if inputs.water else None
    for name, line in lines.items():
        if line and (line[0][0] > inputs.ground[0][0] or line[-1][0] < inputs.ground[-1][0]):
            warnings.append(f"{name} is shorter than the ground, and is taken as level beyond it")
    for number, layer in enumerate(inputs.layers):
        if number not in section.strata.layers:
            warnings.append(f"layer {layer.name} lies outside the ground, or later layers hide it")
        if layer.ru and inputs.water:
            warnings.append(f"in {layer.name}, ru overrides the water table")
        if layer.saturated_unit_weight and not inputs.water:
            warnings.append(
                f"{layer.name}.saturated_unit_weight has no effect without a water table"
            )
    return warnings
