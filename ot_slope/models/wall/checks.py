"""Whether the ground can hold the wall at all. None of this needs the beam's solution.

Each check gives its resistance R and its load S, in kN·m/m; those of piping are in kPa.
"""

import math
from itertools import pairwise

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Value
from ot_slope.models.wall.arrays import (
    EXCAVATED,
    LEAST,
    MOST,
    RETAINED,
    SURCHARGE,
    TAN_FRICTION,
    WATER,
    WATER_DEPTH,
    WATER_WEIGHT,
    Mesh,
    Sample,
    Staging,
    larger,
)
from ot_slope.models.wall.pressures import cohesion_at, water_at, weight_above

_ARC_POINTS, _ARC_WEIGHTS = np.polynomial.legendre.leggauss(12)  # in each layer


@compilable
def reserve(mesh: Mesh, staging: Staging, faces: Array, stage: int) -> Value:
    """The share of the passive resistance that is left against the worst rigid movement that takes
    no strut towards the excavation. There is an equilibrium if it is positive."""
    highest, lowest, toe = staging.held[stage, 0], staging.held[stage, 1], mesh.nodes[-1]
    is_held = not math.isnan(lowest)
    if staging.both_sides:
        first = _weakest_turn(mesh, faces, RETAINED, lowest if is_held else 0.0, toe)
        second = _weakest_turn(mesh, faces, EXCAVATED, 0.0, highest if is_held else toe)
        return -larger(-_share_left(first[0], first[1]), -_share_left(second[0], second[1]))
    # The excavated side then resists y < 0 without limit. That leaves the toe kicking out about the
    # excavation level or the lowest strut, or, with no strut, overturning.
    about_level = _net_turn(mesh, faces, mesh.depths[staging.first_buried[stage]], 1.0)
    other = _net_turn(mesh, faces, lowest if is_held else mesh.depths[-1], 1.0 if is_held else -1.0)
    return -larger(-about_level, -other)


@compilable
def embedment(mesh: Mesh, staging: Staging, faces: Array, stage: int) -> tuple[Value, Value, float]:
    """R and S, and the depth about which the wall turns."""
    strut, toe = staging.held[stage, 1], mesh.nodes[-1]
    if math.isnan(strut):
        highest = staging.levels[stage] if staging.both_sides else toe
        return _weakest_turn(mesh, faces, EXCAVATED, highest, toe)
    resistance = load = 0 * faces[RETAINED, WATER, 0]
    for p in range(len(mesh.depths)):
        arm = max(mesh.depths[p] - strut, 0.0) * mesh.weights[p]
        resistance += arm * _total(faces, EXCAVATED, MOST, p)
        load += arm * _total(faces, RETAINED, LEAST, p)
    return resistance, load, strut


def arc(mesh: Mesh, level: float, centre: float) -> Array:
    """Points of the circle of base heave, about the wall at depth `centre` and through its toe.
    Each row has the depth, r²·dθ, cos²θ, the layer, and the face; as many for any circle."""
    radius, rows = mesh.nodes[-1] - centre, []
    for face, top in ((RETAINED, centre), (EXCAVATED, level)):
        depths = np.append(mesh.tops, np.inf).clip(top, mesh.nodes[-1])
        for layer, (high, low) in enumerate(pairwise(np.arccos((depths - centre) / radius))):
            cos = np.cos(low + (high - low) * (1 + _ARC_POINTS) / 2)
            weights = radius**2 * (high - low) * _ARC_WEIGHTS / 2
            rows.append(np.broadcast_arrays(centre + radius * cos, weights, cos**2, layer, face))
    return np.hstack(rows).T


@compilable
def heave(mesh: Mesh, staging: Staging, sample: Sample, stage: int) -> tuple[Value, Value]:
    level, strut, points = staging.levels[stage], staging.held[stage, 1], staging.arcs[stage]
    removed, surcharge = weight_above(mesh, sample, level), sample.general[SURCHARGE]
    resistance = 0 * removed
    for i in range(len(points)):
        depth, weight, layer = points[i, 0], points[i, 1], int(points[i, 3])
        if weight:
            vertical = weight_above(mesh, sample, depth)
            if points[i, 4] == RETAINED:
                vertical += surcharge - water_at(sample, 0.0, depth)
            else:
                vertical -= removed + water_at(sample, level, depth)
            friction = vertical * points[i, 2] * sample.layers[layer, TAN_FRICTION]
            resistance += weight * (cohesion_at(mesh, sample, layer, depth) + friction)
    radius = mesh.nodes[-1] - (level if math.isnan(strut) else strut)
    return resistance, (removed + surcharge) * (radius * radius / 2)


@compilable
def piping(mesh: Mesh, sample: Sample, level: float) -> tuple[Value, Value]:
    """Terzaghi's prism beside the wall, under half the difference in head."""
    toe = mesh.nodes[-1]
    weight = weight_above(mesh, sample, toe) - weight_above(mesh, sample, level)
    head = larger(level - larger(sample.general[WATER_DEPTH], 0.0), 0.0)
    return weight - water_at(sample, level, toe), sample.general[WATER_WEIGHT] * head * 0.5


@compilable
def _total(faces: Array, face: int, limit: int, p: int) -> Value:
    return faces[face, WATER, p] + faces[face, limit, p]


@compilable
def _share_left(resistance: Value, load: Value) -> Value:
    return (resistance - load) / larger(larger(resistance, -resistance), 1e-9)


@compilable
def _net_turn(mesh: Mesh, faces: Array, pivot: float, way: float) -> Value:
    """The reserve where the excavated side alone resists; a `way` of 1 takes the toe out."""
    resistance = load = 0 * faces[RETAINED, WATER, 0]
    for p in range(len(mesh.depths)):
        arm = way * (mesh.depths[p] - pivot) * mesh.weights[p]
        resistance += arm * faces[EXCAVATED, MOST, p]
        load += arm * (_total(faces, RETAINED, LEAST, p) - faces[EXCAVATED, WATER, p])
    return _share_left(resistance, load)


@compilable
def _weakest_turn(
    mesh: Mesh, faces: Array, pressed: int, highest: float, lowest: float
) -> tuple[Value, Value, float]:
    """The moments R of passive and S of active pressure, about the pivot between those depths with
    the least R/S; and that pivot. Above it the wall moves into the face `pressed`."""
    other, zero = 1 - pressed, 0 * faces[RETAINED, WATER, 0]
    resistance = load = resistance_rate = load_rate = zero  # the last two, as the pivot goes down
    for p in range(len(mesh.depths)):
        arm, way = abs(mesh.depths[p] - highest), 1.0 if mesh.depths[p] <= highest else -1.0
        passive = _total(faces, pressed if way > 0 else other, MOST, p) * mesh.weights[p]
        active = _total(faces, other if way > 0 else pressed, LEAST, p) * mesh.weights[p]
        resistance, resistance_rate = resistance + arm * passive, resistance_rate + way * passive
        load, load_rate = load + arm * active, load_rate + way * active
    found, pivot = (resistance, load, highest), highest
    for p in range(len(mesh.depths) + 1):
        depth = min(mesh.depths[p], lowest) if p < len(mesh.depths) else lowest
        if depth > pivot:
            resistance += (depth - pivot) * resistance_rate
            load, pivot = load + (depth - pivot) * load_rate, depth
            if load.real * found[0].real > found[1].real * resistance.real:
                found = resistance, load, pivot
            if depth < lowest:
                resistance_rate += (
                    _total(faces, 0, MOST, p) + _total(faces, 1, MOST, p)
                ) * mesh.weights[p]
                load_rate += (
                    _total(faces, 0, LEAST, p) + _total(faces, 1, LEAST, p)
                ) * mesh.weights[p]
    return found
