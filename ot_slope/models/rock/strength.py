"""A joint's shear strength: Mohr and Coulomb's, or Barton and Bandis'."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from ot_slope.dual import Value
from ot_slope.inputs.quantity import Measure, Quantity, Values

Roughness = Annotated[
    Quantity, Measure(at_least=0, usual=(0, 20), mistaken_for="another scale than 0 to 20")
]
WallStrength = Annotated[
    Quantity, Measure("kPa", above=0, usual=(500, 1e6), mistaken_for="MPa or Pa")
]

ROUGH_KEYS = ("jrc", "jcs", "residual_friction")
_MAX_FRICTION = 70.0  # degrees: Barton's own cap
_LEAST_STRESS = 1e-12  # kPa: an open joint has none


@dataclass(frozen=True)
class Strength:
    """In kPa and degrees. With a `jrc`, `friction` is the residual angle."""

    cohesion: Value
    friction: Value
    jrc: Value = None
    jcs: Value = None

    @classmethod
    def of(cls, table: Any, values: Values) -> "Strength":
        """Of a table that `check_strength` has passed."""
        if table.jrc:
            return cls(
                0.0, *(q.at(values) for q in (table.residual_friction, table.jrc, table.jcs))
            )
        return cls(table.cohesion.at(values), table.friction.at(values))

    def frictional_force(self, normal: Value, area: Value) -> Value:
        """N tan φ, under the effective normal force N on that area."""
        angle = self.friction
        if self.jrc is not None:
            stress = np.maximum(normal / area, _LEAST_STRESS)
            decades = np.log(np.maximum(self.jcs / stress, 1.0)) / np.log(10)
            angle = np.minimum(angle + self.jrc * decades, _MAX_FRICTION)
        return normal * np.tan(np.radians(angle))


def check_strength(table: Any) -> None:
    """Raises ValueError unless the table has all the keys of one kind of strength, and no other."""
    is_rough = any(getattr(table, key) for key in ROUGH_KEYS)
    either = "give cohesion and friction, or jrc, jcs and residual_friction"
    if is_rough and (table.cohesion or table.friction):
        raise ValueError(f"{either}, but not both")
    for key in ROUGH_KEYS if is_rough else ("friction", "cohesion"):
        if getattr(table, key) is None:
            raise ValueError(f"{key} is missing; {either}")
