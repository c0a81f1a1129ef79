"""Loads on the ground, and the forces of anchors and piles, in one sample."""

import math

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import Surface, height
from ot_slope.models.soil.section.strength import at_least
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import AXIAL, TANGENT, Number, Record, SectionArrays
from ot_slope.models.soil.slices.parameters import Layout

_SAME_X = 1e-6  # m


@compilable
def act(
    i: int, x: Number, y: Number, down: Number, out: Number, slices: Record, forces: Record
) -> None:
    """Adds a force at (x, y) to slice i."""
    forces.down[i] += down
    forces.out[i] += out
    forces.relief += down * (slices.base_x[i] - x) + out * (y - slices.base_y[i])


@compilable
def ground_loads(
    section: SectionArrays, layout: Layout, p: Array, slices: Record, forces: Record
) -> None:
    forces.punched = False
    for k in range(len(section.loads)):
        first, second = section.loads[k, 0], section.loads[k, 1]
        left, right, pressure = min(first, second), max(first, second), p[inputs.LOADS + 2 * k]
        gain = (p[inputs.LOADS + 2 * k + 1] - pressure) * (0.5 / (second - first))
        for i in range(slices.count):
            start = slices.x[i] if slices.x[i].real > left else left
            end = slices.x[i + 1] if slices.x[i + 1].real < right else right
            own = (pressure + gain * (start + end - 2 * first)) * (end - start)
            forces.down[i] += own if end.real > start.real else 0.0
    for k in range(len(section.line_loads)):
        x, y, i = section.line_loads[k, 0], section.line_loads[k, 1], 0
        if slices.x[0].real - _SAME_X <= x <= slices.x[slices.count].real + _SAME_X:
            while i < slices.count - 1 and slices.x[i + 1].real < x - _SAME_X:
                i += 1
            down, along_x = p[layout.line_loads + 2 * k], p[layout.line_loads + 2 * k + 1]
            act(i, x, y, down, -section.facing * along_x, slices, forces)
            _note_point_force(math.hypot(down.real, along_x.real), slices, forces)


@compilable
def supports(
    section: SectionArrays,
    layout: Layout,
    surface: Surface,
    p: Array,
    slices: Record,
    forces: Record,
) -> None:
    """The part of a passive one's force that lies along the base is a resistance, like cohesion:
    it goes to `forces.held`."""
    for k in range(len(section.anchors)):
        own, i, x = section.anchors[k], slices.anchored[k], slices.anchor_x[k]
        if i < 0:
            continue
        length = math.hypot(own[2] - own[0], own[3] - own[1])
        run, rise = (own[2] - own[0]) / length, (own[3] - own[1]) / length
        from_head = (
            (x - own[0]) / run if abs(run) > 1e-3 else (height(surface, x.real) - own[1]) / rise
        )
        force = _pull(own[6], length - from_head, p, layout.supports + 3 * k)
        sin, cos, y = slices.sin[i], slices.cos[i], own[1] + rise * from_head
        if own[5] == TANGENT:
            x, y, towards_x, towards_y = slices.base_x[i], slices.base_y[i], cos, sin
        elif own[5] == AXIAL:
            x, y, towards_x, towards_y = own[0], own[1], run, rise
        else:
            way = 1.0 if (run * sin - rise * cos).real > 0 else -1.0
            towards_x, towards_y = -way * rise, way * run
        act(i, x, y, -force * towards_y, -force * towards_x, slices, forces)
        along = force * (towards_x * cos + towards_y * sin)
        if own[4]:
            forces.down[i] += along * sin
            forces.out[i] += along * cos
            forces.held[i] += along
        if along.real < 0:
            _note_point_force(force.real, slices, forces)


@compilable
def _note_point_force(force: float, slices: Record, forces: Record) -> None:
    """A small enough mass under a point always fails. That is a question of the size of a plate or
    a footing, and no slide of the slope."""
    weight = 0.0
    for i in range(slices.count):
        weight += forces.weight[i].real
    forces.punched |= weight < force


@compilable
def _pull(bond: float, beyond: Number, p: Array, column: int) -> Number:
    """The least of its own strength, the bond beyond the surface, and the plate with the bond
    before. `bond` is the bonded length, and zero if it cannot pull out."""
    pull, per_metre, plate = p[column], at_least(p[column + 1], 0.0), at_least(p[column + 2], 0.0)
    beyond = beyond if beyond.real < bond else bond
    for limit in (per_metre * beyond, plate + per_metre * (bond - beyond)):
        pull = limit if bond and limit.real < pull.real else pull
    return pull
