"""Joint sets, whether specified in the study or found in a survey."""

from dataclasses import dataclass

import numpy as np

from ot_slope.inputs.quantity import Quantity
from ot_slope.models.rock.joints.orientation import Pole
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.survey.sets import Surveyed


@dataclass(frozen=True)
class JointSet:
    pole: Pole
    frequency: float  # joints per metre
    spread: float  # degrees
    friction: Quantity

    @property
    def name(self) -> str:
        return self.pole.name


def specified_sets(inputs: KeyBlockInputs) -> list[JointSet]:
    """Without a `spread`, a set has that of many joints with its K: asin √(2/K)."""
    sets = []
    for each in inputs.sets:
        spread = np.degrees(np.arcsin(min(np.sqrt(2 / each.fisher_k), 1.0)))
        pole = Pole(each.name, each.dip, each.dip_direction, each.fisher_k)
        friction = each.friction or inputs.friction
        assert friction is not None
        spread = spread if each.spread is None else each.spread
        sets.append(JointSet(pole, each.frequency, spread, friction))
    return sets


def surveyed_sets(survey: Surveyed, friction: Quantity) -> list[JointSet]:
    return [JointSet(s.pole, s.frequency or 0.0, s.spread or 0.0, friction) for s in survey.sets]
