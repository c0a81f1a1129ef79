"""The wall as a free beam of cubic elements. Each node has a deflection and a slope."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Value
from ot_slope.models.wall.arrays import (
    DEFLECTION,
    EARTH,
    EXCAVATED,
    MOMENT,
    REACTION,
    RETAINED,
    SHEAR_AT_FOOT,
    SHEAR_AT_TOP,
    SLOPE,
    WATER,
    Mesh,
    larger,
)

_CLOSEST = 0.01  # m; levels nearer than this share a node, or the matrix would be near singular
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


def mesh_of(length: float, tops: Array, levels: Iterable[float], size: float) -> Mesh:
    """With a node at each layer's top and at each of `levels`."""
    kept = [0.0]
    for level in sorted([*tops, *levels]):
        if kept[-1] + _CLOSEST <= level <= length - _CLOSEST:
            kept.append(level)
    spans = pairwise([*kept, length])
    parts = [np.linspace(a, b, int(np.ceil((b - a) / size - 1e-9)) + 1)[1:] for a, b in spans]
    nodes = np.concatenate([[0.0], *parts])
    sizes, t = np.diff(nodes)[:, None], (1 + _GAUSS_POINTS) / 2
    depths, weights = (nodes[:-1, None] + sizes * t).ravel(), (sizes * _GAUSS_WEIGHTS / 2).ravel()
    shapes = np.transpose(_cubics(t)) * sizes[..., None] ** [0, 1, 0, 1]
    return Mesh(
        nodes,
        depths,
        weights,
        shapes.reshape(-1, 4).copy(),
        np.searchsorted(tops, depths) - 1,
        tops,
    )


def node_at(mesh: Mesh, depth: float) -> int:
    return int(np.abs(mesh.nodes - depth).argmin())


@compilable
def bend(mesh: Mesh, rigidity: Value, at_nodes: Array, residual: Array, matrix: Array) -> None:
    """Sets the residual to the beam's own forces on the nodes, and the matrix to its stiffness."""
    residual[0, 0] = residual[0, 1] = 0.0
    matrix[0, 0] = matrix[0, 1] = matrix[0, 2] = 0.0
    for i in range(len(mesh.nodes) - 1):
        per_length = 1 / (mesh.nodes[i + 1] - mesh.nodes[i])
        # From the ends' turns against the chord, so that a rigid movement leaves no rounding.
        chord = (at_nodes[DEFLECTION, i + 1] - at_nodes[DEFLECTION, i]) * per_length
        top, foot = at_nodes[SLOPE, i] - chord, at_nodes[SLOPE, i + 1] - chord
        k = 2 * rigidity * per_length
        shear = 3 * k * per_length * (top + foot)
        residual[i, 0] -= shear
        residual[i, 1] -= k * (2 * top + foot)
        residual[i + 1, 0], residual[i + 1, 1] = shear, -k * (top + 2 * foot)
        turning = k.real
        mixed = 3 * turning * per_length
        sideways = 2 * mixed * per_length
        matrix[i, 0] += sideways
        matrix[i, 1] += mixed
        matrix[i, 2] += 2 * turning
        matrix[i, 3], matrix[i, 4], matrix[i, 5], matrix[i, 6] = -sideways, mixed, -mixed, turning
        matrix[i + 1, 0], matrix[i + 1, 1], matrix[i + 1, 2] = sideways, -mixed, 2 * turning


@compilable
def solve(matrix: Array, stiffening: float, residual: Array, step: Array) -> bool:
    """By elimination from the top, with the diagonal times `stiffening`; False unless the matrix is
    positive definite."""
    last = len(matrix) - 1
    a, b, c = stiffening * matrix[0, 0], matrix[0, 1], stiffening * matrix[0, 2]
    force, moment = residual[0, 0], residual[0, 1]
    for i in range(last + 1):
        if not (a > 0 and a * c > b * b):
            return False
        scale = 1 / (a * c - b * b)
        y, slope = (c * force - b * moment) * scale, (a * moment - b * force) * scale
        step[i, 0], step[i, 1] = y, slope
        if i < last:
            p, q, r, s = matrix[i, 3], matrix[i, 4], matrix[i, 5], matrix[i, 6]
            e, f = (c * p - b * r) * scale, (c * q - b * s) * scale
            g, h = (a * r - b * p) * scale, (a * s - b * q) * scale
            matrix[i, 7], matrix[i, 8], matrix[i, 9], matrix[i, 10] = e, f, g, h
            a = stiffening * matrix[i + 1, 0] - (p * e + r * g)
            b = matrix[i + 1, 1] - (p * f + r * h)
            c = stiffening * matrix[i + 1, 2] - (q * f + s * h)
            force = residual[i + 1, 0] - (p * y + r * slope)
            moment = residual[i + 1, 1] - (q * y + s * slope)
    for i in range(last - 1, -1, -1):
        step[i, 0] -= matrix[i, 7] * step[i + 1, 0] + matrix[i, 8] * step[i + 1, 1]
        step[i, 1] -= matrix[i, 9] * step[i + 1, 0] + matrix[i, 10] * step[i + 1, 1]
    return True


@compilable
def internal_forces(mesh: Mesh, faces: Array, at_nodes: Array) -> None:
    """By statics: the shear [kN/m], positive towards the excavation, and the moment [kN·m/m],
    positive where the retained side is in tension."""
    at_nodes[MOMENT, 0] = 0.0
    shear = at_nodes[MOMENT, 0]
    for i in range(len(mesh.nodes) - 1):
        shear -= at_nodes[REACTION, i]
        at_nodes[SHEAR_AT_TOP, i] = shear
        moment = at_nodes[MOMENT, i] + shear * (mesh.nodes[i + 1] - mesh.nodes[i])
        for p in range(3 * i, 3 * i + 3):
            net = faces[RETAINED, WATER, p] + faces[RETAINED, EARTH, p]
            net -= faces[EXCAVATED, WATER, p] + faces[EXCAVATED, EARTH, p]
            shear += net * mesh.weights[p]
            moment += net * mesh.weights[p] * (mesh.nodes[i + 1] - mesh.depths[p])
        at_nodes[SHEAR_AT_FOOT, i], at_nodes[MOMENT, i + 1] = shear, moment


@compilable
def peak(nodes: Array, values: Array, slope_at_top: Array, slope_at_foot: Array) -> Value:
    """The largest absolute value down the wall, between the nodes too. Slopes are by element."""
    found = larger(values[0], -values[0])
    for i in range(len(nodes) - 1):
        top, foot = slope_at_top[i], slope_at_foot[i]
        found = larger(found, larger(values[i + 1], -values[i + 1]))
        if top.real * foot.real < 0:
            a, b, c, d = _cubics(top / (top - foot))
            value = (
                a * values[i] + c * values[i + 1] + (b * top + d * foot) * (nodes[i + 1] - nodes[i])
            )
            found = larger(found, larger(value, -value))
    return found


@compilable
def _cubics(t: Value) -> tuple[Value, Value, Value, Value]:
    """Hermite's, for the value and the slope at t = 0 and then at t = 1."""
    rest = 1 - t
    return rest * rest * (1 + 2 * t), t * rest * rest, t * t * (3 - 2 * t), -t * t * rest
