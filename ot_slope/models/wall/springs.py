"""The beam's equilibrium in one stage, on springs that yield and struts that go slack.

It is the minimum of a convex energy, so Newton's iteration, with its step cut back where it
overshoots, converges whenever there is one. The matrix is always real: derivatives, which are the
imaginary parts, converge with the last steps.
"""

import math

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Value
from ot_slope.models.wall.arrays import (
    DEFLECTION,
    EARTH,
    EXCAVATED,
    LEAST,
    MOST,
    PRELOAD,
    REACTION,
    RETAINED,
    RIGIDITY,
    SLOPE,
    STIFFNESS,
    SUBGRADE,
    UNMOVED,
    WATER,
    Mesh,
    Sample,
    Scratch,
    Staging,
    State,
    larger,
)
from ot_slope.models.wall.beam import bend, solve

_MAX_STEPS, _MAX_CUTS = 200, 60
_LAST_STEP = 1e-6  # of the deflection; the error left after it is about its square
# A short element in a very stiff wall leaves rounding noise in the steps, which never dies away.
_PATIENCE, _NOISE = 50, 1e-4
_RESIDUAL_STIFFNESS = 1e-9  # the share left to a yielded spring, so that every step exists
_LONGEST_STEP = 0.1  # of the wall's length, beyond the deflection so far
_OVERSHOOT = 0.3  # the energy's slope where a step may end, of that where it began


@compilable
def balance(
    mesh: Mesh, staging: Staging, sample: Sample, state: State, scratch: Scratch, stage: int
) -> bool:
    """From the unknowns as they stand; False if it does not converge."""
    at_nodes, (residual, step, before) = (
        state.at_nodes[stage],
        (scratch.vectors[0], scratch.vectors[1], scratch.vectors[2]),
    )
    steps, cuts, length, descent, last_steps = 0, 0, 0.0, math.inf, 0
    while _load(mesh, staging, sample, state, scratch, stage):
        # Derivatives that start from nothing need a second step at the solution.
        if last_steps > (1 if _has_derivatives(step) else 0):
            return True
        if (
            steps
            and not last_steps
            and cuts < _MAX_CUTS
            and _work(residual, step) < -_OVERSHOOT * descent
        ):
            cuts, length = cuts + 1, length / 2
        else:
            if steps == _MAX_STEPS or not _newton_step(scratch.matrix, residual, step):
                return False
            steps, cuts, descent = steps + 1, 0, _work(residual, step)
            size = change = 0.0
            for i in range(len(step)):
                before[i, 0], before[i, 1] = at_nodes[DEFLECTION, i], at_nodes[SLOPE, i]
                size = max(size, abs(before[i, 0].real), abs(before[i, 1].real))
                change = max(change, abs(step[i, 0].real), abs(step[i, 1].real))
            if not math.isfinite(descent):
                return False
            # Once nearly all has yielded, the energy is almost flat and a whole step goes too far.
            length = min(1.0, (size + _LONGEST_STEP * mesh.nodes[-1]) / max(change, 1e-300))
            last_steps += change <= size * (_LAST_STEP if steps <= _PATIENCE else _NOISE)
        for i in range(len(step)):
            at_nodes[DEFLECTION, i] = before[i, 0] + length * step[i, 0]
            at_nodes[SLOPE, i] = before[i, 1] + length * step[i, 1]
    return False


@compilable
def strut_force(staging: Staging, sample: Sample, state: State, stage: int, strut: int) -> Value:
    """Per metre of wall, if it could pull; the strut is one that acts."""
    node, own = staging.strut_nodes[strut], sample.struts[strut]
    placed_at = state.at_nodes[staging.installed[strut], DEFLECTION, node]
    return own[PRELOAD] + own[STIFFNESS] * (state.at_nodes[stage, DEFLECTION, node] - placed_at)


@compilable
def _load(
    mesh: Mesh, staging: Staging, sample: Sample, state: State, scratch: Scratch, stage: int
) -> bool:
    """Sets the pressures, the struts' reactions, the residual and the tangent matrix. False if some
    stiffness is not positive."""
    at_nodes, faces, residual, matrix = (
        state.at_nodes[stage],
        state.faces[stage],
        scratch.vectors[0],
        scratch.matrix,
    )
    bend(mesh, sample.general[RIGIDITY], at_nodes, residual, matrix)
    sound, first = sample.general[RIGIDITY].real > 0, staging.first_buried[stage]
    for i in range(len(mesh.nodes) - 1):
        for p in range(3 * i, 3 * i + 3):
            a, b, c, d = mesh.shapes[p, 0], mesh.shapes[p, 1], mesh.shapes[p, 2], mesh.shapes[p, 3]
            if staging.both_sides or p >= first:
                y = a * at_nodes[DEFLECTION, i] + b * at_nodes[SLOPE, i]
                y += c * at_nodes[DEFLECTION, i + 1] + d * at_nodes[SLOPE, i + 1]
                state.moved[stage, p], subgrade = y, sample.layers[mesh.layer_of[p], SUBGRADE]
                sound &= subgrade.real > 0
                k = _RESIDUAL_STIFFNESS
                if staging.both_sides:
                    k += _spring(
                        faces[RETAINED],
                        p,
                        -subgrade * y,
                        staging.rounding[stage, RETAINED, p],
                        True,
                    )
                if p >= first:
                    k += _spring(
                        faces[EXCAVATED],
                        p,
                        subgrade * y,
                        staging.rounding[stage, EXCAVATED, p],
                        staging.both_sides,
                    )
                _stiffen(matrix, i, k * subgrade.real * mesh.weights[p], a, b, c, d)
            net = faces[RETAINED, WATER, p] + faces[RETAINED, EARTH, p]
            net = (net - faces[EXCAVATED, WATER, p] - faces[EXCAVATED, EARTH, p]) * mesh.weights[p]
            residual[i, 0] += a * net
            residual[i, 1] += b * net
            residual[i + 1, 0] += c * net
            residual[i + 1, 1] += d * net
        at_nodes[REACTION, i] = 0.0
    for strut in range(len(staging.installed)):
        if staging.installed[strut] < stage:
            node, stiffness = staging.strut_nodes[strut], sample.struts[strut, STIFFNESS].real
            force = strut_force(staging, sample, state, stage, strut)
            sound &= stiffness > 0
            matrix[node, 0] += stiffness * (_RESIDUAL_STIFFNESS + (force.real >= 0))
            residual[node, 0] -= larger(force, 0.0)
            at_nodes[REACTION, node] += larger(force, 0.0)
    return sound


@compilable
def _spring(face: Array, p: int, gain: Value, rounding: float, has_least: bool) -> float:
    """Sets the earth pressure, and gives the share of the spring that is still elastic.

    A spring stands for a length of ground that does not yield all at once, so its corners are
    rounded. Derivatives would otherwise jump by a per cent or two as a plastic zone passed it.
    """
    trial = face[UNMOVED, p] + gain
    over, under = trial - face[MOST, p] + rounding / 2, face[LEAST, p] - trial + rounding / 2
    if over.real >= rounding or (has_least and under.real >= rounding):
        face[EARTH, p] = face[MOST, p] if over.real >= rounding else face[LEAST, p]
        return 0.0
    elastic = 1.0
    if over.real > 0:
        trial, elastic = trial - over * over * (0.5 / rounding), elastic - over.real / rounding
    if has_least and under.real > 0:
        trial, elastic = trial + under * under * (0.5 / rounding), elastic - under.real / rounding
    face[EARTH, p] = trial
    return max(elastic, 0.0)


@compilable
def _stiffen(matrix: Array, i: int, k: float, a: float, b: float, c: float, d: float) -> None:
    """By a spring at a point of element i, whose shapes are a to d."""
    matrix[i, 0] += k * a * a
    matrix[i, 1] += k * a * b
    matrix[i, 2] += k * b * b
    matrix[i, 3] += k * a * c
    matrix[i, 4] += k * a * d
    matrix[i, 5] += k * b * c
    matrix[i, 6] += k * b * d
    matrix[i + 1, 0] += k * c * c
    matrix[i + 1, 1] += k * c * d
    matrix[i + 1, 2] += k * d * d


@compilable
def _newton_step(matrix: Array, residual: Array, step: Array) -> bool:
    """Where rounding has removed the residual stiffness, a stiffer matrix still points downhill."""
    extra = 0.0
    while extra < 1:
        if solve(matrix, 1 + extra, residual, step):
            return True
        extra = max(10 * extra, 1e-15)
    return False


@compilable
def _work(residual: Array, step: Array) -> float:
    work = 0.0
    for i in range(len(step)):
        work += residual[i, 0].real * step[i, 0].real + residual[i, 1].real * step[i, 1].real
    return work


@compilable
def _has_derivatives(step: Array) -> bool:
    return step[0, 0].imag != 0
