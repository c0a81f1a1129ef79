"""Each sample through the stages, compiled. Deflection y is positive towards the excavation."""

import math

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array
from ot_slope.models.wall import checks
from ot_slope.models.wall.arrays import (
    DEFLECTION,
    EMBEDMENT,
    EXCAVATED,
    FORCES,
    HEAVE,
    MAX_DEFLECTION,
    MAX_MOMENT,
    MOMENT,
    PIPING,
    PIVOT,
    RESERVE,
    RETAINED,
    SHEAR_AT_FOOT,
    SHEAR_AT_TOP,
    SLOPE,
    SURCHARGE,
    Mesh,
    Sample,
    Scratch,
    Staging,
    State,
    larger,
)
from ot_slope.models.wall.beam import internal_forces, peak
from ot_slope.models.wall.pressures import carry_over, cohesion_at, set_limits, settle, weight_above
from ot_slope.models.wall.springs import balance, strut_force


@compiled
def analyse(
    mesh: Mesh, staging: Staging, samples: Sample, states: State, scratch: Scratch, found: Array
) -> None:
    """Fills `found`, of zeros, by sample and stage. From a stage with no equilibrium on, the beam's
    figures stay zero; from one that does not converge, they are NaN. `states` has one for each
    sample, or one for them all to use in turn."""
    for i in range(len(found)):
        sample, own = (
            Sample(samples.general[i], samples.layers[i], samples.struts[i]),
            i % len(states.moved),
        )
        state = State(states.faces[own], states.moved[own], states.at_nodes[own])
        for p in range(len(mesh.depths)):
            scratch.ground[0, p] = weight_above(mesh, sample, mesh.depths[p])
            scratch.ground[1, p] = cohesion_at(mesh, sample, mesh.layer_of[p], mesh.depths[p])
        stands = converges = True
        for stage in range(0 if staging.both_sides else 1, len(staging.levels)):
            _excavate(mesh, staging, sample, state, scratch, stage)
            if not stage:
                continue
            figures = found[i, stage - 1]
            _check(mesh, staging, sample, state.faces[stage], stage, figures)
            stands &= not figures[RESERVE].real <= 0
            if stands:
                _guess(staging, state.at_nodes, stage)
                converges = converges and balance(mesh, staging, sample, state, scratch, stage)
                _read(mesh, staging, sample, state, stage, figures, 1.0 if converges else math.nan)


@compilable
def _excavate(
    mesh: Mesh, staging: Staging, sample: Sample, state: State, scratch: Scratch, stage: int
) -> None:
    for side in (RETAINED, EXCAVATED):
        face, is_dug = state.faces[stage, side], side == EXCAVATED
        surcharge = sample.general[SURCHARGE] * (0.0 if is_dug or not stage else 1.0)
        set_limits(mesh, sample, scratch.ground, staging.levels[stage] * is_dug, surcharge, face)
        if staging.both_sides:
            settle(face)
            if stage:
                before, moved = state.faces[stage - 1, side], state.moved[stage - 1]
                carry_over(mesh, sample, before, moved, 1.0 if is_dug else -1.0, face)


@compilable
def _check(
    mesh: Mesh, staging: Staging, sample: Sample, faces: Array, stage: int, figures: Array
) -> None:
    figures[RESERVE] = checks.reserve(mesh, staging, faces, stage)
    if staging.checked:
        figures[EMBEDMENT], figures[EMBEDMENT + 1], figures[PIVOT] = checks.embedment(
            mesh, staging, faces, stage
        )
        figures[HEAVE], figures[HEAVE + 1] = checks.heave(mesh, staging, sample, stage)
        figures[PIPING], figures[PIPING + 1] = checks.piping(mesh, sample, staging.levels[stage])


@compilable
def _guess(staging: Staging, at_nodes: Array, stage: int) -> None:
    for row in (DEFLECTION, SLOPE):
        for i in range(at_nodes.shape[2]):
            at_nodes[stage, row, i] = staging.start[stage, row, i]
            if staging.both_sides:
                at_nodes[stage, row, i] += at_nodes[stage - 1, row, i]


@compilable
def _read(
    mesh: Mesh,
    staging: Staging,
    sample: Sample,
    state: State,
    stage: int,
    figures: Array,
    scale: float,
) -> None:
    own = state.at_nodes[stage]
    internal_forces(mesh, state.faces[stage], own)
    figures[MAX_MOMENT] = scale * peak(
        mesh.nodes, own[MOMENT], own[SHEAR_AT_TOP], own[SHEAR_AT_FOOT]
    )
    figures[MAX_DEFLECTION] = scale * peak(mesh.nodes, own[DEFLECTION], own[SLOPE], own[SLOPE, 1:])
    for strut in range(len(staging.installed)):
        if staging.installed[strut] < stage:
            figures[FORCES + strut] = scale * larger(
                strut_force(staging, sample, state, stage, strut), 0.0
            )
