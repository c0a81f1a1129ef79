"""A layer's shear strength: τ = c + σ′ tan φ. Slices and finite elements both read it here.

The methods of slices know a strength only as such a line for each base. A curved envelope is
therefore its tangent at the base's σ′, renewed until σ′ settles.
"""

from ot_slope.compiling import compilable
from ot_slope.dual import Value


@compilable
def cohesion_at(depth: Value, cohesion: Value, gradient: Value) -> Value:
    """c [kPa] at that depth [m] below the layer's top."""
    return cohesion + gradient * depth


@compilable
def shear_strength(effective_normal: Value, cohesion: Value, tan_friction: Value) -> Value:
    """Mohr and Coulomb's, for stresses [kPa] or for the forces on a base [kN/m]."""
    return cohesion + effective_normal * tan_friction
