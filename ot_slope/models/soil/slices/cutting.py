"""Cutting the mass over each surface into vertical slices. Rows are slices, from the toe."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.dual import Array, Value, is_dual, plus, value_of
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Base, Surfaces, crack_foot


@dataclass(frozen=True)
class Slices:
    """`x` holds their sides. Surfaces with fewer slices than others end in ones of no width."""

    section: Section
    surfaces: Surfaces
    x: Value

    @cached_property
    def width(self) -> Value:
        return self.x[1:] - self.x[:-1]

    @cached_property
    def middle(self) -> Value:
        return self.x[:-1] + 0.5 * self.width

    @cached_property
    def study_x(self) -> Array:
        """Of each slice's middle, in the study's coordinates."""
        return value_of(self.middle) * (-1.0 if self.section.mirrored else 1.0)

    @cached_property
    def real(self) -> Array:
        x = value_of(self.x)
        return x[:-1] < x[-1]

    @cached_property
    def last(self) -> Array:
        """The slice against the crack."""
        x = value_of(self.x)
        return self.real & (x[1:] >= x[-1])

    @cached_property
    def base(self) -> Base:
        base = self.surfaces.base(self.x)
        if self.real[-1].all():
            return base
        # Level, so that the slices of no width can never spoil a root.
        return Base(base.x, base.y, base.sin * self.real, np.where(self.real, base.cos, 1.0))

    @cached_property
    def length(self) -> Value:
        return self.width / self.base.cos

    @cached_property
    def floor(self) -> Value:
        """The surface's height at the middle of each slice."""
        return self.surfaces.at(self.middle)

    @cached_property
    def strip(self) -> Array:
        return self.section.strata.strip_of(self.middle)

    @cached_property
    def levels(self) -> list[Value]:
        """The top of each band within the slices, and last the floor."""
        strata = self.section.strata
        tops = [self.section.ground.at(self.middle)]
        tops += [strata.height(top, self.middle, self.strip) for top in strata.tops[1:]]
        return [*(np.maximum(top, self.floor) for top in tops), self.floor]

    @cached_property
    def band(self) -> Array:
        """Which band each base lies in."""
        return self.section.strata.band_at(value_of(self.middle), value_of(self.floor))

    @cached_property
    def in_layers(self) -> dict[int, Array]:
        """For each layer that some base lies in, 1 for those bases and 0 for the others."""
        layers = self.section.strata.layers
        if len(layers) == 1:
            return {layers[0]: self.real * 1.0}
        layer = np.array(layers)[self.band]
        return {i: (self.real & (layer == i)) * 1.0 for i in np.unique(layer).tolist()}

    @cached_property
    def depth_in_layer(self) -> Value:
        """Of each base, below its layer's top."""
        datums = self.section.strata.datums
        heights = (self.section.strata.height(line, self.middle, self.strip) for line in datums)
        return plus(*((self.band == i) * height for i, height in enumerate(heights))) - self.floor

    @cached_property
    def areas(self) -> dict[int, Value]:
        """Of each layer in each slice [m²]."""
        return self.areas_under(None)

    @cached_property
    def moments(self) -> dict[int, Value]:
        """Each of `areas` times the height of its centroid over the base [m³]."""
        return self.areas_under(None, moment=True)

    def areas_under(self, level: Value, moment: bool = False) -> dict[int, Value]:
        """`areas` or `moments` of the ground under a water level."""
        levels = self.levels if level is None else [np.minimum(y, level) for y in self.levels]
        found: dict[int, Value] = {}
        for layer, top, bottom in zip(self.section.strata.layers, levels, levels[1:], strict=False):
            area = (top - bottom) * self.width
            part = area * (0.5 * (top + bottom) - self.base.y) if moment else area
            found[layer] = plus(found.get(layer, 0.0), part)
        return found


def cut(
    section: Section, surfaces: Surfaces, count: int, crack_depth: Value = None, equal: bool = False
) -> Slices:
    """`count` slices of equal width up to the crack; unless `equal`, cut again wherever the
    ground, a load, a boundary or the surface changes, or the surface crosses a boundary."""
    start, end = surfaces.start, surfaces.end
    if crack_depth is not None:
        end = crack_foot(surfaces, section.ground, crack_depth)[0]
    x = start + np.linspace(0, 1, count + 1)[:-1, None] * (end - start)
    last = np.broadcast_to(end, x.shape[1:])[None]
    if equal:
        return Slices(section, surfaces, np.concatenate([x, last]))
    corners = np.broadcast_to(section.corners[:, None], (len(section.corners), len(surfaces)))
    cuts = [corners, surfaces.corners]
    if len(section.boundaries):
        cuts.append(surfaces.crossings(section.boundaries))
    found = np.concatenate(cuts)
    within = (found > start + 1e-9) & (found < value_of(end) - 1e-9)
    found = np.sort(np.where(within, found, np.inf), axis=0)[: within.sum(axis=0).max()]
    x = np.concatenate([x, np.minimum(found, last), last])
    if is_dual(x):
        return Slices(section, surfaces, np.take_along_axis(x, value_of(x).argsort(axis=0), 0))
    return Slices(section, surfaces, np.sort(x, axis=0))
