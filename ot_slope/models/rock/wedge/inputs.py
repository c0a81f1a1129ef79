"""The `[model]` table of a wedge."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ot_slope.errors import StudyError
from ot_slope.inputs import quantity
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.models.rock.joints.orientation import Bearing, FisherK, Orientation, PlaneDip, Pole
from ot_slope.models.rock.joints.projection import Projection
from ot_slope.models.rock.strength import ROUGH_KEYS, Roughness, WallStrength, check_strength
from ot_slope.models.rock.survey.sets import Survey, Surveyed

SetName = Annotated[Name, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class Joint(Table):
    dip: PlaneDip | None = None
    dip_direction: Bearing | None = None
    name: Name
    set: SetName | None = None  # of the survey, in place of the orientation
    friction: quantity.Friction | None = None
    cohesion: quantity.Stress | None = default(0)
    jrc: Roughness | None = None
    jcs: WallStrength | None = None
    residual_friction: quantity.Friction | None = None
    fisher_k: FisherK | None = None

    @model_validator(mode="before")
    @classmethod
    def _no_default_cohesion_if_rough(cls, data: Any) -> Any:
        is_rough = isinstance(data, dict) and data.keys() & ROUGH_KEYS
        return {"cohesion": None} | data if is_rough else data

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_strength(self)
        if self.set and (self.dip or self.dip_direction):
            raise ValueError("give dip and dip_direction, or set, but not both")
        if not (self.set or (self.dip and self.dip_direction)):
            raise ValueError("give dip and dip_direction, or the set of a [model.survey]")
        return self

    def in_survey(self, survey: Surveyed | None) -> Self:
        """With its set's orientation, and that set's K unless it has its own."""
        if not self.set:
            return self
        poles = {each.name: each.pole for each in survey.sets} if survey else {}
        if self.set not in poles:
            has = f"the survey's are {', '.join(poles)}" if poles else "give a [model.survey]"
            raise StudyError(f"model.joints[{self.name}].set: there is no set {self.set!r}; {has}")
        pole = poles[self.set]
        taken = {"dip": pole.dip, "dip_direction": pole.dip_direction}
        return self.model_copy(update=taken | {"fisher_k": self.fisher_k or pole.fisher_k})

    @property
    def pole(self) -> Pole:
        assert self.dip and self.dip_direction, "a joint with a set is first taken `in_survey`"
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
    survey: Survey | None = None
    water: quantity.Fraction = default(0)
    water_unit_weight: quantity.UnitWeight = default(quantity.WATER_UNIT_WEIGHT)
    seismic: quantity.Seismic = default(0)
    anchor: Anchor | None = None
    projection: Projection = "equal-angle"  # of the stereonets
