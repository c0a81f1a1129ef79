"""The scatter of a value that was differentiated at the means."""

import numpy as np

from ot_slope.dual import Array, Value, tangent_of
from ot_slope.probability.joint import Joint


def first_order_sd(value: Value, joint: Joint) -> Array:
    """√(aᵀρa), with aᵢ = σᵢ ∂value/∂xᵢ."""
    terms = tangent_of(value, joint.dimension) * joint.sds
    return np.sqrt(np.sum(terms @ joint.pearson * terms, axis=-1).clip(0))
