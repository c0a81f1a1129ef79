"""A layer's shear strength, by Mohr and Coulomb: τ = c + σ′ tan φ, with c growing with depth.

Slices and finite elements both read it here.
"""

from collections.abc import Callable

import numpy as np

from ot_slope.dual import Value, plus, times
from ot_slope.inputs.quantity import Quantity
from ot_slope.models.soil.section.inputs import Layer

# Gives an input's value at each of some points, in each sample.
Reader = Callable[[Quantity], Value]


def cohesion(layer: Layer, read: Reader, depth: Callable[[], Value]) -> Value:
    """c [kPa]. `depth` gives that of each point below the layer's top [m]."""
    gain = times(read(layer.cohesion_gradient), depth()) if layer.cohesion_gradient else 0.0
    return plus(read(layer.cohesion), gain)


def friction(layer: Layer, read: Reader) -> Value:
    """φ [rad]."""
    return np.radians(read(layer.friction))
