"""Kitaura's equation (9): Fellenius' method on equal slices, with excess pore pressure."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.cutting import Slices, cut
from ot_slope.models.soil.slices.forces import Forces, at_bases, forces_on, per_slice
from ot_slope.models.soil.slices.kernel import MethodOfSlices


@dataclass(frozen=True)
class Kitaura(MethodOfSlices):
    """R = Σ c·l + γV(cos α − k sin α)(1 − U) tan φ and S = Σ γV(sin α + k cos α), in kN/m."""

    at_centroid: bool

    def cut(self, section: Section, surfaces: Surfaces, values: Values) -> Slices:
        crack = section.inputs.crack
        return cut(section, surfaces, self.count, crack and crack.depth.at(values), equal=True)

    def forces(self, slices: Slices, values: Values) -> Forces:
        return self.shaken(slices, values, slices.section.inputs.seismic.at(values))

    def yield_coefficient(self, section: Section, surfaces: Surfaces) -> Array:
        """k at which R = S at the means; negative if it fails at rest, NaN if k helps it."""
        slices = self.cut(section, surfaces, {})
        at_rest, at_one = (self.balance(self.shaken(slices, {}, k)) for k in (0.0, 1.0))
        margin = at_rest.resistance - at_rest.load
        loss = margin - (at_one.resistance - at_one.load)  # both are linear in k
        return np.where(loss > 0, margin / loss, np.nan)

    def shaken(self, slices: Slices, values: Values, seismic: Value) -> Forces:
        forces = forces_on(slices, values, seismic, self.at_centroid)
        return replace(forces, tan_friction=forces.tan_friction * retained(slices, values))


def retained(slices: Slices, values: Values) -> Value:
    """1 − U: the share of each base's effective normal force that the shaking leaves."""

    def excess(layer: Any) -> Value:
        return per_slice(layer.excess_pore_ratio, values)

    return 1 - at_bases(slices, excess)
