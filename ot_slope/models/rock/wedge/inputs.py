"""The `[model]` table of a wedge."""

from typing import Annotated

from pydantic import Field

from ot_slope.inputs import quantity
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.models.rock.joints.orientation import Bearing, FisherK, Orientation, Pole
from ot_slope.models.rock.joints.projection import Projection


class Joint(Orientation):
    name: Name
    friction: quantity.Friction
    cohesion: quantity.Stress = default(0)
    fisher_k: FisherK | None = None

    @property
    def pole(self) -> Pole:
        return Pole(self.name, self.dip, self.dip_direction, self.fisher_k)


class Anchor(Table):
    force: Annotated[Quantity, Measure("kN", at_least=0)]
    plunge: Annotated[Quantity, Measure("°", at_least=-90, at_most=90)] = default(0)
    trend: Bearing


class WedgeInputs(Table):
    height: quantity.Length
    unit_weight: quantity.UnitWeight
    face: Orientation
    upper: Orientation | None = None
    joints: Annotated[list[Joint], Field(min_length=2, max_length=2), DistinctNames]
    water: quantity.Fraction = default(0)
    water_unit_weight: quantity.UnitWeight = default(quantity.WATER_UNIT_WEIGHT)
    seismic: quantity.Seismic = default(0)
    anchor: Anchor | None = None
    projection: Projection = "equal-angle"  # of the stereonets
