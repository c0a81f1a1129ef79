"""Water, and the earth pressure's limits, on each face of the wall [kPa]."""

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Values, value_or
from ot_slope.models.wall.arrays import (
    ACTIVE,
    ACTIVE_BY_COHESION,
    AT_REST,
    COHESION,
    EARTH,
    GRADIENT,
    LEAST,
    MOST,
    PASSIVE,
    PASSIVE_BY_COHESION,
    PER_FACE,
    REST,
    SUBGRADE,
    UNIT_WEIGHT,
    UNMOVED,
    WATER,
    WATER_DEPTH,
    WATER_WEIGHT,
    Mesh,
    Sample,
    clipped,
    larger,
)
from ot_slope.models.wall.inputs import Layer


def soil_of(layer: Layer, values: Values) -> list[Value]:
    """A layer's columns of a `Sample`. Cohesion does not reduce a K_A that is given."""
    friction = np.radians(layer.friction.at(values))
    wall_friction = layer.wall_friction and np.radians(layer.wall_friction.at(values))
    active = value_or(layer.active, values, coefficient(-1, friction, wall_friction))
    passive = value_or(layer.passive, values, coefficient(1, friction, wall_friction))
    return [
        layer.unit_weight.at(values),
        layer.cohesion.at(values),
        value_or(layer.cohesion_gradient, values),
        np.tan(friction),
        layer.subgrade.at(values),
        value_or(layer.at_rest, values, 1 - np.sin(friction)),
        active,
        0.0 if layer.active else 2 * np.sqrt(active),
        passive,
        2 * np.sqrt(passive),
    ]


def coefficient(sign: int, friction: Value, wall_friction: Value | None) -> Value:
    """The horizontal K_p for a `sign` of 1 and K_A for −1, by annex C.2 of EN 1997-1; Rankine's on
    a smooth wall. Angles are in radians."""
    sin = sign * np.sin(friction)
    if wall_friction is None:
        return (1 + sin) / (1 - sin)
    delta = np.maximum(0.0, np.minimum(friction, wall_friction))
    at_wall = np.arctan2(np.sin(delta), np.sqrt(sin * sin - np.sin(delta) * np.sin(delta)))
    fan = np.where(delta > 0, at_wall + sign * delta, 0.0)
    return (1 + sin * np.cos(fan)) / (1 - sin) * np.exp(sign * fan * np.tan(friction))


@compilable
def weight_above(mesh: Mesh, sample: Sample, depth: float) -> Value:
    """Of the ground, from the top of the wall."""
    weight = 0 * sample.layers[0, UNIT_WEIGHT]
    for i in range(len(mesh.tops)):
        if mesh.tops[i] < depth:
            foot = min(mesh.tops[i + 1], depth) if i + 1 < len(mesh.tops) else depth
            weight += sample.layers[i, UNIT_WEIGHT] * (foot - mesh.tops[i])
    return weight


@compilable
def cohesion_at(mesh: Mesh, sample: Sample, layer: int, depth: float) -> Value:
    gain = sample.layers[layer, GRADIENT] * (depth - mesh.tops[layer])
    return larger(sample.layers[layer, COHESION] + gain, 0.0)


@compilable
def water_at(sample: Sample, level: float, depth: float) -> Value:
    """On a face whose ground is at `level`, which the water never stands above."""
    table = larger(sample.general[WATER_DEPTH], level)
    return sample.general[WATER_WEIGHT] * larger(depth - table, 0.0)


@compilable
def set_limits(
    mesh: Mesh, sample: Sample, ground: Array, level: float, surcharge: Value, face: Array
) -> None:
    """Of a face whose ground is at `level`. Its earth pressure is left at the least."""
    on_top = surcharge - weight_above(mesh, sample, level)
    for p in range(len(mesh.depths)):
        if mesh.depths[p] < level:
            for row in range(PER_FACE):
                face[row, p] = 0.0
            continue
        soil, water = sample.layers[mesh.layer_of[p]], water_at(sample, level, mesh.depths[p])
        vertical, cohesion = on_top + ground[0, p] - water, ground[1, p]
        least = larger(soil[ACTIVE] * vertical - soil[ACTIVE_BY_COHESION] * cohesion, 0.0)
        face[MOST, p] = larger(
            soil[PASSIVE] * vertical + soil[PASSIVE_BY_COHESION] * cohesion, least
        )
        face[WATER, p], face[LEAST, p], face[EARTH, p] = water, least, least
        face[REST, p] = face[UNMOVED, p] = soil[AT_REST] * vertical


@compilable
def settle(face: Array) -> None:
    """Brings its pressure at rest within the limits, and puts the ground at rest."""
    for p in range(face.shape[1]):
        face[EARTH, p] = face[REST, p] = clipped(face[REST, p], face[LEAST, p], face[MOST, p])


@compilable
def carry_over(
    mesh: Mesh, sample: Sample, before: Array, moved: Array, sign: float, face: Array
) -> None:
    """The memory: excavation and surcharge change the pressure that the stage `before` left, and
    the spring then acts from where the wall had `moved`. Its pressure grows as `sign` times y."""
    for p in range(len(mesh.depths)):
        earth = before[EARTH, p] + face[REST, p] - before[REST, p]
        subgrade = sample.layers[mesh.layer_of[p], SUBGRADE]
        face[UNMOVED, p] = (
            clipped(earth, face[LEAST, p], face[MOST, p]) - sign * subgrade * moved[p]
        )
