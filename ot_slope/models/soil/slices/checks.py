"""Doubts about the slices of a study's surfaces, with every input at its mean."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.quantity import Quantity
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.ponds import is_ponded
from ot_slope.models.soil.section.random_fields import long_slices
from ot_slope.models.soil.section.slip_surface import grazes_crack
from ot_slope.models.soil.slices import equilibrium
from ot_slope.models.soil.slices.arrays import Record
from ot_slope.models.soil.slices.kernel import SurfaceKernel
from ot_slope.probability.variables import Variables


def slice_warnings(
    section: Section, kernels: Mapping[str, SurfaceKernel], variables: Variables
) -> list[str]:
    warnings, anchors = [], section.inputs.supports
    holds = np.zeros(len(anchors), dtype=bool)
    for name, kernel in kernels.items():
        doubts = [*_of_solution(kernel), _of_crack(kernel, variables)]
        slices, parts = kernel.method.slices(kernel.slip)
        holds |= slices["anchored"][: len(anchors)] >= 0
        doubts.append(_of_grid(section, slices))
        doubts += [
            _of_field(section, slices, parts, field, scale)
            for field, scale in variables.scales.items()
        ]
        warnings += [f"{name}: {doubt}" for doubt in doubts if doubt]
    # Other surfaces of a search cross the rest.
    holds |= holds.any() and any(surface.search for surface in section.inputs.surfaces)
    return warnings + [
        f"{type(anchor).__name__.lower()} {anchor.name} crosses no slip surface, so holds none"
        for anchor, held in zip(anchors, holds, strict=True)
        if not held
    ]


def _of_solution(kernel: SurfaceKernel) -> Iterator[str | None]:
    resistance, *_, grade = kernel.at_means
    if kernel.method.method in equilibrium.ORDINARY and is_ponded(kernel.slip.section):
        yield (
            "Fellenius' method leaves out water pressure between slices, and is far off under "
            "ponded water; use the model slope with another method"
        )
    if grade[0] == equilibrium.SMALL_M_ALPHA:
        yield (
            f"a slice's m_α is under {equilibrium.MIN_M_ALPHA} cos α, so its normal force is "
            "unrealistic and the factor of safety may be too high; flatten the surface's exit"
        )
    if grade[0] == equilibrium.NO_ROOT and np.isfinite(resistance[0]):
        yield (
            "the method did not converge at the mean values; a simpler one shows failure, and the "
            "factor of safety is only its estimate"
        )


def _of_crack(kernel: SurfaceKernel, variables: Variables) -> str | None:
    section, crack = kernel.slip.section, kernel.slip.section.inputs.crack
    depth = variables.marginal_of(crack.depth) if crack else None
    if not (depth and grazes_crack(section, kernel.slip.surface, depth.sd)[0]):
        return None
    return (
        "it is hardly deeper than the tension crack, which some samples have and others lack; "
        "FOSM, PEM and FORM are unreliable here, so rely on sampling"
    )


def _of_grid(section: Section, slices: Record) -> str | None:
    inputs, count = section.inputs, slices["count"]
    if not (inputs.water and inputs.water.grid):
        return None
    reads = np.array([not (layer.ru or layer.piezometric) for layer in inputs.layers])
    outside = (slices["triangle"][:count] < 0) & reads[slices["layer"][:count]]
    if (share := np.average(outside, weights=slices["length"][:count])) < 0.005:
        return None
    instead = "the water table's" if section.table else "zero"
    return (
        f"{100 * share:.0f} % of it lies outside water.grid, where the pore pressure is {instead}"
    )


def _of_field(
    section: Section, slices: Record, parts: Array, field: str, scale: Sequence[float]
) -> str | None:
    layers, count = section.inputs.layers, slices["count"]

    def uses(inputs: Iterable[Iterable[Quantity | None]]) -> Array:
        return np.array([any(q and q.variable == field for q in own) for own in inputs])

    weights = ((layer.unit_weight, layer.saturated_unit_weight) for layer in layers)
    in_strength = uses(layer.strength_inputs for layer in layers)[slices["layer"][:count]]
    weighed = parts["slice"][uses(weights)[parts["layer"]]]
    run = np.diff(slices["x"][: count + 1]) * (in_strength | np.isin(np.arange(count), weighed))
    return long_slices(field, scale, run, np.diff(slices["y"][: count + 1]) * in_strength)
