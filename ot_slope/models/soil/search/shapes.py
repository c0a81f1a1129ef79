"""Trial polylines: making a shape one that can slide, and moving its vertices at random.

A shape has a row of x and a row of y, from the toe.
"""

import math

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array
from ot_slope.models.soil.search.trial_ends import Region, allows_ends
from ot_slope.models.soil.section.intersections import leg_at, leg_slope, line_height

# Steeper legs lie outside any passive or active wedge, and a mass cannot pass a sharper corner
# without breaking up. The methods of slices know neither, and give such shapes too low a factor.
_STEEPEST_EXIT, _STEEPEST_ENTRY = math.tan(math.radians(50)), math.tan(math.radians(80))
_SHARPEST_TURN = math.tan(math.radians(75))
_CORNER, _SHORTEST_LEG = 0.1, 1e-3  # of the surface's width
RANDOM_NUMBERS = 6  # that decide a move


@compiled
def move_shapes(
    region: Region, shapes: Array, earlier: Array, random: Array, steps: Array, trials: Array
) -> None:
    """Fills `trials`, by shape and then by move, with each of the moves of each shape, repaired; or
    with NaN where that cannot slide. A move is a row of `random` numbers from 0 to 1, and one of
    `steps` as a fraction of the shape's size; a step of 0 only repairs it."""
    for k in range(len(trials)):
        own, move = k // len(steps), k % len(steps)
        x, y = trials[k, 0], trials[k, 1]
        for i in range(len(x)):
            x[i], y[i] = shapes[own, 0, i], shapes[own, 1, i]
        if steps[move]:
            _move(region, x, y, earlier[own], random[move], steps[move])
        if not _repair(region, x, y):
            x[0] = math.nan


@compilable
def _move(region: Region, x: Array, y: Array, earlier: Array, u: Array, share: float) -> None:
    last, kind = len(x) - 1, u[0]
    step = share * math.hypot(x[last] - x[0], y[last] - y[0]) * (1 if u[1] < 0.5 else -1)
    first = int(u[2] * (last + 1))
    # Half of the moves take one vertex, and the others a run of them.
    final = min(last, first + (0 if u[3] < 0.45 else 1 + int((u[3] - 0.45) ** 2 * 3.3 * last)))
    if u[3] > 0.45 and u[5] < 0.5:
        first, final = last - final, last - first
    before, after = max(first - 1, 0), min(final + 1, last)
    if kind < 0.08:  # on along the way that it came
        for i in range(last + 1):
            x[i] += (x[i] - earlier[0, i]) * 4 * u[4] * u[4]
            y[i] += (y[i] - earlier[1, i]) * 4 * u[4] * u[4]
    elif kind < 0.16:
        _shift_vertex(x, y, min(first, last - 1), u[4], u[5], step)
    elif kind < 0.22:
        for i in range(max(first, 1), min(final + 1, last)):
            y[i] = _nearest_boundary(region, x[i], y[i])
    elif kind < 0.25:
        end = 0 if u[4] < 0.6 else last
        leg = leg_at(region.features, x[end] + step)
        x[end] = region.features[leg + (step > 0)]
    elif kind < 0.32:  # larger or smaller about a vertex, in one direction or both
        about_x, about_y, growth = x[first], y[first], step / (x[last] - x[0])
        for i in range(last + 1):
            x[i] += (x[i] - about_x) * growth * (u[4] < 0.8)
            y[i] += (y[i] - about_y) * growth * (u[4] > 0.3)
    elif kind < 0.44:  # the run parallel to itself, between the lines of the legs on either side
        _slide(region, x, y, first, before, first, step)
        if final > first:
            _slide(region, x, y, final, after, final, step * (2 * u[4]) ** 2)
    elif kind < 0.54:  # a smooth bulge
        run, rise = x[after] - x[before], y[after] - y[before]
        for i in range(first, final + 1):
            bulge = step * math.sin(math.pi * (i - first + 1) / (final - first + 2))
            bulge /= math.hypot(run, rise)
            _displace(region, x, y, i, -bulge * rise, bulge * run)
    else:  # the run as a whole: along the leg before it or after it, or any way
        run, rise = math.cos(math.pi * u[4]), math.sin(math.pi * u[4])
        if kind < 0.84:
            leg = min(before if (kind < 0.69 or final == last) and first else final, last - 1)
            run, rise = x[leg + 1] - x[leg], y[leg + 1] - y[leg]
        scale = step / math.hypot(run, rise)
        for i in range(first, final + 1):
            _displace(region, x, y, i, run * scale, rise * scale)


@compilable
def _slide(region: Region, x: Array, y: Array, i: int, a: int, b: int, step: float) -> None:
    """Vertex i, in the direction from vertex a to vertex b."""
    run, rise = (x[b] - x[a], y[b] - y[a]) if a != b else (1.0 if i == 0 else -1.0, 0.0)
    scale = step / math.hypot(run, rise)
    _displace(region, x, y, i, run * scale, rise * scale)


@compilable
def _displace(region: Region, x: Array, y: Array, i: int, across: float, up: float) -> None:
    """An end follows the ground, also up a vertical face."""
    if 0 < i < len(x) - 1:
        x[i], y[i] = x[i] + across, y[i] + up
        return
    xs, ys, along = region.ground[0], region.ground[1], region.along
    leg = leg_at(xs, x[i])
    if abs(ys[leg + 1] - ys[leg]) > 2 * (xs[leg + 1] - xs[leg]):
        across = math.copysign(math.hypot(across, up), across + 1e-9 * up)
        x[i] = line_height(along, xs, line_height(xs, along, x[i]) + across)
    else:
        x[i] += across


@compilable
def _shift_vertex(x: Array, y: Array, leg: int, u: float, share: float, step: float) -> None:
    """Takes a vertex from where the shape hardly needs it, and splits a leg with it."""
    spare, least = 1, math.inf
    for i in range(1, len(x) - 1):
        area = (x[i] - x[i - 1]) * (y[i + 1] - y[i]) - (x[i + 1] - x[i]) * (y[i] - y[i - 1])
        area *= 1 + 8 * (u * i * 7.3 % 1)
        if area < least:
            spare, least = i, area
    new_x, new_y = x[leg] + share * (x[leg + 1] - x[leg]), y[leg] + share * (y[leg + 1] - y[leg])
    place, way = (leg, 1) if spare <= leg else (leg + 1, -1)
    for i in range(spare, place, way):
        x[i], y[i] = x[i + way], y[i + way]
    x[place], y[place] = new_x, new_y - abs(step)


@compilable
def _nearest_boundary(region: Region, x: float, y: float) -> float:
    """Its height at x; the base is one."""
    nearest, edges = region.base, region.boundaries
    for k in range(len(edges)):
        if edges[k, 0] <= x <= edges[k, 2]:
            share = (x - edges[k, 0]) / (edges[k, 2] - edges[k, 0])
            level = edges[k, 1] + share * (edges[k, 3] - edges[k, 1])
            nearest = level if abs(level - y) < abs(nearest - y) else nearest
    return nearest


@compilable
def _repair(region: Region, x: Array, y: Array) -> bool:
    """Puts its ends on the ground, and makes it concave up, not too steep, above the base and deep
    enough. Returns whether it can then slide."""
    xs, ys, last = region.ground[0], region.ground[1], len(x) - 1
    x[0] = min(max(x[0], region.exits[0]), region.exits[-1])
    x[last] = min(max(x[last], region.entries[0]), region.entries[-1])
    y[0], y[last] = line_height(xs, ys, x[0]), line_height(xs, ys, x[last])
    gap = _SHORTEST_LEG * (x[last] - x[0])
    too_steep = y[last] - y[0] > _STEEPEST_ENTRY * (x[last] - x[0])
    if too_steep or not allows_ends(region, x[0], y[0], x[last], y[last]):
        return False
    shortfall = shallowest = 0.0
    for _ in range(3):
        for i in range(1, last):
            x[i] = min(max(x[i], x[i - 1] + gap), x[last] - (last - i) * gap)
            from_exit = y[0] - _STEEPEST_EXIT * (x[i] - x[0])
            from_entry = y[last] - _STEEPEST_ENTRY * (x[last] - x[i])
            y[i] = max(y[i] - 1.001 * shortfall, region.base, from_exit, from_entry)
        _lower_hull(x, y)
        shallowest, deepest = _depths(xs, ys, x, y)
        shortfall = max(region.min_depth, 1e-3 * region.height) - deepest
        if shortfall < 1e-9:
            break
    return shortfall < 1e-9 and shallowest > -1e-6 and _is_blunt(x, y)


@compilable
def _is_blunt(x: Array, y: Array) -> bool:
    """A short leg does not blunt a corner, so the turn is measured across it."""
    reach, following = _CORNER * (x[-1] - x[0]), 1
    for leg in range(len(x) - 2):
        while following < len(x) - 2 and (
            following <= leg or x[following + 1] < x[leg + 1] + reach
        ):
            following += 1
        before, after = leg_slope(x, y, leg), leg_slope(x, y, following)
        if after - before > _SHARPEST_TURN * (1 + before * after):
            return False
    return True


@compilable
def _lower_hull(x: Array, y: Array) -> None:
    corner = 0
    while corner < len(x) - 1:
        following, least = corner + 1, math.inf
        for i in range(corner + 1, len(x)):
            slope = (y[i] - y[corner]) / (x[i] - x[corner])
            if slope < least:
                following, least = i, slope
        for i in range(corner + 1, following):
            y[i] = y[corner] + least * (x[i] - x[corner])
        corner = following


@compilable
def _depths(xs: Array, ys: Array, x: Array, y: Array) -> tuple[float, float]:
    """The least and the greatest, at its vertices and under the ground's corners."""
    least = greatest = 0.0
    for i in range(1, len(x) - 1):
        depth = line_height(xs, ys, x[i]) - y[i]
        least, greatest = min(least, depth), max(greatest, depth)
    for k in range(leg_at(xs, x[0]) + 1, leg_at(xs, x[-1]) + 1):
        depth = ys[k] - line_height(x, y, xs[k])
        least, greatest = min(least, depth), max(greatest, depth)
    return least, greatest
