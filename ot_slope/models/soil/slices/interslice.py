"""Spencer's method and Morgenstern and Price's, which balance both forces and moments.

Each side of a slice carries a total thrust E and a shear λ·f·E, with f = 1 or a half-sine. With
E′ and f′ on the slice's crest side, D the external force along its base and Q its strength,

    E (a + λ f b) − E′ (a + λ f′ b) = F·D − Q
    a = F cos α + tan φ sin α        b = F sin α − tan φ cos α

F and λ are such that the thrust vanishes at both ends, and the moments about a pole sum to zero.
"""

import math

from ot_slope.compiling import compilable
from ot_slope.models.soil.section.intersections import Surface
from ot_slope.models.soil.slices.arrays import Number, Record

# Newton's iteration stops at a step this small. The error left is about its square.
LAST_STEP, MAX_STEPS = 1e-5, 25
_LONGEST_STEP = 0.4  # in λ, and in F as a fraction of it
_MAX_FALLS = 5  # an iteration that keeps coming back to the falling side has no root to find
_STEEPEST = 10.0  # λ; interslice forces that are nearly all shear mark a false root


@compilable
def balanced_factor(
    half_sine: bool, surface: Surface, factor: Number, ratio: Number, slices: Record, forces: Record
) -> tuple[Number, Number]:
    """F and λ, by Newton's iteration from those given; F is NaN if it does not converge."""
    pole = surface.centre_x, surface.centre_y
    if not surface.radius:  # any point serves; this one is like a centre
        pole = surface.x[0], surface.y[-1] + surface.x[-1] - surface.x[0]
    falls = 0
    for _ in range(MAX_STEPS):
        # With a constant here, Spencer's slices are independent, and are summed in vectors.
        force, force_f, force_l, moment, moment_f, moment_l = (
            _imbalance(True, pole, factor, ratio, slices, forces)
            if half_sine
            else _imbalance(False, pole, factor, ratio, slices, forces)
        )
        determinant = force_f * moment_l - force_l * moment_f
        if not abs(force_f.real * factor.real) > 0:
            break
        # The F that balances the forces is U-shaped in λ, and can meet the F that balances the
        # moments twice. The root on the falling side is false, so from there λ is only pushed up.
        rising = (determinant * force_f).real > 0
        falls += not rising
        by_ratio = (moment_f * force - force_f * moment) / determinant if rising else 0.2
        by_factor = -(force + force_l * by_ratio) / force_f
        size = math.sqrt(1 + ratio.real * ratio.real)
        step = max(abs(by_factor.real / factor.real), abs(by_ratio.real) / size)
        damping = min(1.0, _LONGEST_STEP / step)
        factor, ratio = factor + damping * by_factor, ratio + damping * by_ratio
        if falls > _MAX_FALLS or not abs(ratio.real) < _STEEPEST:
            break
        if step < LAST_STEP:
            return factor, ratio
    return math.nan, ratio


@compilable
def _imbalance(
    half_sine: bool,
    pole: tuple[float, float],
    factor: Number,
    ratio: Number,
    slices: Record,
    forces: Record,
) -> tuple[Number, Number, Number, Number, Number, Number]:
    """The force and the moment left over, each followed by its derivatives by F and by λ."""
    force = force_f = force_l = moment_f = moment_l = 0.0
    moment = -forces.relief
    for i in range(slices.count):
        sin, cos, tan_friction = slices.sin[i], slices.cos[i], forces.tan_friction[i]
        a, b = factor * cos + tan_friction * sin, factor * sin - tan_friction * cos
        # (f − f′)·E, and its derivatives. E is minus the force so far.
        f, carried, carried_f, carried_l = 1.0, 0.0, 0.0, 0.0
        if half_sine:
            f, rise = slices.shape[i + 1], slices.shape[i + 1] - slices.shape[i]
            carried, carried_f, carried_l = rise * force, rise * force_f, rise * force_l
        inverse, shear = 1 / (a + ratio * f * b), ratio * b
        # The net thrust E − E′, and the net f·E − f′·E′.
        net = (factor * forces.driving[i] - forces.strength[i] - shear * carried) * inverse
        shaped = f * net + carried
        net_f = (forces.driving[i] - net * cos - shaped * ratio * sin - shear * carried_f) * inverse
        net_l = -(b * shaped + shear * carried_l) * inverse
        drop, reach = pole[1] - slices.base_y[i], slices.base_x[i] - pole[0]
        force, force_f, force_l = force + net, force_f + net_f, force_l + net_l
        moment += net * drop + ratio * shaped * reach
        moment_f += net_f * drop + ratio * (f * net_f + carried_f) * reach
        moment_l += net_l * drop + (shaped + ratio * (f * net_l + carried_l)) * reach
    return force, force_f, force_l, moment, moment_f, moment_l


@compilable
def add_side_forces(
    half_sine: bool, factor: Number, ratio: Number, slices: Record, forces: Record
) -> None:
    """To each base's N′. With λ = 0 these are Bishop's and Janbu's."""
    force = 0.0
    for i in range(slices.count if half_sine else 0):
        f, carried = slices.shape[i + 1], (slices.shape[i + 1] - slices.shape[i]) * force
        force += _add_side_force(i, factor, ratio, f, carried, slices, forces)
    for i in range(0 if half_sine else slices.count):
        _add_side_force(i, factor, ratio, 1.0, 0.0, slices, forces)


@compilable
def _add_side_force(
    i: int,
    factor: Number,
    ratio: Number,
    f: Number,
    carried: Number,
    slices: Record,
    forces: Record,
) -> Number:
    """Returns the slice's net thrust."""
    sin, cos, tan_friction = slices.sin[i], slices.cos[i], forces.tan_friction[i]
    a, b = factor * cos + tan_friction * sin, factor * sin - tan_friction * cos
    net = (factor * forces.driving[i] - forces.strength[i] - ratio * b * carried) / (
        a + ratio * f * b
    )
    forces.normal[i] += net * sin - ratio * (f * net + carried) * cos
    return net
