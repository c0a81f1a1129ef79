"""The forces on each slice in one sample, but for those from its neighbours and from beneath.

`down` is vertical, and `out` horizontal towards the toe, in kN/m. `p` is the sample's parameters.
"""

import math

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import leg_at, leg_slope
from ot_slope.models.soil.section.strength import cohesion_at
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.parameters import Layout

_LEVEL = 1e-9  # m: water this near to a line lies on it


@compilable
def apply_forces(
    section: SectionArrays,
    layout: Layout,
    at_centroid: bool,
    p: Array,
    slices: Record,
    parts: Array,
    forces: Record,
) -> None:
    """The seismic force acts on the soil alone: at each slice's centroid, or else at its base."""
    wet = section.table.shape[1] > 0
    if wet:
        _place_water(section, p, slices, forces)
    moment = _weigh(p, wet and layout.has_saturated, slices, parts, forces)
    forces.relief = p[inputs.SEISMIC] * moment if at_centroid else 0.0
    for i in range(slices.count):
        forces.down[i], forces.out[i] = forces.weight[i], p[inputs.SEISMIC] * forces.weight[i]
        forces.uplift[i] = 0.0
    _strengths(p, slices, forces)
    for i in range(slices.count if layout.floored else 0):
        forces.cohesion[i] = forces.cohesion[i] if forces.cohesion[i].real >= 0 else 0.0
        forces.tan_friction[i] = forces.tan_friction[i] if forces.tan_friction[i].real >= 0 else 0.0
    if wet or layout.has_ru:
        _pore_pressures(p, wet, slices, forces)
    if wet:
        _ponded_water(p, slices, forces)
    for k in range(len(section.loads)):
        _surcharge(p[inputs.LOADS + k], section.loads[k, 0], section.loads[k, 1], slices, forces)
    if p[inputs.CRACK_DEPTH].real > 0:
        _water_in_crack(p, slices, forces)
    forces.punched = False
    for k in range(len(section.anchors)):
        if slices.anchored[k] >= 0:
            pull = p[inputs.LOADS + len(section.loads) + k]
            _anchor(pull, section.anchors[k], slices.anchored[k], slices, forces)


@compilable
def _place_water(section: SectionArrays, p: Array, slices: Record, forces: Record) -> None:
    count, offset, xs = slices.count, p[inputs.WATER_OFFSET], section.table[0]
    for i in range(count):
        forces.table[i], forces.level[i] = slices.table[i] + offset, slices.level[i] + offset
    forces.table[count] = slices.table[count] + offset
    for k in range(len(section.lifts)):
        rise = p[inputs.LOADS + len(section.loads) + len(section.anchors) + k]
        _lift(xs, section.lifts[k], rise, slices.x, count + 1, forces.table)
        _lift(xs, section.lifts[k], rise, slices.middle, count, forces.level)


@compilable
def _lift(xs: Array, shape: Array, rise: Number, at: Array, count: int, heights: Array) -> None:
    leg = leg_at(xs, at[0].real)
    for i in range(count):
        while leg < len(xs) - 2 and at[i].real > xs[leg + 1]:
            leg += 1
        heights[i] += rise * (shape[leg] + leg_slope(xs, shape, leg) * (at[i] - xs[leg]))


@compilable
def _positive(depth: Number) -> Number:
    """At zero its derivative is the mean of those on either side."""
    return 0.0 if depth.real < -_LEVEL else 0.5 * depth if depth.real < _LEVEL else depth


@compilable
def _weigh(p: Array, saturates: bool, slices: Record, parts: Array, forces: Record) -> Number:
    """Returns the sum of each weight times its height over the base, if there is an earthquake."""
    moment, shaken = 0.0, p[inputs.SEISMIC] != 0
    for i in range(slices.count):
        forces.weight[i] = 0.0
    for k in range(slices.parts):
        forces.weight[parts[k].slice] += p[parts[k].dry] * parts[k].area
    for k in range(slices.parts if shaken or saturates else 0):
        part, i = parts[k], parts[k].slice
        moment += p[part.dry] * part.area * (0.5 * (part.top + part.bottom) - slices.base_y[i])
        if saturates and part.saturated != inputs.ABSENT:
            level = forces.level[i]
            under = _positive(level - part.bottom) - _positive(level - part.top)
            gain = (p[part.saturated] - p[part.dry]) * under * (slices.x[i + 1] - slices.x[i])
            forces.weight[i] += gain
            moment += gain * (part.bottom + 0.5 * under - slices.base_y[i])
    return moment


@compilable
def _strengths(p: Array, slices: Record, forces: Record) -> None:
    first = 0
    while first < slices.count:  # a run of like bases is quicker than each one's own look-up
        at_top, gradient = p[slices.cohesion[first]], p[slices.gradient[first]]
        tan_friction, until = p[slices.friction[first]], slices.same_until[first]
        for i in range(np.uint32(first), until):
            forces.cohesion[i] = cohesion_at(slices.depth[i], at_top, gradient) * slices.length[i]
            forces.tan_friction[i] = tan_friction
        first = int(until)


@compilable
def _pore_pressures(p: Array, wet: bool, slices: Record, forces: Record) -> None:
    for i in range(slices.count):
        if slices.ru[i] != inputs.ABSENT:
            forces.uplift[i] = p[slices.ru[i]] * forces.weight[i] * slices.secant[i]
        elif wet:
            head = _positive(forces.level[i] - slices.floor[i])
            forces.uplift[i] = p[inputs.WATER_WEIGHT] * head * slices.length[i]


@compilable
def _act(
    i: int, x: Number, y: Number, down: Number, out: Number, slices: Record, forces: Record
) -> None:
    """Adds a force at (x, y) to slice i."""
    forces.down[i] += down
    forces.out[i] += out
    forces.relief += down * (slices.base_x[i] - x) + out * (y - slices.base_y[i])


@compilable
def _ponded_water(p: Array, slices: Record, forces: Record) -> None:
    """It presses square to the ground. Its force and line of action are exact for each slice, so
    that deepening the water over a drowned slope changes nothing."""
    for i in range(slices.count):
        left = forces.table[i] - slices.ground[i]
        right = forces.table[i + 1] - slices.ground[i + 1]
        deep, shallow = (left, right) if left.real > right.real else (right, left)
        if shallow.real > -_LEVEL:  # a trapezium of pressure
            depth = _positive(0.5 * (left + right))
            centroid = (left + 2 * right) / (6 * depth) if depth.real > _LEVEL else 0.5
        elif deep.real > _LEVEL:  # a triangle, up to the shore
            wetted = deep / (deep - shallow)
            depth = 0.5 * wetted * deep
            centroid = wetted * (1 / 3) if left.real > right.real else 1 - wetted * (1 / 3)
        else:
            continue
        pressure = p[inputs.WATER_WEIGHT] * depth
        run, rise = slices.x[i + 1] - slices.x[i], slices.ground[i + 1] - slices.ground[i]
        x, y = slices.x[i] + centroid * run, slices.ground[i] + centroid * rise
        _act(i, x, y, pressure * run, -pressure * rise, slices, forces)


@compilable
def _surcharge(pressure: Number, left: float, right: float, slices: Record, forces: Record) -> None:
    for i in range(slices.count):
        start = slices.x[i] if slices.x[i].real > left else left
        end = slices.x[i + 1] if slices.x[i + 1].real < right else right
        forces.down[i] += pressure * (end - start) if end.real > start.real else 0.0


@compilable
def _water_in_crack(p: Array, slices: Record, forces: Record) -> None:
    last = slices.count
    wetted = p[inputs.CRACK_WATER] * (slices.ground[last] - slices.y[last])
    thrust = 0.5 * p[inputs.WATER_WEIGHT] * wetted * wetted
    _act(last - 1, slices.x[last], slices.y[last] + wetted * (1 / 3), 0.0, thrust, slices, forces)


@compilable
def _anchor(pull: Number, anchor: Array, i: int, slices: Record, forces: Record) -> None:
    """The part of a passive one's pull that lies along the base is a resistance, like cohesion."""
    run, rise = anchor[2] - anchor[0], anchor[3] - anchor[1]
    per_metre = pull * (1 / math.hypot(run, rise))
    _act(i, anchor[0], anchor[1], -rise * per_metre, -run * per_metre, slices, forces)
    along = per_metre * (run * slices.cos[i] + rise * slices.sin[i])
    if anchor[4]:
        forces.down[i] += along * slices.sin[i]
        forces.out[i] += along * slices.cos[i]
        forces.cohesion[i] += along
    # A head is a point here, so a small enough mass that it drives always fails. That is a question
    # of the size of its plate, and no slide of the slope.
    if along.real < 0:
        weight = 0.0
        for k in range(slices.count):
            weight += forces.weight[k].real
        forces.punched |= weight < pull.real
