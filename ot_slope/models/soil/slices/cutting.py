"""Cutting the mass over one surface into vertical slices, numbered from the toe."""

import math
from typing import NamedTuple

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section import intersections as meets
from ot_slope.models.soil.section.intersections import Surface, arc_height, leg_at, leg_slope
from ot_slope.models.soil.section.pressures import place_in
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import POINTS_DOWN, Number, Record, SectionArrays
from ot_slope.models.soil.slices.parameters import Layout, column_of

_SAME_X = 1e-9  # m
# The width of the slice that an anchor pulls on, over the surface's. Its base is then the tangent
# at the crossing, however steep the surface and however few the slices. A curved envelope
# would have no friction under so high a stress, so there an ordinary slice takes the pull.
_AT_ANCHOR = 1e-6


class Slicing(NamedTuple):
    slices: int  # of equal width, up to the crack
    # Unless they stay equal, they are cut again wherever the ground, a load, a boundary or the
    # surface changes, or the surface crosses a boundary or an anchor.
    equal: bool
    half_sine: bool = False  # whether the method needs it


@compilable
def cut(
    section: SectionArrays,
    layout: Layout,
    slicing: Slicing,
    surface: Surface,
    crack_depth: Number,
    slices: Record,
    parts: Array,
) -> None:
    end = meets.crack_foot(surface, section.ground, crack_depth, slices.found)
    for k in range(len(section.anchors)):
        slices.anchor_x[k] = meets.anchor_crossing(surface, section.anchors[k], end, slices.found)
    _place_sides(section, slicing, not layout.curved, surface, end, slices)
    _place_anchors(len(section.anchors), slices)
    _measure_bases(slicing, surface, slices)
    count = slices.count
    table = section.line_starts[1]
    if table or layout.drawdown or len(section.heads) or crack_depth.real > 0:
        _heights(section.ground[0], section.ground[1], slices.x, count + 1, slices.ground)
    if table:
        xs, ys = section.lines[0, :table], section.lines[1, :table]
        _heights(xs, ys, slices.x, count + 1, slices.table)
        _heights(xs, ys, slices.middle, count, slices.level)
    for i in range(count if layout.terms else 0):
        x, reach = section.facing * slices.middle[i], math.inf if len(section.heads) else 1e-6
        found = place_in(layout.raster, layout.candidates, layout.planes, x, slices.floor[i], reach)
        slices.triangle[i], slices.second[i], slices.third[i] = found
    if slicing.half_sine:
        per_metre = math.pi / (end - surface.x[0])
        for i in range(count + 1):
            slices.shape[i] = np.sin((slices.x[i] - surface.x[0]) * per_metre)
    _fill_with_soil(section, layout, slices, parts)


@compilable
def _place_sides(
    section: SectionArrays,
    slicing: Slicing,
    at_anchors: bool,
    surface: Surface,
    end: Number,
    slices: Record,
) -> None:
    start, cuts, x = surface.x[0], slices.cuts, slices.x
    cuts[0], more = end, 0
    if not slicing.equal:
        more = _further_cuts(section, at_anchors, surface, start, end, slices)
    width, count, taken = (end - start) * (1 / slicing.slices), 0, 0
    x[0] = start
    for step in range(1, slicing.slices + 1):
        side = start + step * width if step < slicing.slices else end
        while taken < more and cuts[taken].real < side.real - _SAME_X:
            if cuts[taken].real > x[count].real + _SAME_X:
                count += 1
                x[count] = cuts[taken]
            taken += 1
        count += 1
        x[count] = side
    slices.count = count


@compilable
def _further_cuts(
    section: SectionArrays,
    at_anchors: bool,
    surface: Surface,
    start: float,
    end: Number,
    slices: Record,
) -> int:
    """Puts them in order in `slices.cuts`, and returns their number."""
    cuts, edges, count = slices.cuts, section.boundaries, 0
    for corner in section.corners:
        if start < corner < end.real:
            cuts[count], count = corner, count + 1
    for k in range(1, len(surface.x) - 1):
        cuts[count], count = surface.x[k], count + 1
    for k in range(len(edges)):
        if edges[k, 2] > start and edges[k, 0] < end.real:
            x0, y0, x1, y1 = edges[k, 0], edges[k, 1], edges[k, 2], edges[k, 3]
            for i in range(meets.crossings(surface, x0, y0, x1, y1, slices.found)):
                cuts[count], count = slices.found[i], count + 1
    half = meets.level_half_width(surface)
    if half:
        cuts[count], cuts[count + 1] = surface.centre_x - half, surface.centre_x + half
        count += 2
    for k in range(len(section.anchors) if at_anchors else 0):
        if not math.isnan(slices.anchor_x[k].real):
            cuts[count] = slices.anchor_x[k]
            cuts[count + 1], count = slices.anchor_x[k] - _AT_ANCHOR * (end - start), count + 2
    for k in range(1, count):  # an insertion sort, as most are in order already
        moved, place = cuts[k], k
        while place and cuts[place - 1].real > moved.real:
            cuts[place], place = cuts[place - 1], place - 1
        cuts[place] = moved
    return count


@compilable
def _place_anchors(anchors: int, slices: Record) -> None:
    """Each pulls on the slice on the toe's side of its crossing."""
    for k in range(anchors):
        crossing, i = slices.anchor_x[k].real, 0
        while i < slices.count - 1 and slices.x[i + 1].real < crossing - 2 * _SAME_X:
            i += 1
        slices.anchored[k] = -1 if math.isnan(crossing) else i


@compilable
def _heights(xs: Array, ys: Array, at: Array, count: int, heights: Array) -> None:
    """Of a line, at the first `count` of ascending x."""
    leg = leg_at(xs, at[0].real)
    slope = leg_slope(xs, ys, leg)
    for i in range(count):
        while leg < len(xs) - 2 and at[i].real > xs[leg + 1]:
            leg += 1
            slope = leg_slope(xs, ys, leg)
        heights[i] = ys[leg] + slope * (at[i] - xs[leg])


@compilable
def _measure_bases(slicing: Slicing, surface: Surface, slices: Record) -> None:
    x, y, count = slices.x, slices.y, slices.count
    for i in range(count):
        slices.middle[i] = 0.5 * (x[i] + x[i + 1])
    slices.level_from = slices.level_until = 0
    if surface.radius:
        _arc_bases(surface, slices)
    else:
        _heights(surface.x, surface.y, x, count + 1, y)
        _heights(surface.x, surface.y, slices.middle, count, slices.floor)
        leg = 0
        for i in range(count):
            while leg < len(surface.x) - 2 and slices.middle[i].real > surface.x[leg + 1]:
                leg += 1
            # Equal slices can straddle a corner, and then take their chord's slope.
            chord = (y[i + 1] - y[i]) / (x[i + 1] - x[i])
            slices.sin[i] = chord if slicing.equal else leg_slope(surface.x, surface.y, leg)
        for i in range(count):
            slices.cos[i] = 1 / np.sqrt(1 + slices.sin[i] * slices.sin[i])
            slices.sin[i] *= slices.cos[i]
            slices.base_x[i], slices.base_y[i] = slices.middle[i], 0.5 * (y[i] + y[i + 1])
    for i in range(count):
        slices.secant[i] = 1 / slices.cos[i]
        slices.length[i] = (x[i + 1] - x[i]) * slices.secant[i]
    while count and slices.sin[count - 1].real >= 0:
        count -= 1
    slices.falling = count


@compilable
def _arc_bases(surface: Surface, slices: Record) -> None:
    """Each is a chord, whose forces act at the middle of its arc."""
    x, y = slices.x, slices.y
    for i in range(slices.count + 1):
        y[i] = arc_height(surface, x[i])
    for i in range(slices.count):
        across = slices.middle[i] - surface.centre_x
        down = surface.centre_y - 0.5 * (y[i] + y[i + 1])
        scale = 1 / np.sqrt(across * across + down * down)
        slices.sin[i], slices.cos[i] = across * scale, down * scale
        slices.base_x[i] = surface.centre_x + surface.radius * slices.sin[i]
        slices.base_y[i] = surface.centre_y - surface.radius * slices.cos[i]
        slices.floor[i] = arc_height(surface, slices.middle[i])
    half = meets.level_half_width(surface)
    for i in range(slices.count if half else 0):
        if abs(slices.middle[i].real - surface.centre_x) < half:
            slices.sin[i], slices.cos[i] = 0.0, 1.0
            slices.base_x[i], slices.base_y[i] = slices.middle[i], surface.floor
            slices.level_from, slices.level_until = (
                slices.level_from if slices.level_until else i,
                i + 1,
            )
            slices.arm = (surface.centre_y - surface.floor) / surface.radius


@compilable
def _fill_with_soil(section: SectionArrays, layout: Layout, slices: Record, parts: Array) -> None:
    """Going down the middle of each slice: its parts, and then the layer that its base lies in."""
    bands, breaks, sources, cells = section.bands, section.breaks, layout.sources, layout.cells
    strip, last, count = leg_at(breaks, slices.middle[0].real), bands.shape[1] - 1, 0
    for i in range(slices.count):
        middle, floor, width = slices.middle[i], slices.floor[i], slices.x[i + 1] - slices.x[i]
        while strip < len(breaks) - 2 and middle.real >= breaks[strip + 1]:
            strip += 1
        along, x, band = middle - breaks[strip], section.facing * middle.real, 0
        top = bands[strip, 0].top + bands[strip, 0].top_slope * along
        while True:
            bottom, boundary, holds_base = floor, section.base, True
            if band < last:
                below = bands[strip, band + 1]
                boundary = below.top + below.top_slope * along
                holds_base = floor.real >= boundary.real + below.nudge
                bottom = boundary if boundary.real > floor.real else floor
            layer = section.band_layers[band]
            dry, wet = sources[layer, inputs.UNIT_WEIGHT], sources[layer, inputs.SATURATED]
            steps = POINTS_DOWN if dry.across or wet.across else 1
            thickness = (top - bottom) * (1 / POINTS_DOWN if steps > 1 else 1.0)
            for step in range(steps if thickness.real > 0 else 0):
                part, count = parts[count], count + 1
                part.bottom = bottom + step * thickness
                part.top, part.area = part.bottom + thickness, thickness * width
                part.slice, part.band, part.layer = i, band, layer
                part.band_top, part.band_foot = top, boundary
                y = (part.bottom + 0.5 * thickness).real
                part.dry = column_of(dry, cells, i, x, y)
                part.saturated = column_of(wet, cells, i, x, y)
            if holds_base:
                break
            top, band = bottom, band + 1
        own, y = bands[strip, band], floor.real
        slices.layer[i], slices.depth[i] = layer, own.datum + own.datum_slope * along - floor
        slices.cohesion[i] = column_of(sources[layer, inputs.COHESION], cells, i, x, y)
        slices.gradient[i] = column_of(sources[layer, inputs.GRADIENT], cells, i, x, y)
        slices.friction[i] = column_of(sources[layer, inputs.FRICTION], cells, i, x, y)
        slices.ru[i] = column_of(sources[layer, inputs.RU], cells, i, x, y)
        for term in range(slices.terms.shape[1] if layout.has_terms else 0):
            slices.terms[i, term] = column_of(
                sources[layer, inputs.FIRST_TERM + term], cells, i, x, y
            )
    slices.parts, until = count, slices.count
    for i in range(slices.count - 1, -1, -1):
        slices.same_until[i] = until
        same = (
            slices.cohesion[i] == slices.cohesion[i - 1]
            and slices.friction[i] == slices.friction[i - 1]
        )
        for term in range(slices.terms.shape[1] if layout.has_terms else 0):
            same &= slices.terms[i, term] == slices.terms[i - 1, term]
        until = until if same and slices.gradient[i] == slices.gradient[i - 1] else i
