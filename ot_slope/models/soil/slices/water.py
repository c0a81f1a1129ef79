"""The water about each slice in one sample: its levels, its pore pressure and its ponds."""

import math

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import leg_at
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.loads import act
from ot_slope.models.soil.slices.parameters import Layout

TABLE, LOWERED, PIEZOMETRIC = range(3)  # numbers of `SectionArrays.lines`
_LEVEL = 1e-9  # m: water this near to a line lies on it
_IN_RANGE = 2e-5  # m: a vertical step at the end of a head's range is within it


@compilable
def positive(depth: Number) -> Number:
    """At zero its derivative is the mean of those on either side."""
    return 0.0 if depth.real < -_LEVEL else 0.5 * depth if depth.real < _LEVEL else depth


@compilable
def has_line(section: SectionArrays, line: int) -> bool:
    return section.line_starts[line + 1] > section.line_starts[line]


@compilable
def _line_at(
    section: SectionArrays, layout: Layout, line: int, p: Array, x: Number
) -> tuple[Number, Number]:
    """Its height in this sample, and its slope. It is level beyond its ends."""
    first, last, points = section.line_starts[line], section.line_starts[line + 1], section.lines
    k = first + leg_at(points[0, first:last], x.real)
    left = points[1, k] + p[layout.rises + int(points[2, k])]
    right = points[1, k + 1] + p[layout.rises + int(points[2, k + 1])]
    slope = (right - left) * (1 / (points[0, k + 1] - points[0, k]))
    return left + slope * (x - points[0, k]), slope


@compilable
def place_table(
    section: SectionArrays, layout: Layout, line: int, p: Array, slices: Record, forces: Record
) -> None:
    """Its height at each side, and in each middle."""
    count, offset = slices.count, p[inputs.WATER_OFFSET] * (line == TABLE)
    if line == TABLE and not layout.table_is_random:
        for i in range(count):
            forces.table[i], forces.level[i] = slices.table[i] + offset, slices.level[i] + offset
        forces.table[count] = slices.table[count] + offset
        return
    for k in range(2 * count + 1):
        at, heights = (slices.middle, forces.level) if k % 2 else (slices.x, forces.table)
        heights[k // 2] = _line_at(section, layout, line, p, at[k // 2])[0] + offset


@compilable
def blended(
    layout: Layout, p: Array, first: int, second: int, third: int, a: Number, b: Number
) -> Number:
    """The field between three entries of a snapshot; `a` and `b` are the last two's shares."""
    found = 0.0
    for term in range(layout.terms):
        own = layout.snapshots[int(p[layout.blend + term].real)]
        value = own[first] + a * (own[second] - own[first]) + b * (own[third] - own[first])
        found += p[layout.blend + layout.terms + term] * value
    return found


@compilable
def wet_share(section: SectionArrays, layout: Layout, p: Array, band: int, x: Number) -> Number:
    """Of a band's thickness, by seepage."""
    nodes, xs = int(layout.raster[5]), section.ground[0]
    stations = (layout.snapshots.shape[1] - nodes) // len(section.band_layers)
    place = (x - (xs[0] if section.facing > 0 else xs[-1])) * section.facing
    place *= (stations - 1) / (xs[-1] - xs[0])
    station = min(max(int(place.real), 0), stations - 2)
    first = nodes + band * stations + station
    return blended(layout, p, first, first + 1, first, place - station, 0.0)


@compilable
def pore_pressures(
    section: SectionArrays, layout: Layout, table: int, p: Array, slices: Record, forces: Record
) -> None:
    """From the first that a base has of: ru, a piezometric line, a grid or seepage, and the table.
    After a drawdown there is only its `table`."""
    wet, weight = has_line(section, table), p[inputs.WATER_WEIGHT]
    for i in range(slices.count if wet else 0):
        forces.uplift[i] = weight * positive(forces.level[i] - slices.floor[i]) * slices.length[i]
    for i in range(slices.count if layout.has_own_pressures or layout.sloping else 0):
        line = PIEZOMETRIC + slices.layer[i]
        own = table == TABLE and has_line(section, line)
        if table == TABLE and slices.ru[i] != inputs.ABSENT:
            forces.uplift[i] = p[slices.ru[i]] * forces.weight[i] * slices.secant[i]
        elif table == TABLE and not own and layout.terms and slices.triangle[i] >= 0:
            at = layout.corners[slices.triangle[i]]
            found = blended(layout, p, at[0], at[1], at[2], slices.second[i], slices.third[i])
            forces.uplift[i] = (
                positive(found) * slices.length[i] * (weight if len(section.heads) else 1.0)
            )
        elif own or (wet and layout.sloping):
            level, slope = _line_at(section, layout, line if own else table, p, slices.middle[i])
            head = weight * positive(level - slices.floor[i]) * slices.length[i]
            forces.uplift[i] = head if own else forces.uplift[i] / (1 + slope * slope)


@compilable
def ponds(
    section: SectionArrays, layout: Layout, table: int, p: Array, slices: Record, forces: Record
) -> None:
    """They press square to the ground. The force and its line of action are exact for each slice,
    so that deepening the water over a drowned slope changes nothing."""
    by_heads = not has_line(section, table)
    for i in range(slices.count):
        left, right = forces.table[i], forces.table[i + 1]
        if by_heads:
            left = -math.inf
            for k in range(len(section.heads)):
                low, high = section.heads[k, 0] - _IN_RANGE, section.heads[k, 1] + _IN_RANGE
                if low < slices.middle[i].real < high and p[layout.heads + k].real > left.real:
                    left = p[layout.heads + k]
            right = left
        left, right = left - slices.ground[i], right - slices.ground[i + 1]
        deep, shallow = (left, right) if left.real > right.real else (right, left)
        if shallow.real > -_LEVEL:  # a trapezium of pressure
            depth = positive(0.5 * (left + right))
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
        act(i, x, y, pressure * run, -pressure * rise, slices, forces)


@compilable
def water_in_crack(p: Array, slices: Record, forces: Record) -> None:
    last = slices.count
    wetted = p[inputs.CRACK_WATER] * (slices.ground[last] - slices.y[last])
    thrust = 0.5 * p[inputs.WATER_WEIGHT] * wetted * wetted
    act(last - 1, slices.x[last], slices.y[last] + wetted * (1 / 3), 0.0, thrust, slices, forces)
