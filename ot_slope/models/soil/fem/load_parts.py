"""Loads and pore pressures as fixed parts times scalars, so that a sample need assemble nothing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, chain, plus, value_of
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.soil.section.coordinates import random_levels
from ot_slope.models.soil.section.geometry import Section


@dataclass(frozen=True)
class LoadPart:
    """`shape` times the product of `factors`, less `minus` from the first of them.

    With `wets_at`, `shape` has a column for each of those ascending offsets of the water table,
    which counts for as much as the table stands above it.
    """

    shape: Any
    factors: tuple[Quantity, ...]
    minus: Quantity | None = None
    wets_at: Array | None = None
    seismic: bool = False  # it points to the left, and turns with the slide

    def scale(self, values: Values, mirrored: bool) -> Value:
        scale = self.factors[0].at(values) - (self.minus.at(values) if self.minus else 0.0)
        for factor in self.factors[1:]:
            scale = scale * factor.at(values)
        return -scale if self.seismic and mirrored else scale

    def at(self, offset: Value) -> Value:
        """A column for each of the table's offsets, before scaling."""
        if self.wets_at is None:
            return self.shape
        level = np.atleast_1d(value_of(offset))
        if sparse.issparse(self.shape):
            wet = level > self.wets_at[:, None]
            slope, start = self.shape @ (wet * 1.0), self.shape @ (wet * self.wets_at[:, None])
        else:
            slope, start = self._running_sums[:, :, np.searchsorted(self.wets_at, level)]
        return chain(slope * level - start, [(slope, offset)])

    @cached_property
    def _running_sums(self) -> Array:
        terms = np.stack([self.shape, self.shape * self.wets_at])
        return np.cumsum(np.pad(terms, ((0, 0), (0, 0), (1, 0))), axis=2)


def summed(parts: list[LoadPart], section: Section, values: Values, mirrored: bool) -> Value:
    """A column for each sample."""
    offset = water.offset.at(values) if (water := section.inputs.water) else 0.0
    return plus(*(part.at(offset) * part.scale(values, mirrored) for part in parts))


def wetting(section: Section, columns: Any, x: Array, y: Array) -> tuple[Any, Array | None]:
    """The `shape` and `wets_at` of columns that each count by the water's height over a point."""
    water, table = section.inputs.water, section.table
    assert water and table
    if any(level.variables for level in random_levels(water.table).values()):
        raise StudyError("model.water.table: in this model its y cannot be random, but offset can")
    wets_at = y - table.at(x)
    if not water.offset.variables:
        return columns @ np.maximum(water.offset.mean - wets_at, 0.0)[:, None], None
    order = np.argsort(wets_at)
    return columns.tocsc()[:, order], wets_at[order]


def pore_pressure_parts(section: Section, effects: Any, x: Array, y: Array) -> list[LoadPart]:
    """`effects` has a column for 1 kPa at each point. The pressure is from a layer's ru where it
    has one, and otherwise from the water table."""
    layers, water, strata = section.inputs.layers, section.inputs.water, section.strata
    layer_of, effects, parts = np.take(strata.layers, strata.band_at(x, y)), effects.tocsc(), []
    (under_table,) = np.nonzero(np.array([layer.ru is None for layer in layers])[layer_of])
    if water and len(under_table):
        shape, wets_at = wetting(section, effects[:, under_table], x[under_table], y[under_table])
        parts.append(LoadPart(shape, (water.unit_weight,), wets_at=wets_at))
    for number in np.unique(layer_of).tolist():
        if ru := layers[number].ru:
            (own,) = np.nonzero(layer_of == number)
            parts += _overburden(section, effects[:, own], x[own], y[own], ru)
    return parts


def _overburden(section: Section, effects: Any, x: Array, y: Array, ru: Quantity) -> list[LoadPart]:
    """ru times the weight of each band of soil above the points."""
    strata, parts = section.strata, []
    strip = strata.strip_of(x)
    levels = [*(np.maximum(strata.height(top, x, strip), y) for top in strata.tops), y]
    for number, top, bottom in zip(strata.layers, levels, levels[1:], strict=False):
        layer = section.inputs.layers[number]
        parts.append(LoadPart(effects @ (top - bottom)[:, None], (layer.unit_weight, ru)))
        if layer.saturated_unit_weight and section.table:
            between = sparse.hstack([effects, -effects]), np.tile(x, 2), np.append(bottom, top)
            shape, wets_at = wetting(section, *between)
            factors = layer.saturated_unit_weight, ru
            parts.append(LoadPart(shape, factors, layer.unit_weight, wets_at))
    return parts
