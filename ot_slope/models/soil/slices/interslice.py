"""Spencer's method and Morgenstern and Price's, which balance both forces and moments.

Each side of a slice carries a total thrust E and a shear λ·f·E, with f = 1 or a half-sine. With
E′ and f′ on the slice's crest side, D the external force along its base and Q its strength,

    E (a + λ f b) − E′ (a + λ f′ b) = F·D − Q
    a = F cos α + tan φ sin α        b = F sin α − tan φ cos α

F and λ are such that the thrust vanishes at both ends, and the moments about the pole sum to zero.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ot_slope.dual import Array, Value, chain, dot, is_dual, value_of
from ot_slope.models.soil.slices.forces import Forces
from ot_slope.models.soil.slices.newton import MIN_M_ALPHA, newton

_LONGEST_STEP = 0.4  # in λ, and in F as a fraction of it
_STEEPEST = 10.0  # λ; interslice forces that are nearly all shear mark a false root

# From each slice's right-hand side to its net thrust E − E′ and net f·E − f′·E′.
_Spread: TypeAlias = Callable[[Value], tuple[Value, Value]]


class _Terms(NamedTuple):
    sin: Value
    cos: Value
    tan_friction: Value
    driving: Value
    strength: Value
    drop: Value  # of each base below the pole
    reach: Value  # of each base from the pole, towards the crest
    relief: Value
    shape: Value  # f on each side; None for f = 1


def balanced_factor(forces: Forces, start: Array, half_sine: bool) -> Value:
    """F, sought from `start`; NaN where there is no valid root."""
    slices, base = forces.slices, forces.slices.base
    pole_x, pole_y = slices.surfaces.pole
    along = (slices.x - slices.x[0]) / (slices.x[-1] - slices.x[0])
    terms = _Terms(
        base.sin,
        base.cos,
        forces.tan_friction,
        forces.driving,
        forces.strength,
        pole_y - base.y,
        base.x - pole_x,
        forces.push.relief,
        np.sin(np.pi * along) if half_sine else None,
    )
    plain = _Terms(*map(value_of, terms))
    ends = slices.surfaces.at(value_of(slices.x)[[0, -1]])
    chord = (ends[1] - ends[0]) / np.ptp(value_of(slices.x)[[0, -1]], axis=0)
    start = np.where(np.isnan(start), plain.strength.sum(0) / plain.driving.sum(0), start)
    factor = ratio = np.full(start.shape, np.nan)
    # Interslice forces tend to be a little flatter than the slope; failing that, start level.
    for incline in (0.8, 0.1):
        unsolved = np.isnan(factor) & np.isfinite(start)
        if unsolved.any():
            first = np.where(unsolved, start, np.nan), incline * np.minimum(chord, 1.0)
            roots = newton(_step, first, plain)
            found = _valid(roots[0], roots[1], plain)
            factor, ratio = np.where(found, roots, [factor, ratio])
    if not any(map(is_dual, terms)):
        return factor
    _, (_, force_by_ratio, _, moment_by_ratio), determinant = _linearised(factor, ratio, plain)
    force, moment = _imbalance(factor, ratio, terms, _spreader(factor, ratio, terms))[:2]
    slopes = -moment_by_ratio / determinant, force_by_ratio / determinant
    return chain(factor, zip(slopes, (force, moment), strict=True))


def _coefficients(factor: Array, terms: _Terms) -> tuple[Value, Value]:
    a = factor * terms.cos + terms.tan_friction * terms.sin
    return a, factor * terms.sin - terms.tan_friction * terms.cos


def _spreader(factor: Array, ratio: Array, terms: _Terms) -> tuple[_Spread, Value]:
    """The solver of the slices' equations at this F and λ, and their coefficient b."""
    a, b = _coefficients(factor, terms)
    if terms.shape is None:
        inverse = 1 / (a + ratio * b)
        return lambda right: (right * inverse,) * 2, b
    shear = ratio * b
    crest_side = a + terms.shape[1:] * shear
    carried = np.cumprod((a + terms.shape[:-1] * shear) / crest_side, 0)
    weights = -1 / (crest_side * carried)

    def spread(right: Value) -> tuple[Value, Value]:
        thrust = carried * np.cumsum(right * weights, 0)
        thrust = np.concatenate([np.zeros((1, thrust.shape[1])), thrust])
        shaped = terms.shape * thrust
        return thrust[:-1] - thrust[1:], shaped[:-1] - shaped[1:]

    return spread, b


def _totals(thrust: Value, shaped: Value, ratio: Array, terms: _Terms) -> tuple[Value, Value]:
    """The net interslice forces' sum, and their moment about the pole."""
    return np.sum(thrust, 0), dot(thrust, terms.drop) + ratio * dot(shaped, terms.reach)


def _imbalance(
    factor: Array, ratio: Array, terms: _Terms, spreader: tuple[_Spread, Value]
) -> tuple[Value, Value, Value, Value]:
    """The force and the moment left over, then the net interslice forces."""
    thrust, shaped = spreader[0](factor * terms.driving - terms.strength)
    force, moment = _totals(thrust, shaped, ratio, terms)
    return force, moment - terms.relief, thrust, shaped


def _linearised(
    factor: Array, ratio: Array, terms: _Terms
) -> tuple[tuple[Array, Array], tuple[Array, ...], Array]:
    """The imbalance, its Jacobian (force by F, by λ, moment by F, by λ) and the determinant."""
    spread, b = spreader = _spreader(factor, ratio, terms)
    force, moment, thrust, shaped = _imbalance(factor, ratio, terms, spreader)
    # The derivatives of the interslice forces solve the same equations, with other right sides.
    shear = terms.driving - thrust * terms.cos - shaped * ratio * terms.sin
    force_f, moment_f = _totals(*spread(shear), ratio, terms)
    force_l, moment_l = _totals(*spread(b * shaped), ratio, terms)
    force_l, moment_l = -force_l, dot(shaped, terms.reach) - moment_l
    determinant = force_f * moment_l - force_l * moment_f
    return (force, moment), (force_f, force_l, moment_f, moment_l), determinant


def _step(factor: Array, ratio: Array, *terms: Value) -> tuple[Array, Array]:
    (force, moment), (force_f, force_l, moment_f, _), determinant = _linearised(
        factor, ratio, _Terms(*terms)
    )
    # The F that balances the forces is U-shaped in λ, and can meet the F that balances the moments
    # twice. The root on the falling side is false, so from there λ is only pushed up.
    rising = determinant * force_f > 0
    by_ratio = np.where(
        rising, (moment_f * force - force_f * moment) / determinant, _LONGEST_STEP / 2
    )
    by_factor = -(force + force_l * by_ratio) / force_f
    longest = np.maximum(np.abs(by_factor / factor), np.abs(by_ratio) / np.hypot(1, ratio))
    damping = np.minimum(1.0, _LONGEST_STEP / longest)
    return damping * by_factor, damping * by_ratio


def _valid(factor: Array, ratio: Array, terms: _Terms) -> Array:
    a, b = _coefficients(factor, terms)
    incline = ratio if terms.shape is None else ratio * (terms.shape[:-1] + terms.shape[1:]) / 2
    m_alpha = (a + incline * b) / (factor * np.hypot(1, incline))
    return (m_alpha > MIN_M_ALPHA * terms.cos).all(axis=0) & (np.abs(ratio) < _STEEPEST)
