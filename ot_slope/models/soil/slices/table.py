"""One surface's slices at the means, as the rows from which its factor of safety follows.

The solver keeps only the sum of the moments by which forces miss the bases. Each slice's own is
found here, by calling the solver's functions again as plain Python.
"""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import SliceTable
from ot_slope.models.soil.section.intersections import Surface, surface_in
from ot_slope.models.soil.slices import loads, water
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import Record, Workspace
from ot_slope.models.soil.slices.equilibrium import (
    BISHOP,
    FELLENIUS,
    FELLENIUS_EFFECTIVE,
    JANBU_CORRECTED,
    NO_ROOT,
    ORDINARY,
    RIGOROUS,
)
from ot_slope.models.soil.slices.forces import _weigh
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SurfaceKernel
from ot_slope.models.soil.slices.stages import Problem

_HOW = {
    FELLENIUS: "Fellenius takes σ′ l = (W + V) cos α − H sin α − u l.",
    FELLENIUS_EFFECTIVE: "Fellenius takes σ′ l = (W + V) cos α − H sin α − u l cos²α.",
    BISHOP: "Bishop's F is the root of "
    "F ΣS = Σ a [c l + T + ((W + V) / cos α − u l) tan φ] / (1 + tan α tan φ / F).",
}
_WITH_INTERSLICE_FORCES = "σ′ includes the method's interslice forces."
_AFTER_DRAWDOWN = "This is the drawdown's last stage: an undrained base has its su as c, and no φ."
_BEFORE_DRAWDOWN = "This is before the drawdown, as the slope fails then already."


@np.errstate(all="ignore")
def slice_table(kernel: SurfaceKernel[MethodOfSlices]) -> SliceTable | None:
    """From left to right, with the signs of docs/result.md. None without a factor of safety."""
    section, surface = kernel.slip.section, surface_in(kernel.slip.surface.batch, 0)
    if not (solved := _governing_stage(kernel)):
        return None
    problem, p, work = solved
    slices, forces = _copied(work.slices[0]), _copied(work.forces[0])
    count = slices.count
    relief, held = _off_the_bases(problem, surface, p, slices, work)
    arm = np.ones(count)
    arm[slices.level_from : slices.level_until] = slices.arm
    x, length = problem.section.facing * slices.x[: count + 1], slices.length[:count]
    cohesion, tan_friction = (forces.cohesion[:count] - held) / length, forces.tan_friction[:count]
    stress, driving = forces.normal[:count] / length, arm * forces.driving[:count]
    columns = {
        "x_left": np.minimum(x[:-1], x[1:]),
        "x_right": np.maximum(x[:-1], x[1:]),
        "weight": forces.weight[:count],
        "base_angle": np.degrees(np.arctan2(slices.sin[:count], slices.cos[:count])),
        "base_length": length,
        "layer": [section.inputs.layers[number].name for number in slices.layer[:count]],
        "cohesion": cohesion,
        "friction": np.degrees(np.arctan(tan_friction)),
        "pore_pressure": forces.uplift[:count] / length,
        "vertical_load": forces.down[:count] - forces.weight[:count],
        "horizontal_load": forces.out[:count],
        "driving_moment": driving - relief / surface.radius if surface.radius else driving,
        "normal_stress": stress,
        "shear_strength": cohesion + stress * tan_friction,
        "support_resistance": held,
        "shear_arm": arm,
    }
    rows = [
        {key: own[i] if key == "layer" else _tidy(own[i]) for key, own in columns.items()}
        for i in range(count)
    ]
    method, is_arc = problem.method, surface.radius and slices.level_from == slices.level_until
    by_moments = method in (*ORDINARY, BISHOP) or (method in RIGOROUS and is_arc)
    notes = [_HOW.get(method, _WITH_INTERSLICE_FORCES)]
    if section.inputs.drawdown:
        notes.append(_AFTER_DRAWDOWN if problem.layout.drawdown else _BEFORE_DRAWDOWN)
    if "friction" in kernel.method.readings:
        notes.append("Here tan φ is the soil's times 1 − U, for the excess pore pressure.")
    rows = rows[::-1] if section.mirrored else rows
    return SliceTable(rows, not by_moments, method == JANBU_CORRECTED, notes)


def _tidy(number: Any) -> float:
    """Without the last bits, which would print 30° as 29.999999999999996, and without −0."""
    return float(f"{number:.12g}") + 0.0


def _governing_stage(
    kernel: SurfaceKernel[MethodOfSlices],
) -> tuple[Problem, Array, Workspace] | None:
    """The solution, with its sample. A drawdown ends in its last stage, but its factor of safety
    is the first stage's if the slope fails there, and by more."""
    method, slip = kernel.method, kernel.slip
    parameters = method.parameters(slip.section.inputs, {})
    parameters.layout = whole = parameters.layout._replace(finds_normals=True)
    factor = method.solve(slip.section, slip.surface, parameters).factors(NO_ROOT + 1)[0]
    if not math.isfinite(factor):
        return None
    if whole.drawdown and factor < 1:
        parameters.layout = whole._replace(drawdown=False)
        first = method.solve(slip.section, slip.surface, parameters).factors(NO_ROOT)[0]
        if not math.isclose(max(first, 0.0), factor):
            parameters.layout = whole
    problem, work = method.solved(slip, parameters)
    return problem, parameters.table[0], work


def _copied(record: Record) -> Any:
    return SimpleNamespace(**{name: record[name].copy() for name in record.dtype.names})


class _Row(list[float]):
    """It knows which item was last set."""

    last = 0

    def __setitem__(self, i: Any, value: Any) -> None:
        self.last = i
        super().__setitem__(i, value)


class _ForcesBySlice(SimpleNamespace):
    """In place of the solver's `forces`. `loads.act` adds a force to one slice's `out`, and then
    its moment to `relief`: that goes to the same slice's item of `reliefs`."""

    @property
    def relief(self) -> float:
        return self.reliefs[self.out.last]

    @relief.setter
    def relief(self, moment: float) -> None:
        self.reliefs[self.out.last] = moment


def _off_the_bases(
    problem: Problem, surface: Surface, p: Array, slices: Record, work: Workspace
) -> tuple[Array, Array]:
    """Each slice's part of `forces.relief` [kN·m/m], and its passive supports' `held` [kN/m]."""
    section, layout, count = problem.section, problem.layout, slices.count
    names = ("weight", "down", "held", "table", "level", "reliefs")
    forces = _ForcesBySlice(out=_Row([0.0] * count), **{n: np.zeros(count + 1) for n in names})
    wet, seeps = water.has_line(section, water.TABLE), len(section.heads) > 0
    if wet:
        water.place_table(section, layout, water.TABLE, p, slices, forces)
    if problem.at_centroid and p[inputs.SEISMIC]:
        saturates = (wet or seeps) and layout.has_saturated
        for part in work.parts[: slices.parts].tolist():
            own: Any = [
                SimpleNamespace(**dict(zip(work.parts.dtype.names or (), part, strict=True)))
            ]
            alone = SimpleNamespace(**vars(slices) | {"count": 0, "parts": 1})
            moment = _weigh(section, layout, saturates, p, alone, own, forces)
            forces.reliefs[own[0].slice] += p[inputs.SEISMIC] * moment
    table = water.LOWERED if layout.drawdown else water.TABLE
    if wet := water.has_line(section, table):
        water.place_table(section, layout, table, p, slices, forces)
    if wet or seeps:
        water.ponds(section, layout, table, p, slices, forces)
    loads.ground_loads(section, layout, p, slices, forces)
    if p[inputs.CRACK_DEPTH] > 0:
        water.water_in_crack(p, slices, forces)
    loads.supports(section, layout, surface, p, slices, forces)
    return forces.reliefs[:count], forces.held[:count]
