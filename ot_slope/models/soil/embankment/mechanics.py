"""Kitaura's equation (9): Fellenius' method on equal slices, with excess pore pressure.

R = Σ c·l + γV(cos α − k sin α)(1 − U) tan φ and S = Σ γV(sin α + k cos α), in kN/m.
"""

import numpy as np

from ot_slope.dual import Array, Value
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.soil.embankment.inputs import EmbankmentLayer
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import SOUND
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.models.soil.slices.parameters import tan_friction


def retained(layer: EmbankmentLayer, values: Values) -> tuple[Value, Quantity]:
    """1 − U: the share of a base's effective normal force that the shaking leaves."""
    return 1 - layer.excess_pore_ratio.at(values), layer.excess_pore_ratio


def reduced_friction(layer: EmbankmentLayer, values: Values) -> tuple[Value, Quantity]:
    """(1 − U) tan φ, of which either may have a value for each slice or cell."""
    factors = [read(layer, values)[0] for read in (tan_friction, retained)]
    first, second = (f[:, None] if np.ndim(f) == 1 else f for f in factors)
    return first * second, layer.phi


@np.errstate(all="ignore")
def yield_coefficient(method: MethodOfSlices, section: Section, surfaces: Surfaces) -> Array:
    """k at which R = S at the means; negative if it fails at rest, infinite if k helps it."""
    at_rest, at_one = (
        method.solve(section, surfaces, method.parameters(section.inputs, {}, k))
        for k in (0.0, 1.0)
    )
    margin = at_rest.resistance - at_rest.load
    loss = margin - (at_one.resistance - at_one.load)  # both are linear in k
    return np.where((loss > 0) & (at_one.grade == SOUND), margin / loss, np.inf)
