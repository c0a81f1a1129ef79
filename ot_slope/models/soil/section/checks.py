"""What makes no sense in a section, and what is allowed but easily misread."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.soil.section.coordinates import at, mean_line
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Pile, SectionInputs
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
        if layer.bedding and layer.bedding.beyond.mean < layer.bedding.within.mean:
            mistakes.append(f"{key}.bedding: beyond must be at least within")
        if inputs.seepage and not layer.permeability:
            mistakes.append(f"{key}.permeability: missing; [model.seepage] needs every layer's")
    for load in inputs.loads:
        if not max(min(load.between), left) < min(max(load.between), right):
            mistakes.append(f"model.loads[{load.name}].between: it covers no ground; {extent}")
    for line in inputs.line_loads:
        if not left <= line.x <= right:
            mistakes.append(f"model.line_loads[{line.name}].x: it is off the ground; {extent}")
    for anchor in inputs.supports:
        is_pile, (x, y) = isinstance(anchor, Pile), anchor.head
        key = f"model.{'piles' if is_pile else 'anchors'}[{anchor.name}]"
        if anchor.head == anchor.end:
            mistakes.append(f"{key}: its head and end are the same point")
        elif is_pile and y < anchor.end[1]:
            mistakes.append(f"{key}: its head is lower than its end")
        elif not left <= x <= right or (
            y > ground.at(np.array([x - 0.5, x, x + 0.5])).max() + 0.5 and not is_pile
        ):
            mistakes.append(f"{key}.head: {at(anchor.head)} is off the ground")
        elif anchor.end[1] >= ground.at(anchor.end[0]):
            mistakes.append(f"{key}.end: {at(anchor.end)} is not under the ground")
    for surface in inputs.surfaces:
        for side, span in (("entry", surface.entry), ("exit", surface.exit)):
            if span and (span[1] < left or span[0] > right):
                mistakes.append(f"model.surfaces[{surface.name}].{side}: it is outside; {extent}")
    return mistakes + _contradictions_of_water(inputs)


def _contradictions_of_water(inputs: SectionInputs) -> list[str]:
    water, mistakes = inputs.water, []
    for key in ("table", "grid"):
        if inputs.seepage and water and getattr(water, key):
            mistakes.append(f"model.water.{key}: [model.seepage] takes its place; give only one")
    if water and not (any(inputs.water_lines) or water.grid or inputs.seepage):
        mistakes.append("model.water.table: missing")
    if inputs.drawdown and not (inputs.water_lines[0] or inputs.seepage):
        mistakes.append("model.drawdown: it needs a water table or seepage to start from")
    return mistakes


def _warnings(section: Section) -> list[str]:
    inputs, warnings = section.inputs, []
    lines = {f"the top of {layer.name}": layer.top for layer in inputs.layers}
    lines |= {f"the piezometric line of {own.name}": own.piezometric for own in inputs.layers}
    lines["the water table"], lines["the drawdown's table"] = inputs.water_lines[:2]
    for name, line in lines.items():
        if line and (line[0][0] > inputs.ground[0][0] or line[-1][0] < inputs.ground[-1][0]):
            warnings.append(f"{name} is shorter than the ground, and is taken as level beyond it")
    for number, layer in enumerate(inputs.layers):
        if number not in section.strata.layers:
            warnings.append(f"layer {layer.name} lies outside the ground, or later layers hide it")
        if layer.ru and (inputs.water or inputs.seepage):
            other = "the water table" if section.table else "the other pore pressures"
            warnings.append(f"in {layer.name}, ru overrides {other}")
        if layer.saturated_unit_weight and not (section.table or inputs.seepage):
            warnings.append(
                f"{layer.name}.saturated_unit_weight has no effect without a water table"
            )
    return [*warnings, *_of_seepage(section), *_of_drawdown(section)]


def _of_seepage(section: Section) -> Iterator[str]:
    inputs, ground = section.inputs, section.ground
    if not inputs.seepage:
        if any(layer.permeability for layer in inputs.layers):
            yield "permeability has no effect without [model.seepage]"
        return
    if max(head.level.mean for head in inputs.seepage.heads) <= inputs.base:
        yield "every head's level is under the base, so nothing feeds the seepage"
    for head in inputs.seepage.heads:
        low, high = np.clip(head.between, ground.x[0], ground.x[-1])
        for x in (
            x for x in (low, high) if min(x - ground.x[0], ground.x[-1] - x) > section.height / 4
        ):
            depth = head.level.mean - ground.at(np.array([x - 1e-3, x + 1e-3])).max()
            if 0.05 * section.height < depth < high - low:
                yield (
                    f"the range of the head {head.name} ends at x = {x:g}, {depth:.2g} m under its "
                    "own water, which then stands as a wall; extend the range to the shore"
                )


def _of_drawdown(section: Section) -> Iterator[str]:
    inputs = section.inputs
    if not inputs.drawdown:
        return
    if not any(layer.undrained_angle or layer.lacks[1] for layer in inputs.layers):
        yield (
            "no layer has undrained_intercept and undrained_angle, so all drain at once, and this "
            "is no rapid drawdown"
        )
    for layer in (layer for layer in inputs.layers if layer.ru or layer.piezometric):
        yield (
            f"after the drawdown {layer.name} takes its pore pressure from drawdown.table, and no "
            "longer from its own; that is unsafe if its own would stay"
        )
    levels = [head.level.mean for head in inputs.seepage.heads] if inputs.seepage else []
    before = max(section.table.y.tolist() if section.table else levels)
    if max(y for _, y in mean_line(inputs.drawdown.table)) > before + 1e-6:
        yield "drawdown.table rises above the water that it starts from"


def refuse(inputs: SectionInputs, keys: Iterable[str], laws: Collection[str], model: str) -> None:
    """StudyError for the dotted `keys` that are given, and for any law of strength but `laws`."""
    found = [f"layers[{own.name}].strength" for own in inputs.layers if own.strength not in laws]
    for key in keys:
        outer, _, inner = key.partition(".")
        value = getattr(inputs, outer)
        if isinstance(value, list) and inner:
            found += [f"{outer}[{own.name}].{inner}" for own in value if getattr(own, inner)]
        elif value and (not inner or getattr(value, inner)):
            found.append(key)
    if found:
        cause = f'{model} cannot honour this key; use type = "slope"'
        raise StudyError(*(f"model.{key}: {cause}" for key in found))
