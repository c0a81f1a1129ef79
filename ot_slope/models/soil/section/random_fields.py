"""A grid of cells for each random field, over the layers that use it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import quantities_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.probability.random_fields import Cells
from ot_slope.probability.variables import Variables

MAX_CELLS = 2000  # of all fields together: their correlation is one dense matrix
_PER_SCALE = 16  # cells, where the limit allows
_NOTABLE_EXCESS = 0.03


@dataclass(frozen=True)
class FieldGrids:
    cells: dict[str, Cells]
    details: dict[str, dict[str, object]]
    warnings: list[str]


def field_grids(section: Section, variables: Variables, keys: Collection[str]) -> FieldGrids:
    """Give its cells to every quantity that is a field. Only a layer's `keys` may be one."""
    inputs, scales = section.inputs, variables.scales
    layers, groups = _layers_using(inputs, variables, keys), _groups(variables)
    per_scale = float(_PER_SCALE)
    while True:
        cells: dict[str, Cells] = {}
        for group in groups:
            finest = np.min([scales[name] for name in group], axis=0) / per_scale
            region = set().union(*(layers[name] for name in group))
            cells |= dict.fromkeys(group, _cover(section, region, finest))
        if (count := sum(map(len, cells.values()))) <= MAX_CELLS:
            break
        per_scale *= min(0.97, np.sqrt(MAX_CELLS / count))
    for _, _, quantity in quantities_of(inputs, "model"):
        if quantity.variable in cells:
            quantity.cells = cells[quantity.variable]
    excess = {name: cells[name].excess_variance(scales[name]) for name in cells}
    details: dict[str, dict[str, object]] = {
        name: {"cells": len(own), "cell_size": own.size, "excess_variance": excess[name]}
        for name, own in cells.items()
    }
    warnings = [
        f"{name}: the limit of {MAX_CELLS} cells leaves them coarse beside its scale of "
        f"fluctuation, so {_overstated(share)}; a shorter section allows finer ones"
        for name, share in excess.items()
        if share > _NOTABLE_EXCESS
    ]
    return FieldGrids(cells, details, warnings)


def long_slices(name: str, scale: Sequence[float], run: Array, rise: Array) -> str | None:
    """A warning if slices with those bases [m], which read a field once each, are too long."""
    half = (np.abs(run) / scale[0] + np.abs(rise) / scale[1]).clip(1e-9, 1e9)
    weights = run**2 + rise**2
    if not weights.any():
        return None
    share = np.sum(weights / np.tanh(half)) / np.sum(weights / half) - 1
    if share <= _NOTABLE_EXCESS:
        return None
    return (
        f"its slices are long beside the scale of fluctuation of {name}, so {_overstated(share)}; "
        "use more slices"
    )


def _overstated(share: float) -> str:
    amount = f"up to {100 * share:.0f} %" if share < 10 else "many times"
    return f"the variance of the field's averages is {amount} too high"


def _layers_using(
    inputs: SectionInputs, variables: Variables, keys: Collection[str]
) -> dict[str, set[int]]:
    layers: dict[str, set[int]] = {name: set() for name in variables.scales}
    allowed = {getattr(layer, key): i for i, layer in enumerate(inputs.layers) for key in keys}
    for key, _, quantity in quantities_of(inputs, "model"):
        if quantity.variable in layers:
            if quantity not in allowed:
                raise StudyError(
                    f"{key}: it cannot have a scale_of_fluctuation; in this model only a layer's "
                    f"{', '.join(keys)} can"
                )
            layers[quantity.variable].add(allowed[quantity])
    return layers


def _groups(variables: Variables) -> list[list[str]]:
    """The fields, with those that correlations link together."""
    groups = [[name] for name in variables.scales]
    for pair in (pair for pair, rho in variables.pearson.items() if rho):
        linked = [group for group in groups if set(pair) & set(group)]
        if (pair[0] in variables.scales) != (pair[1] in variables.scales):
            raise StudyError(
                f"correlation between {' and '.join(pair)}: a random field can be correlated only "
                "with another; give both a scale_of_fluctuation"
            )
        if len(linked) > 1:
            groups.remove(linked[1])
            linked[0] += linked[1]
    return groups


def _cover(section: Section, layers: set[int], size: Array) -> Cells:
    """Cells of about that size over every part of those layers."""
    strata = section.strata
    floor = strata.ends[:1].copy()
    floor[..., 1::2] = section.base
    tops = strata.ends[np.isin(strata.layers, list(layers))].reshape(-1, 4)
    feet = np.vstack([strata.ends[1:], floor])[np.isin(strata.layers, list(layers))].reshape(-1, 4)
    present = (tops - feet)[:, 1::2].max(axis=1) > 1e-6
    if not present.any():  # a hidden layer, which has its own warning
        return Cells(np.zeros(2), np.ones(2), np.ones((1, 1), dtype=bool))
    tops, feet = tops[present], feet[present]
    corner = np.array([tops[:, 0].min(), feet[:, 1::2].min()])
    extent = np.array([tops[:, 2].max(), tops[:, 1::2].max()]) - corner
    counts = np.ceil(extent / size).clip(1, 4 * MAX_CELLS)
    if counts.prod() > 50 * MAX_CELLS:  # far too many anyway; do not fill memory to learn that
        counts = np.ceil(counts * np.sqrt(50 * MAX_CELLS / counts.prod()))
    x, y = (corner[i] + np.linspace(0, extent[i], int(counts[i]) + 1) for i in (0, 1))
    kept = np.zeros(counts.astype(int), dtype=bool)
    for top, foot in zip(tops, feet, strict=True):
        highs, lows = (np.interp(x, line[::2], line[1::2]) for line in (top, foot))
        crossed = (x[1:] > top[0]) & (x[:-1] < top[2])
        under = y[:-1] < np.maximum(highs[:-1], highs[1:])[:, None]
        kept |= crossed[:, None] & under & (y[1:] > np.minimum(lows[:-1], lows[1:])[:, None])
    return Cells(corner, extent / counts, kept)
