"""Each base's strength as a line: `cohesion` [kN/m], with what supports add, and `tan_friction`."""

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section import strength as laws
from ot_slope.models.soil.section.strength import at_least, cohesion_at
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.parameters import Layout

# Of tan φ·tan α/F on a base that falls. A curve is upright at its apex, where a flatter line
# through the same point gives the same F, and keeps m_α positive.
_MOST_LOCKING = 0.6


@compilable
def set_strengths(
    section: SectionArrays, layout: Layout, p: Array, slices: Record, forces: Record
) -> None:
    """It needs `forces.down` with only the soil and the ponds. A curve gets its apex."""
    first = 0
    while first < slices.count:  # a run of like bases is quicker than each one's own look-up
        at_top, gradient = p[slices.cohesion[first]], p[slices.gradient[first]]
        tan_friction, until = p[slices.friction[first]], slices.same_until[first]
        for i in range(np.uint32(first), until):
            forces.cohesion[i] = cohesion_at(slices.depth[i], at_top, gradient) * slices.length[i]
            forces.tan_friction[i] = tan_friction
        law, at = section.layers[slices.layer[first], 0], slices.terms[first]
        for i in range(np.uint32(first), until if law == laws.SHANSEP else np.uint32(0)):
            vertical = (forces.down[i] * slices.secant[i] - forces.uplift[i]) / slices.length[i]
            su = laws.shansep(vertical, p[at[0]], p[at[1]], p[at[2]], p[at[3]])
            forces.cohesion[i] = at_least(su, p[at[4]]) * slices.length[i]
        for i in range(np.uint32(first), until if law == laws.ANISOTROPIC else np.uint32(0)):
            slope = section.facing * slices.sin[i] * slices.secant[i]
            share = laws.bedding_share(slope, p[at[0]], p[at[1]], p[at[2]])
            forces.cohesion[i] += share * (p[at[3]] * slices.length[i] - forces.cohesion[i])
            forces.tan_friction[i] += share * (p[at[4]] - tan_friction)
        first = int(until)
    for i in range(slices.count if layout.floored else 0):
        forces.cohesion[i] = forces.cohesion[i] if forces.cohesion[i].real >= 0 else 0.0
        forces.tan_friction[i] = forces.tan_friction[i] if forces.tan_friction[i].real >= 0 else 0.0


@compilable
def start_curves(slices: Record, forces: Record) -> None:
    """Each starts flat, with a guess at its base's normal force."""
    for i in range(slices.count):
        cos, alone = slices.cos[i], forces.down[i] * slices.secant[i] - forces.uplift[i]
        forces.normal[i] = alone * (cos * cos if slices.sin[i].real > 0 else slices.secant[i])
        forces.point[i], forces.reach[i], forces.stretch[i] = 0.0, 1.0, 1.0
        forces.at_apex[i] = forces.cohesion[i]


@compilable
def renew_tangents(
    section: SectionArrays,
    p: Array,
    mobilised: Number,
    ratio: Number,
    slices: Record,
    forces: Record,
) -> float:
    """At `forces.normal`, which came of a factor of safety of 1/`mobilised` and of λ = `ratio`.
    It returns the share by which the old lines had missed the strength there."""
    first, missed, whole = 0, 0.0, 1e-300
    while first < slices.count:
        law, at, until = (
            section.layers[slices.layer[first], 0],
            slices.terms[first],
            slices.same_until[first],
        )
        if law >= laws.POWER:
            curve = laws.curve_of(law, p[at[0]], p[at[1]], p[at[2]], p[at[3]])
            span = np.uint32(first), until
            # With a constant for the law, the bases are renewed in vectors.
            missed += (
                _renew(laws.POWER, curve, span, mobilised, ratio, slices, forces)
                if law == laws.POWER
                else _renew(laws.HOEK_BROWN, curve, span, mobilised, ratio, slices, forces)
            )
        first = int(until)
    for i in range(slices.count):
        whole += abs((forces.cohesion[i] + forces.normal[i] * forces.tan_friction[i]).real)
    return missed / whole


@compilable
def _renew(
    law: int,
    curve: tuple[Number, ...],
    span: tuple[Number, Number],
    mobilised: Number,
    ratio: Number,
    slices: Record,
    forces: Record,
) -> float:
    """A base's own balance is σ′ + m·τ = constant. Each takes a step of Newton's towards its root,
    in a form that cannot pass the apex."""
    (apex, per_stress, size, exponent, mb), missed = curve, 0.0
    middle = (span[0] + span[1]) // np.uint32(2)
    if law == laws.HOEK_BROWN and forces.point[middle].real == 0:  # a better first guess
        usual = at_least(forces.normal[middle] / slices.length[middle] - apex, 1.0)
        per_stress *= usual / laws.point_on(law, per_stress * usual, size, exponent, mb)[0]
    for i in range(span[0], span[1]):
        length, normal, sin, cos = slices.length[i], forces.normal[i], slices.sin[i], slices.cos[i]
        before = forces.cohesion[i] + normal * forces.tan_friction[i]
        beyond, m = normal - apex * length, mobilised * (sin - ratio * cos) / (cos + ratio * sin)
        without_shear = beyond + m * (before - forces.at_apex[i])
        is_flat = (without_shear.real <= 0) & ((m.real >= 0) | (beyond.real <= 0))
        wanted, point = beyond / length, forces.point[i]
        growth = (wanted - forces.reach[i]) / (forces.reach[i] * forces.stretch[i])
        moved = point * (1 + growth) if growth.real > 0 else point / (1 - growth)
        point = at_least(moved if point.real > 0 else per_stress * wanted, 1e-12)
        reach, shear, slope, stretch = laws.point_on(law, point, size, exponent, mb)
        slope = -_MOST_LOCKING / m if (slope * m).real < -_MOST_LOCKING else slope
        slope, shear = (0.0 * slope, 0.0 * shear) if is_flat else (slope, shear)
        forces.point[i], forces.reach[i], forces.stretch[i] = (
            0.0 if is_flat else point,
            reach,
            stretch,
        )
        forces.cohesion[i] = forces.at_apex[i] + (shear - slope * (apex + reach)) * length
        forces.tan_friction[i] = slope
        missed += abs((forces.cohesion[i] + normal * slope - before).real)
    return missed
