"""The compiled loops over pairs of a surface and a sample.

Derivatives come from the same code as values, run on complex numbers. Adding i·h to one input adds
i·h·∂y/∂x to every result y. With a tiny h nothing else changes and nothing cancels, so this is
forward-mode differentiation, exact to rounding. Newton's last step carries the derivative through
an iteration, as the implicit function theorem does. That is why the code compares `.real` parts.
"""

from ot_slope.compiling import compilable, compiled
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import Batch, surface_in
from ot_slope.models.soil.slices.arrays import Number, Record, Workspace
from ot_slope.models.soil.slices.cutting import cut
from ot_slope.models.soil.slices.parameters import CRACK_DEPTH, Layout
from ot_slope.models.soil.slices.stages import FOR_DERIVATIVES, FOR_FEW, FOR_MANY, Problem, analyse

STEP = 1e-30
_FEW = 200


@compiled
def solve(
    problem: Problem, batch: Batch, table: Array, pairs: Array, work: Workspace, found: Array
) -> None:
    """`pairs` has a row of surfaces and a row of samples, and `found` a row for each of what
    `analyse` gives. Slices are cut again only when the surface or the crack changes."""
    section, layout, slicing, _, _ = problem
    tolerance = FOR_MANY if pairs.shape[1] > _FEW else FOR_FEW
    slices, parts, forces, last, last_depth = work.slices[0], work.parts, work.forces[0], -1, 0.0
    for k in range(pairs.shape[1]):
        surface, p = surface_in(batch, pairs[0, k]), table[pairs[1, k]]
        if pairs[0, k] != last or p[CRACK_DEPTH] != last_depth:
            last, last_depth = pairs[0, k], p[CRACK_DEPTH]
            cut(section, layout, slicing, surface, last_depth, slices, parts)
        resistance, load, estimate, ratio, grade = analyse(
            problem, surface, p, tolerance, slices, parts, forces
        )
        found[0, k], found[1, k], found[2, k] = resistance, load, estimate
        found[3, k], found[4, k] = ratio, grade


@compiled
def differentiate(
    problem: Problem,
    batch: Batch,
    table: Array,
    pairs: Array,
    columns: Array,
    work: Workspace,
    room: tuple[Array, Array],
    crack_step: Number,
    slopes: Array,
) -> None:
    """Fills `slopes` with those of R and of S, by pair and by each of the `columns` that is read.

    `room` is for a row of the table and for which of its columns are read. Only the crack's depth
    moves the slices: unless it is among `columns`, they stay real, and `crack_step` is a real 0.
    """
    section, layout, slicing, _, _ = problem
    slices, parts, forces, (p, read) = work.slices[0], work.parts, work.forces[0], room
    for k in range(pairs.shape[1]):
        surface, row, stale = surface_in(batch, pairs[0, k]), table[pairs[1, k]], True
        for column in range(len(p)):
            p[column], read[column] = row[column], column < layout.first_layer_column
        for j in range(len(columns)):
            column = columns[j]
            if j and not read[column]:  # a surface meets few of a field's cells
                continue
            p[column] += 1j * STEP
            if stale or column == CRACK_DEPTH:
                stale = column == CRACK_DEPTH
                nudged = row[CRACK_DEPTH] + (crack_step if stale else 0.0)
                cut(section, layout, slicing, surface, nudged, slices, parts)
                _mark_columns(layout, slices, parts, read)
            resistance, load, _, _, _ = analyse(
                problem, surface, p, FOR_DERIVATIVES, slices, parts, forces
            )
            slopes[0, k, j], slopes[1, k, j] = resistance.imag / STEP, load.imag / STEP
            p[column] = row[column]


@compilable
def _mark_columns(layout: Layout, slices: Record, parts: Array, read: Array) -> None:
    for i in range(slices.count):
        read[slices.cohesion[i]] = read[slices.gradient[i]] = True
        read[slices.friction[i]] = read[slices.ru[i]] = True
        for term in range(slices.terms.shape[1] if layout.has_terms else 0):
            read[slices.terms[i, term]] = True
    for k in range(slices.parts):
        read[parts[k].dry] = read[parts[k].saturated] = True
