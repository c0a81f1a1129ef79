"""Ohnishi and Nishiyama's method: the mean block's mode is kept, and its sliding angle θ varies."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ot_slope.dual import Value, plus
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.probability.response import Condition, Outcome, Response, no_driving_force


@dataclass(frozen=True)
class Slide:
    """Sliding on one plane or two, as the means give it; angles are in degrees."""

    variable: str  # θ's name
    plunge: float
    spread: float
    frictions: list[Quantity]
    normal_forces: list[float]  # per unit of weight; on two planes their sum is their k

    @classmethod
    def of(cls, block: Block) -> "Slide | None":
        """None if the block lifts off or cannot move."""
        if not (on := block.sliding_on):
            return None
        found = block.at_means.under_gravity
        return cls(
            "+".join(each.name for each in on) + ".sliding_angle",
            float(found.motion.plunge),
            float(np.mean([each.spread for each in on])),
            [each.friction for each in on],
            list(map(float, compress(found.normal_forces, found.in_contact))),
        )

    @property
    def on_one_plane(self) -> bool:
        return len(self.frictions) == 1

    def __call__(self, values: Values) -> Response:
        """One plane: R = tan φ and S = tan θ. Two planes: R = k·tan φ and S = sin θ."""
        angle = np.radians(values.get(self.variable, self.plunge))
        frictions = [np.radians(friction.at(values)) for friction in self.frictions]
        if self.on_one_plane:
            resistance, load = np.tan(frictions[0]), np.tan(angle)
        else:
            pairs = zip(self.normal_forces, frictions, strict=True)
            resistance, load = plus(*(normal * np.tan(phi) for normal, phi in pairs)), np.sin(angle)
        # Their scatter is wide enough to pass 90°, where the tangents change sign.
        upright: Value = np.pi / 2 - angle
        locked: Value = np.pi / 2 - np.maximum(frictions[0], frictions[-1])
        conditions = (
            Condition("the sliding angle passes 90°", Outcome.FAILS, upright < 0, upright),
            no_driving_force(angle),
            Condition("the friction angle passes 90°", Outcome.SAFE, locked < 0, locked),
        )
        return Response(resistance, load, conditions)
