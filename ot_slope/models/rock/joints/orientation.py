"""A plane's orientation in a study file, and the variables that scatter it."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from ot_slope.inputs.quantity import Measure, Quantity, Values
from ot_slope.inputs.table import Table
from ot_slope.models.rock.joints.vectors import Vector, normal, scattered_normal
from ot_slope.probability.variables import Variables

Bearing = Annotated[Quantity, Measure("°", at_least=0, at_most=360, wraps=True)]
PlaneDip = Annotated[Quantity, Measure("°", at_least=0, at_most=90, wraps=True)]
FisherK = Annotated[float, Field(ge=0.1, le=1e8)]


class Orientation(Table):
    dip: PlaneDip
    dip_direction: Bearing

    def normal(self, values: Values) -> Vector:
        return normal(self.dip.at(values), self.dip_direction.at(values))


@dataclass(frozen=True)
class Pole:
    """A joint's normal. With a `fisher_k`, two standard normal variables tilt it."""

    name: str
    dip: Quantity
    dip_direction: Quantity
    fisher_k: float | None

    @property
    def scores(self) -> tuple[str, ...]:
        return (f"{self.name}.pole_dip", f"{self.name}.pole_strike") if self.fisher_k else ()

    def add_to(self, variables: Variables) -> None:
        for name in self.scores:
            variables.add_normal(name, 0.0, 1.0, "")

    def at(self, values: Values) -> Vector:
        dip, dip_direction = self.dip.at(values), self.dip_direction.at(values)
        if not (self.fisher_k and self.scores[0] in values):
            return normal(dip, dip_direction)
        down_dip, along_strike = (values[name] for name in self.scores)
        return scattered_normal(dip, dip_direction, self.fisher_k, down_dip, along_strike)
