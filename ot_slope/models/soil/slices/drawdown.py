"""Duncan, Wright and Wong's rapid drawdown: the strengths of its second and third stages."""

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.strength import TERMS, at_least
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import Number, Record
from ot_slope.models.soil.slices.parameters import Layout


@compilable
def undrained_strength(
    stress: Number, failing: Number, shear: Number, tan: Number, isotropic: Number
) -> Number:
    """su [kPa] of soil consolidated under σ′ and that `shear`: between its strength when
    consolidated under none, and the `failing` one of the drained envelope, by σ₁′/σ₃′."""
    secant = np.sqrt(1 + tan * tan)
    minor, minor_at_failure = stress - shear * (secant - tan), stress - failing * (secant - tan)
    if minor.real <= 0 or minor_at_failure.real <= 0 or failing.real == 0:
        return isotropic if isotropic.real < failing.real else failing
    return isotropic + (failing - isotropic) * (shear / minor) / (failing / minor_at_failure)


@compilable
def stop_draining(
    layout: Layout, p: Array, mobilised: Number, slices: Record, forces: Record
) -> None:
    """After the first stage, whose factor of safety is 1/`mobilised`."""
    for i in range(slices.count):
        intercept, angle = slices.terms[i, TERMS], slices.terms[i, TERMS + 1]
        if intercept != inputs.ABSENT:
            length, tan, held = slices.length[i], forces.tan_friction[i], forces.held[i]
            forces.drained_cohesion[i], forces.drained_tan[i] = forces.cohesion[i], tan
            stress = forces.normal[i] / length
            failing = (forces.cohesion[i] - held) / length + stress * tan
            d, tan_angle = p[intercept], p[angle]
            if layout.floored:
                d, tan_angle = at_least(d, 0.0), at_least(tan_angle, 0.0)
            su = undrained_strength(
                stress, failing, failing * mobilised, tan, d + stress * tan_angle
            )
            forces.cohesion[i], forces.tan_friction[i] = at_least(su, 0.0) * length + held, 0.0


@compilable
def drain_where_weaker(slices: Record, forces: Record) -> bool:
    """After the second stage. Whether any base does."""
    changed = False
    for i in range(slices.count):
        if slices.terms[i, TERMS] != inputs.ABSENT:
            drained = forces.drained_cohesion[i] + forces.normal[i] * forces.drained_tan[i]
            if drained.real < forces.cohesion[i].real:
                forces.cohesion[i] = forces.drained_cohesion[i]
                forces.tan_friction[i], changed = forces.drained_tan[i], True
    return changed
