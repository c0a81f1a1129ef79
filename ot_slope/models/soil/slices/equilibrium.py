"""The methods of slices: from the forces on the slices to a resistance R and a load S.

S is the driving sum: on a circle, the moment about the centre over the radius. On a polyline it
is Σ (W tan α + H) times the cosine of the chord's dip, with W the downward forces and H those
towards the toe; Fellenius alone sums the forces along the base. On a plane the two are the same.

R is the factor of safety F times S. Where F is the root of an equation it is found on plain arrays,
and the equation is then evaluated once with derivatives, which gives those of F by the implicit
function theorem.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ot_slope.dual import Array, Value, chain, dot, is_absent, plus, times, value_of
from ot_slope.models.soil.section.surfaces import Circles
from ot_slope.models.soil.slices.cutting import Slices
from ot_slope.models.soil.slices.forces import Forces
from ot_slope.models.soil.slices.interslice import balanced_factor
from ot_slope.models.soil.slices.newton import MIN_M_ALPHA, newton
from ot_slope.probability.response import Response, no_driving_force, not_converged


@dataclass(frozen=True, kw_only=True)
class EstimatedResponse(Response):
    """With Bishop's factor of safety, which often exists where the method's own does not."""

    estimate: Array | float


def fellenius(forces: Forces, effective_weight: bool = False) -> Response:
    """No interslice forces. N′ = W cos α − u·l, or with `effective_weight` (W − u·b) cos α."""
    resistance = np.sum(forces.strength, 0)
    if effective_weight and not is_absent(forces.uplift):
        sin = forces.slices.base.sin
        resistance = resistance + np.sum(forces.uplift * sin * sin * forces.tan_friction, 0)
    load = _along_base(forces)
    return Response(resistance, load, (no_driving_force(load),))


def bishop(forces: Forces) -> Response:
    """Horizontal interslice forces, and moments about a circle's centre."""
    load = driving_sum(forces)
    return _response(forces, _level_sided(forces, 1.0, load), load)


def janbu(forces: Forces, corrected: bool = False) -> Response:
    """Horizontal interslice forces and force equilibrium; `corrected` multiplies by his f0."""
    factor = _janbu_factor(forces)
    if corrected:
        factor = factor * _janbu_correction(forces)
    return _response(forces, factor, driving_sum(forces))


def balanced(forces: Forces, half_sine: bool = False) -> Response:
    """Force and moment equilibrium: Spencer's method, or Morgenstern and Price's half-sine."""
    load, plain = driving_sum(forces), forces.without_derivatives()
    if isinstance(forces.slices.surfaces, Circles):
        start = _level_sided(plain, 1.0, value_of(load))
        # Without friction the moments alone give F, and the interslice forces may have no solution.
        frictionless = ~np.any(np.atleast_2d(plain.tan_friction), axis=0)
        if frictionless.all():
            return bishop(forces)
        factor = balanced_factor(forces, start, half_sine)
        if frictionless.any():
            factor = np.where(frictionless, _level_sided(forces, 1.0, load), factor)
        found = _response(forces, factor, load)
        return EstimatedResponse(found.resistance, load, found.conditions, estimate=start)
    factor = balanced_factor(forces, 1.05 * _janbu_factor(plain), half_sine)
    # On a plane the interslice forces cancel at any inclination, which may have no solution.
    planar = np.ptp(forces.slices.surfaces.slopes, axis=0) < 1e-9
    if planar.any():
        factor = np.where(planar, np.sum(forces.strength, 0) / load, factor)
    return _response(forces, factor, load)


METHODS: dict[str, Callable[[Forces], Response]] = {
    "fellenius": fellenius,
    "bishop": bishop,
    "janbu": janbu,
    "janbu-corrected": partial(janbu, corrected=True),
    "spencer": balanced,
    "morgenstern-price": partial(balanced, half_sine=True),
}


def driving_sum(forces: Forces) -> Value:
    slices = forces.slices
    if isinstance(slices.surfaces, Circles):
        return _along_base(forces)
    # Summed along a bent base, a pressure on the whole ground would seem to drive or to hold.
    ends = slices.x[[0, -1]]
    heights = slices.surfaces.at(ends)
    run, rise = ends[1] - ends[0], heights[1] - heights[0]
    return dot(forces.driving, 1 / slices.base.cos) * run / np.hypot(run, rise)


def _along_base(forces: Forces) -> Value:
    push, base, surfaces = forces.push, forces.slices.base, forces.slices.surfaces
    along = plus(dot(push.down, base.sin), dot(push.out, base.cos))
    if isinstance(surfaces, Circles):
        return plus(along, times(push.relief, -1 / surfaces.radius))
    return along


def _response(forces: Forces, factor: Value, load: Value) -> Response:
    """`factor` is NaN where the method has no valid root."""
    resistance, idle = factor * load, no_driving_force(load)
    if np.any(idle.holds):  # there is no F, but FORM needs a margin on both sides
        resistance = np.where(idle.holds, np.sum(forces.strength, 0), resistance)
    rootless = not_converged(np.isnan(resistance))
    return Response(resistance, load, (idle, rootless))


def _janbu_factor(forces: Forces) -> Value:
    secant = 1 / forces.slices.base.cos
    return _level_sided(forces, secant, dot(forces.driving, secant))


def _level_sided(forces: Forces, weights: Value, load: Value) -> Value:
    """F such that Σ weights·T = load, where each base's shear is T = w/(F + z):

    w = c·l + (W/cos α − u·l) tan φ        z = tan α tan φ
    """
    base, tan_friction = forces.slices.base, forces.tan_friction
    secant = 1 / base.cos
    effective = plus(forces.push.down * secant, times(forces.uplift, -1.0))
    w = plus(forces.cohesion, effective * tan_friction)
    w = w if isinstance(weights, float) else w * weights
    z = times(tan_friction, base.sin * secant)
    if is_absent(z):
        return np.sum(w, 0) / load
    plain_w, plain_z, plain_load = value_of(w), value_of(z), value_of(load)
    # The start is the root with every z at its mean, kept clear of the poles F = −z.
    total, pole = plain_w.sum(axis=0), -plain_z.min(axis=0)
    start = total / plain_load - dot(plain_w, plain_z) / total
    start = np.where(pole > 0, np.maximum(start, pole / (1 - MIN_M_ALPHA)), start)
    (root,) = newton(_level_step, (start,), (plain_w, plain_z, plain_load, pole))
    frictionless = (pole == 0) & (plain_z.max(axis=0) == 0)
    valid = (root * (1 - MIN_M_ALPHA) > np.maximum(pole, 0)) | frictionless
    root = np.where(valid, root, np.nan)
    if plain_w is w and plain_z is z and plain_load is load:
        return root
    steepness = np.sum(plain_w / (root + plain_z) ** 2, 0)
    return chain(root, [(1 / steepness, np.sum(w / (root + z), 0) - load)])


def _level_step(factor: Array, w: Array, z: Array, load: Array, pole: Array) -> tuple[Array]:
    """Newton's step on the reciprocal of Σ w/(F + z), which is almost straight in F."""
    inverse = z + factor
    np.divide(1.0, inverse, out=inverse)
    shears = w * inverse
    total = shears.sum(axis=0)
    step = total / dot(shears, inverse) * (total / load - 1)
    return (np.where(pole > 0, np.maximum(step, 0.8 * (pole - factor)), step),)


def _janbu_correction(forces: Forces) -> Value:
    """f0 = 1 + b1 (d/L − 1.4 (d/L)²), with L the chord and d the greatest depth square to it."""
    slices = forces.slices
    y = slices.surfaces.at(slices.x)
    run, rise = slices.x[-1] - slices.x[0], y[-1] - y[0]
    below = ((slices.x - slices.x[0]) * rise - (y - y[0]) * run) / (run * run + rise * rise)
    ratio = np.take_along_axis(below, value_of(below).argmax(axis=0)[None], 0)[0]
    b1 = np.where(_lacks(slices, "friction"), 0.69, np.where(_lacks(slices, "cohesion"), 0.31, 0.5))
    return 1 + b1 * (ratio - 1.4 * ratio * ratio)


def _lacks(slices: Slices, strength: str) -> Array:
    """Whether the whole base is without that kind of strength, at the means."""
    layers, lacking = slices.section.inputs.layers, np.array(True)
    for i, there in slices.in_layers.items():
        keys = [strength, "cohesion_gradient"] if strength == "cohesion" else [strength]
        if any(getattr(layers[i], key) and getattr(layers[i], key).mean for key in keys):
            lacking = lacking & ~(there * value_of(slices.width) > 1e-6).any(axis=0)
    return lacking
