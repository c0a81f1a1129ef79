"""Where one slip surface meets the section's lines, in compiled code.

A line is an array of two rows, x and y. A segment is x0, y0, x1, y1.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array

_REACH = 1e-9  # of a segment's length, so that a crossing at its very end is not lost


class Surface(NamedTuple):
    """A polyline from its toe; or, with a radius, the arc of a circle between x[0] and x[1],
    which follows the level `floor` where it would go under it."""

    x: Array
    y: Array
    centre_x: float
    centre_y: float
    radius: float
    floor: float


class Batch(NamedTuple):
    """Many surfaces, with a row for each. `circles` holds the centre's x and y, the radius
    and the floor."""

    x: Array
    y: Array
    circles: Array


@compilable
def surface_in(batch: Batch, row: int) -> Surface:
    own = batch.circles[row]
    return Surface(batch.x[row], batch.y[row], own[0], own[1], own[2], own[3])


@compilable
def leg_at(xs: Array, x: float) -> int:
    """The number of the line's leg that holds x, or of the nearest one."""
    low, high = 0, len(xs) - 2
    while low < high:
        middle = (low + high) // 2
        if x > xs[middle + 1]:
            low = middle + 1
        else:
            high = middle
    return low


@compilable
def leg_slope(xs: Array, ys: Array, leg: int) -> float:
    return (ys[leg + 1] - ys[leg]) / (xs[leg + 1] - xs[leg])


@compilable
def line_height(xs: Array, ys: Array, x: float) -> float:
    leg = leg_at(xs, x)
    return ys[leg] + leg_slope(xs, ys, leg) * (x - xs[leg])


@compilable
def arc_height(surface: Surface, x: Any) -> Any:
    square = surface.radius * surface.radius - (x - surface.centre_x) * (x - surface.centre_x)
    y = surface.centre_y - np.sqrt(square if square.real > 0 else 0.0)
    return y if y.real > surface.floor else surface.floor


@compilable
def level_half_width(surface: Surface) -> float:
    """Of the part of a circle that its floor cuts off; zero if none."""
    drop = surface.centre_y - surface.floor
    return math.sqrt(surface.radius**2 - drop * drop) if 0 < drop < surface.radius else 0.0


@compilable
def height(surface: Surface, x: float) -> float:
    return arc_height(surface, x) if surface.radius else line_height(surface.x, surface.y, x)


@compilable
def crossings(surface: Surface, x0: float, y0: float, x1: float, y1: float, found: Array) -> int:
    """Puts in `found` each x at which the surface meets the segment, and returns their number."""
    run, rise, count = x1 - x0, y1 - y0, 0
    if surface.radius:
        x, y, square = x0 - surface.centre_x, y0 - surface.centre_y, run * run + rise * rise
        nearest = -(x * run + y * rise) / square
        half = math.sqrt(nearest * nearest - (x * x + y * y - surface.radius**2) / square)
        for t in (nearest - half, nearest + half):
            on_arc = y + t * rise <= _REACH * surface.radius and y0 + t * rise >= surface.floor
            if -_REACH <= t <= 1 + _REACH and on_arc:
                found[count], count = x0 + t * run, count + 1
        if (y0 < surface.floor) != (y1 < surface.floor):
            level = x0 + (surface.floor - y0) / rise * run
            if abs(level - surface.centre_x) < level_half_width(surface):
                found[count], count = level, count + 1
        return count
    xs, ys = surface.x, surface.y
    for leg in range(leg_at(xs, min(x0, x1)), leg_at(xs, max(x0, x1)) + 1):
        slope = leg_slope(xs, ys, leg)
        first = y0 - ys[leg] - slope * (x0 - xs[leg])
        t = first / (slope * run - rise)
        if -_REACH <= t <= 1 + _REACH and xs[leg] <= x0 + t * run <= xs[leg + 1]:
            found[count], count = x0 + t * run, count + 1
    return count


@compilable
def crack_foot(surface: Surface, ground: Array, depth: Any, found: Array) -> Any:
    """x where the surface last lies `depth` under the ground; its own end if it never does."""
    xs, ys, start, end = ground[0], ground[1], surface.x[0], surface.x[-1]
    # One that stops at the crack's foot, or by rounding just under it, has no crossing there.
    if depth.real <= 0 or line_height(xs, ys, end) - height(surface, end) > depth.real - 1e-6:
        return end
    for leg in range(leg_at(xs, end), leg_at(xs, start) - 1, -1):
        foot, y0, y1 = start, ys[leg] - depth.real, ys[leg + 1] - depth.real
        for i in range(crossings(surface, xs[leg], y0, xs[leg + 1], y1, found)):
            if foot < found[i] <= end:
                foot = found[i]
        if foot > start:
            if surface.radius:
                slope = (foot - surface.centre_x) / (surface.centre_y - height(surface, foot))
            else:
                slope = leg_slope(surface.x, surface.y, leg_at(surface.x, foot))
            # The depth's derivative, from ground(x) − surface(x) = depth.
            return foot + (depth - depth.real) * (1 / (leg_slope(xs, ys, leg) - slope))
    return end


@compiled
def first_crack_foot(batch: Batch, ground: Array, depth: float, found: Array) -> float:
    return crack_foot(surface_in(batch, 0), ground, depth, found)


@compilable
def anchor_crossing(surface: Surface, anchor: Array, end: Any, found: Array) -> Any:
    """x at which an anchor, a segment from its head, leaves the mass that stops at `end`. NaN
    unless its head is in that mass and its far end is not."""
    head_x, far_x, start = anchor[0], anchor[2], surface.x[0]
    holds_head = start - 1e-4 < head_x < end.real and anchor[1] > height(surface, head_x)
    if not holds_head or (start - 1e-4 < far_x < end.real and anchor[3] > height(surface, far_x)):
        return math.nan
    x = far_x
    for i in range(crossings(surface, head_x, anchor[1], far_x, anchor[3], found)):
        if abs(found[i] - head_x) < abs(x - head_x):
            x = found[i]
    return max(x, start) if x < end.real else end
