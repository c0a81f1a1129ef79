"""The `[model]` table of a plane failure."""

from typing import Annotated, Self

from pydantic import model_validator

from ot_slope.inputs import quantity
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import Table
from ot_slope.models.rock.sliding import Anchor
from ot_slope.models.rock.strength import Roughness, WallStrength, check_strength


class Crack(Table):
    depth: Annotated[Quantity, Measure("m", at_least=0)] | None = None
    distance: Annotated[Quantity, Measure("m")] | None = None
    water: quantity.Fraction = default(0)

    @model_validator(mode="after")
    def _one_position(self) -> Self:
        if (self.depth is None) == (self.distance is None):
            raise ValueError("give either depth or distance")
        return self


class PlaneInputs(Table):
    height: quantity.Length
    face_dip: Annotated[Quantity, Measure("°", above=0, at_most=90)]
    dip: quantity.Dip
    upper_dip: Annotated[Quantity, Measure("°", above=-90, below=90)] = default(0)
    unit_weight: quantity.UnitWeight
    cohesion: quantity.Stress | None = None
    friction: quantity.Friction | None = None
    jrc: Roughness | None = None
    jcs: WallStrength | None = None
    residual_friction: quantity.Friction | None = None
    seismic: quantity.Seismic = default(0)
    water: quantity.Fraction | None = None
    water_unit_weight: quantity.UnitWeight = default(quantity.WATER_UNIT_WEIGHT)
    crack: Crack | None = None
    anchor: Anchor | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_strength(self)
        if self.crack and self.water:
            raise ValueError("with a crack, water goes under [model.crack]")
        return self
