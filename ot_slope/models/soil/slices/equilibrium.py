"""The methods of slices: from the forces on the slices to a resistance R and a load S.

S is the driving sum: on a circle, the moment about the centre over the radius. On a polyline it
is Σ (W tan α + H) times the cosine of the chord's dip, with W the downward forces and H those
towards the toe; Fellenius alone sums the forces along the base. On a plane the two are the same.
R is the factor of safety F times S.
"""

import math

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.models.soil.section.intersections import Surface
from ot_slope.models.soil.section.strength import shear_strength
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.interslice import (
    LAST_STEP,
    MAX_STEPS,
    add_side_forces,
    balanced_factor,
)

FELLENIUS, BISHOP, JANBU, JANBU_CORRECTED, SPENCER, MORGENSTERN_PRICE = range(6)
FELLENIUS_EFFECTIVE = 6  # with N′ = (W − u·b) cos α in place of W cos α − u·l
ORDINARY, RIGOROUS = (FELLENIUS, FELLENIUS_EFFECTIVE), (SPENCER, MORGENSTERN_PRICE)
METHODS = {
    "fellenius": FELLENIUS,
    "bishop": BISHOP,
    "janbu": JANBU,
    "janbu-corrected": JANBU_CORRECTED,
    "spencer": SPENCER,
    "morgenstern-price": MORGENSTERN_PRICE,
}

# How sound a solution is. A search chooses only among the last kind; a sample counts any root.
NO_ROOT, SMALL_M_ALPHA, IMPLAUSIBLE, SOUND = range(4)
MIN_M_ALPHA = 0.2  # over cos α: under it, that base's normal force is about to be infinite


@compilable
def effective_normal(down: Number, out: Number, uplift: Number, sin: Number, cos: Number) -> Number:
    """N′ on a base, if the slices did not touch."""
    return down * cos - out * sin - uplift


@compilable
def balance(
    method: int,
    section: SectionArrays,
    surface: Surface,
    finds_normals: bool,
    slices: Record,
    forces: Record,
) -> tuple[Number, Number, float, Number, int]:
    """R, S, a simpler method's estimate of F, λ, and how sound the solution is. With no root, R is
    the estimate's. If it `finds_normals`, it leaves each base's N′ in `forces.normal`."""
    along = horizontal = strength = of_normals = 0.0
    for i in range(slices.count):
        down, out, sin, cos = forces.down[i], forces.out[i], slices.sin[i], slices.cos[i]
        normal = effective_normal(down, out, forces.uplift[i], sin, cos)
        if method == FELLENIUS_EFFECTIVE:
            normal += forces.uplift[i] * sin * sin
        forces.driving[i] = down * sin + out * cos
        if finds_normals:
            forces.normal[i] = normal
        forces.strength[i] = shear_strength(normal, forces.cohesion[i], forces.tan_friction[i])
        along += forces.driving[i]
        horizontal += forces.driving[i] * slices.secant[i]
        strength += forces.strength[i]
    # On a composite circle's level part the shear's arm is shorter, and N has a moment.
    for i in range(slices.level_from, slices.level_until):
        along -= forces.driving[i] * (1 - slices.arm)
        strength -= forces.strength[i] * (1 - slices.arm)
        of_normals += forces.down[i] * (slices.base_x[i] - surface.centre_x) * (1 / surface.radius)
    ordinary, rigorous = method in ORDINARY, method in RIGOROUS
    run, rise = slices.x[slices.count] - slices.x[0], slices.y[slices.count] - slices.y[0]
    if surface.radius:
        net = along - forces.relief * (1 / surface.radius)
    else:
        # Summed along a bent base, a pressure on the whole ground would seem to drive or to hold.
        net = along if ordinary else horizontal * run / np.sqrt(run * run + rise * rise)
    # With no load there is no F, but FORM needs a safety margin on both sides.
    if not net.real > 0:
        return strength, net, math.nan, 0.0, SOUND
    load, is_plane = net + of_normals, rigorous and _is_plane(surface, slices)
    load = load if load.real > 0 else net
    if ordinary or (is_plane and finds_normals):  # the side forces then lie along the base
        return strength * (load / net) if of_normals != 0 else strength, load, math.nan, 0.0, SOUND
    by_moments = method == BISHOP or (rigorous and surface.radius > 0)
    factor, grade = _simplified(by_moments, net if by_moments else horizontal, slices, forces)
    estimate, ratio = factor, 0.0
    # On a plane the forces alone give F, and on a circle without friction the moments do. There may
    # then be no λ that balances the rest.
    optional = rigorous and _is_frictionless_arc(surface, slices, forces)
    if rigorous and not is_plane and (finds_normals or not optional):
        start, dip = factor if grade else strength / net, min(rise.real / run.real, 1.0)
        found = _rigorous(method != SPENCER, surface, start, dip, slices, forces)
        if found[2]:
            factor, ratio, grade = found
        elif not optional:
            grade = NO_ROOT
    if finds_normals and factor.real > 0:
        add_side_forces(method == MORGENSTERN_PRICE, factor, ratio, slices, forces)
    if method == JANBU_CORRECTED or (rigorous and not grade and not surface.radius):
        factor = estimate = estimate * _janbu_correction(section, run, rise, slices)
    return factor * load, load, estimate.real, ratio, grade


@compilable
def _simplified(
    by_moments: bool, load: Number, slices: Record, forces: Record
) -> tuple[Number, int]:
    """Bishop's method or Janbu's: horizontal interslice forces. Each base's shear is w/(F + z),

        w = c·l + (W/cos α − u·l) tan φ        z = tan α tan φ

    and their sum, for Janbu each over cos α, is `load`. With no root it gives that sum at F = 1
    over the load, which is under 1 only if the mass fails.
    """
    w, z, total, spread, pole = forces.w, forces.z, 0.0, 0.0, 0.0
    for i in range(slices.count):
        secant, tan_friction = slices.secant[i], forces.tan_friction[i]
        normal = forces.down[i] * secant - forces.uplift[i]
        w[i] = shear_strength(normal, forces.cohesion[i], tan_friction)
        w[i] *= 1.0 if by_moments else secant
        z[i] = slices.sin[i] * secant * tan_friction
        total += w[i]
        spread += w[i] * z[i]
    for i in range(slices.level_from, slices.level_until if by_moments else 0):
        total -= w[i] * (1 - slices.arm)
        w[i] *= slices.arm
    if not load.real > 0:
        return math.nan, NO_ROOT
    for i in range(slices.falling):  # m_α/cos α = 1 + z/F, which is zero at F = −z
        pole = max(pole, -z[i].real)
    if spread == 0 and pole == 0:
        return total / load, SOUND
    # The start is the root with every z at its mean. The reciprocal of the sum is almost straight.
    factor = total / load - spread / total if total.real > 0 else 0.0
    if factor.real * (1 - MIN_M_ALPHA) <= pole:
        factor = max(pole / (1 - MIN_M_ALPHA), 0.01)
    for _ in range(MAX_STEPS):
        shear, steepness = _shears(factor, slices.count, forces)
        if not steepness.real > 0:
            break
        step = shear * (shear - load) / (steepness * load) if shear.real > 0 else -factor
        if abs(step.real) < LAST_STEP * factor.real:
            factor += step
            grade = _graded(1 - pole / factor.real, 1 - pole)
            if grade:
                return factor, grade
            break
        factor += step if step.real > 0.8 * (pole - factor.real) else 0.8 * (pole - factor.real)
    return (_shears(1.0, slices.count, forces)[0] / load if pole < 1 else math.nan), NO_ROOT


@compilable
def _shears(factor: Number, count: int, forces: Record) -> tuple[Number, Number]:
    """Σ w/(F + z), and how fast that falls with F."""
    shear = steepness = 0.0
    for i in range(count):
        inverse = 1 / (factor + forces.z[i])
        shear += forces.w[i] * inverse
        steepness += forces.w[i] * inverse * inverse
    return shear, steepness


@compilable
def _graded(m_alpha: float, at_failure: float) -> int:
    """By the smallest m_α/cos α, at the root and at F = 1. A base that locks before F falls to 1
    keeps the root above 1 however weak the rest is, so a root beside it says nothing."""
    if m_alpha > MIN_M_ALPHA:
        return SOUND
    return SMALL_M_ALPHA if m_alpha > 0 and at_failure > 0 else NO_ROOT


@compilable
def _is_plane(surface: Surface, slices: Record) -> bool:
    for i in range(slices.count):
        if surface.radius or abs(slices.sin[i].real - slices.sin[0].real) > 1e-9:
            return False
    return True


@compilable
def _is_frictionless_arc(surface: Surface, slices: Record, forces: Record) -> bool:
    for i in range(slices.count):
        if not surface.radius or forces.tan_friction[i].real != 0:
            return False
    return slices.level_from == slices.level_until


@compilable
def _rigorous(
    half_sine: bool, surface: Surface, start: Number, dip: float, slices: Record, forces: Record
) -> tuple[Number, Number, int]:
    """F and λ. Interslice forces tend to be a little flatter than the chord; else start level."""
    best = start * math.nan, 0 * start, NO_ROOT
    for share in (0.8, 0.1):
        factor, ratio = balanced_factor(
            half_sine, surface, start, share * dip + 0 * start, slices, forces
        )
        if not factor.real > 0:
            continue
        at_root = _least_m_alpha(half_sine, factor.real, ratio.real, slices, forces)
        if at_root > MIN_M_ALPHA:
            # Slices that hold each other up against the slide are no mechanism.
            return factor, ratio, SOUND if surface.radius or ratio.real > 0 else IMPLAUSIBLE
        if _graded(at_root, _least_m_alpha(half_sine, 1.0, ratio.real, slices, forces)) > best[2]:
            best = factor, ratio, SMALL_M_ALPHA
    return best


@compilable
def _least_m_alpha(
    half_sine: bool, factor: float, ratio: float, slices: Record, forces: Record
) -> float:
    """Over cos α, with the interslice forces' inclination allowed for; no more than is needed to
    grade the solution: 0, MIN_M_ALPHA or 1."""
    small = negative = 0
    for i in range(slices.count):
        tan_base = slices.sin[i].real * slices.secant[i].real
        mobilised = forces.tan_friction[i].real * (1 / factor)
        lean = ratio * 0.5 * (slices.shape[i] + slices.shape[i + 1]).real if half_sine else ratio
        m_alpha = 1 + mobilised * tan_base + lean * (tan_base - mobilised)
        small += m_alpha * m_alpha <= MIN_M_ALPHA**2 * (1 + lean * lean)
        negative += m_alpha <= 0
    return 0.0 if negative else MIN_M_ALPHA if small else 1.0


@compilable
def _janbu_correction(section: SectionArrays, run: Number, rise: Number, slices: Record) -> Number:
    """f0 = 1 + b1 (d/L − 1.4 (d/L)²), with L the chord and d the greatest depth square to it."""
    deepest, cohesionless, frictionless = 0.0, True, True
    for i in range(slices.count):
        below = (slices.x[i] - slices.x[0]) * rise - (slices.y[i] - slices.y[0]) * run
        deepest = below if below.real > deepest.real else deepest
        if slices.length[i].real > 1e-4 * run.real:
            cohesionless &= section.layers[slices.layer[i], 1] > 0
            frictionless &= section.layers[slices.layer[i], 2] > 0
    depth = deepest / (run * run + rise * rise)
    return 1 + (0.69 if frictionless else 0.31 if cohesionless else 0.5) * depth * (1 - 1.4 * depth)
