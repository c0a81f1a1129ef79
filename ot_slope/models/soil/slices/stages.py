"""One surface in one sample: the stages of any drawdown, each with its curved envelopes settled."""

import math
from typing import NamedTuple

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import Surface
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.drawdown import drain_where_weaker, stop_draining
from ot_slope.models.soil.slices.equilibrium import (
    IMPLAUSIBLE,
    NO_ROOT,
    ORDINARY,
    RIGOROUS,
    SOUND,
    balance,
)
from ot_slope.models.soil.slices.forces import apply_forces
from ot_slope.models.soil.slices.parameters import Layout
from ot_slope.models.soil.slices.strengths import renew_tangents

# The share of the strength that the tangents may miss. A derivative's error is about its root.
# Many samples at once are only counted, while a few may be differenced.
FOR_MANY, FOR_FEW, FOR_DERIVATIVES = 2e-4, 1e-9, 1e-13
_MAX_RENEWALS, _GOOD_ENOUGH = 40, 5e-4
_GAIN = 15.0  # that one renewal gives at the least, so that its check can be saved
_LEAST_FACTOR, _USUAL_LEAN = 1e-3, 0.6


class Problem(NamedTuple):
    section: SectionArrays
    layout: Layout
    slicing: Slicing
    method: int
    at_centroid: bool


@compilable
def analyse(
    problem: Problem,
    surface: Surface,
    p: Array,
    tolerance: float,
    slices: Record,
    parts: Array,
    forces: Record,
) -> tuple[Number, Number, float, float, int]:
    """R, S, a simpler method's estimate of F, λ, and how sound the solution is.

    With no root, R is NaN; but if the estimate shows failure, R is the estimate's. Each of the
    costly functions is called from one place, as the compiler would copy it for each.
    """
    section, layout, _, method, at_centroid = problem
    resistance = load = ratio = 0.0
    factor, least, lowest, worst = 1.0, math.inf, math.inf, SOUND
    for stage in range(1, 4 if layout.drawdown else 2):
        if stage < 3:
            apply_forces(
                section, layout, at_centroid, stage == 2, surface, p, slices, parts, forces
            )
        estimate, grade, missed = math.nan, SOUND, 0.0
        for step in range(_MAX_RENEWALS):
            if layout.curved:
                mobilised = 0.0 if method in ORDINARY else 1 / factor
                # Tangents that suit level side forces can hide the root of leaning ones.
                lean = _USUAL_LEAN if method in RIGOROUS and not (step and grade) else ratio
                missed = renew_tangents(section, p, mobilised, lean, slices, forces)
                if step and not missed > tolerance:
                    break
            resistance, load, estimate, ratio, grade = balance(
                method, section, surface, layout.finds_normals, slices, forces
            )
            if not (layout.curved or layout.drawdown):
                break
            factor = resistance / load if load.real > 0 else 1 / _LEAST_FACTOR
            factor = factor if not factor.real < _LEAST_FACTOR else _LEAST_FACTOR
            if not layout.curved or (step and missed < _GAIN * tolerance):
                missed = 0.0
                break
        if not missed < _GOOD_ENOUGH:
            resistance, estimate, grade = math.nan, math.nan, NO_ROOT
        worst = min(worst, grade)
        if not layout.drawdown or math.isnan(resistance.real):
            break
        # The first stage counts only if the slope fails in it.
        own = resistance / load if load.real > 0 else math.inf
        own = 0.0 if stage == 1 and own.real < 0 else own
        if own.real < least.real and (stage > 1 or own.real < 1):
            least, lowest = own, estimate
        if stage == 1:
            stop_draining(layout, p, 1 / factor if factor.real > 1 else 1.0, slices, forces)
        elif stage == 3 or not drain_where_weaker(slices, forces):
            resistance, estimate = (
                (least * load, lowest) if load.real > 0 else (resistance, estimate)
            )
            break
    if not worst and not resistance.real < load.real:
        resistance = math.nan
    if forces.punched:  # no slide of the slope, by any method
        estimate, worst = math.nan, min(worst, IMPLAUSIBLE)
    return resistance, load, estimate, ratio.real, worst
