"""The `[model]` table of a block."""

from typing import Annotated, Self

from pydantic import model_validator

from ot_slope.inputs import quantity
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import Table
from ot_slope.models.rock.sliding import Anchor
from ot_slope.models.rock.strength import Roughness, WallStrength, check_strength


class BlockInputs(Table):
    weight: Annotated[Quantity, Measure("kN/m", above=0)] | None = None
    area: Annotated[Quantity, Measure("m²", above=0)] | None = None
    unit_weight: quantity.UnitWeight | None = None
    dip: quantity.Dip
    length: quantity.Length
    cohesion: quantity.Stress | None = None
    friction: quantity.Friction | None = None
    jrc: Roughness | None = None
    jcs: WallStrength | None = None
    residual_friction: quantity.Friction | None = None
    uplift: quantity.Force = default(0)
    seismic: quantity.Seismic = default(0)
    anchor: Anchor | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_strength(self)
        if self.weight and (self.area or self.unit_weight):
            raise ValueError("give weight, or area and unit_weight, but not both")
        if not self.weight and not (self.area and self.unit_weight):
            raise ValueError("give weight, or area and unit_weight")
        return self
