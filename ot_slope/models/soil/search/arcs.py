"""From three coordinates to a circle: its exit's position, its entry's, and its depth.

The arcs through two points are nested, and are told apart by θ, half the angle that they subtend.
Depth is counted from one floor to the next: 0 is the shallowest arc allowed, 1 the one that touches
the first floor, and so on to the deepest. So an arc that grazes a strong layer or the base keeps a
whole coordinate as its ends move.
"""

import math
from typing import NamedTuple

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array
from ot_slope.models.soil.search.trial_ends import Region, allows_ends
from ot_slope.models.soil.section.intersections import leg_at, line_height

_FLATTEST = math.radians(0.5)


class _Chord(NamedTuple):
    """A circle through both ends has its centre at an offset from the middle, along the normal."""

    x0: float
    x1: float
    x: float
    y: float
    half: float
    normal_x: float
    normal_y: float


@compiled
def place_arcs(
    region: Region, floors: Array, points: Array, angles: Array, arcs: Array, kept: Array
) -> int:
    """Fills a column of `arcs` (start, end, centre, radius) for each row of `points` that has one,
    and `kept` with those rows; returns their number. `floors` are segments, each followed by the
    number of its floor. `angles` has room for θ at each whole depth."""
    xs, ys, count = region.ground[0], region.ground[1], 0
    chord, possible = _Chord(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), False
    for k in range(len(points)):
        if not k or points[k, 0] != points[k - 1, 0] or points[k, 1] != points[k - 1, 1]:
            x0, x1 = _x_at(region.exits, points[k, 0]), _x_at(region.entries, points[k, 1])
            y0, y1 = line_height(xs, ys, x0), line_height(xs, ys, x1)
            possible = allows_ends(region, x0, y0, x1, y1)
            if possible:
                length = math.hypot(x1 - x0, y1 - y0)
                normal_x, normal_y = (y0 - y1) / length, (x1 - x0) / length
                chord = _Chord(x0, x1, (x0 + x1) / 2, (y0 + y1) / 2, length / 2, normal_x, normal_y)
                possible = _whole_depths(region, floors, chord, angles)
        if possible:
            depth = max(points[k, 2], 0.0)
            band = min(int(depth), len(angles) - 2)
            angle = angles[band] + min(depth - band, 1.0) * (angles[band + 1] - angles[band])
            offset = chord.half / math.tan(angle)
            arcs[0, count], arcs[1, count] = chord.x0, chord.x1
            arcs[2, count] = chord.x + offset * chord.normal_x
            arcs[3, count] = chord.y + offset * chord.normal_y
            arcs[4, count] = math.sqrt(chord.half * chord.half + offset * offset)
            kept[count], count = k, count + 1
    return count


@compilable
def _x_at(ends: Array, position: float) -> float:
    whole = min(max(int(position), 0), len(ends) - 1)
    share = max(position - whole, 0.0)
    return ends[whole] + share * (ends[min(whole + 1, len(ends) - 1)] - ends[whole])


@compilable
def _whole_depths(region: Region, floors: Array, chord: _Chord, angles: Array) -> bool:
    """Fills `angles`, and returns whether the chord has any arc."""
    xs, ys, depth = region.ground[0], region.ground[1], region.min_depth
    under_ground, deep_enough, chord_depth = math.inf, -math.inf, 0.0  # offsets: less is deeper
    for leg in range(leg_at(xs, chord.x0), leg_at(xs, chord.x1) + 1):
        x, y = xs[leg + 1], ys[leg + 1]
        corner = _through(chord, x, y)
        under_ground = min(under_ground, corner if corner > -math.inf else math.inf)
        if depth:
            deep_enough = max(deep_enough, _reaching(chord, xs[leg], ys[leg] - depth, x, y - depth))
            above = y - chord.y + (x - chord.x) * chord.normal_x / chord.normal_y
            chord_depth = max(chord_depth, above if x < chord.x1 else 0.0)
    offset = under_ground if chord_depth >= depth else min(under_ground, deep_enough)
    shallowest = max(math.atan2(chord.half, offset), _FLATTEST)
    on_base = _reaching(chord, xs[0], region.base, xs[-1], region.base)
    overhanging = 0.9999 * math.asin(chord.normal_y)
    deepest = min(overhanging, math.atan2(chord.half, on_base))
    angles[:] = -math.inf
    for k in range(len(floors)):
        if floors[k, 2] >= chord.x0 and floors[k, 0] <= chord.x1:
            offset = _reaching(chord, floors[k, 0], floors[k, 1], floors[k, 2], floors[k, 3])
            angles[int(floors[k, 4]) + 1] = max(angles[int(floors[k, 4]) + 1], offset)
    angles[0] = shallowest
    for k in range(1, len(angles)):
        angle, place = max(min(math.atan2(chord.half, angles[k]), deepest), shallowest), k
        while angles[place - 1] > angle:
            angles[place], place = angles[place - 1], place - 1
        angles[place] = angle
    return shallowest <= deepest + 1e-9


@compilable
def _through(chord: _Chord, x: float, y: float) -> float:
    """The offset of the arc through a point; −∞ unless that lies under the chord."""
    across, up = x - chord.x, y - chord.y
    above = across * chord.normal_x + up * chord.normal_y
    if above < -1e-9 and chord.x0 + 1e-9 < x < chord.x1 - 1e-9:
        return (across * across + up * up - chord.half * chord.half) / (2 * above)
    return -math.inf


@compilable
def _reaching(chord: _Chord, x0: float, y0: float, x1: float, y1: float) -> float:
    """The offset of the shallowest arc that reaches a segment from above; −∞ if none does."""
    offset, half = max(_through(chord, x0, y0), _through(chord, x1, y1)), chord.half
    length = math.sqrt((x1 - x0) ** 2 + (y1 - y0) ** 2)
    up_x, up_y = (y0 - y1) / length, (x1 - x0) / length
    height = (chord.x - x0) * up_x + (chord.y - y0) * up_y
    cos = chord.normal_x * up_x + chord.normal_y * up_y
    ends_above = height * height - half * half * (1 - cos * cos)  # the product of their heights
    if not (height > -1e-9 and ends_above > -1e-9 * half * half):
        return offset
    tangent = (half * half - height * height) / (height * cos + math.sqrt(max(ends_above, 0.0)))
    x = chord.x + tangent * chord.normal_x - math.sqrt(half * half + tangent * tangent) * up_x
    beyond = x < max(x0, chord.x0) - 1e-4 * half or x > min(x1, chord.x1) + 1e-4 * half
    return offset if beyond or math.isnan(tangent) else max(offset, tangent)
