"""The `[model]` table of a face's key blocks."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ot_slope.inputs.quantity import Friction, Length, UnitWeight, Values
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.models.rock.joints.orientation import FisherK, Orientation
from ot_slope.models.rock.joints.projection import Projection
from ot_slope.models.rock.joints.vectors import Vector
from ot_slope.models.rock.survey.kinematics import KinematicsCheck
from ot_slope.models.rock.survey.sets import ScanlineLength, Survey

MAX_SETS = 15  # which make 455 blocks


class Face(Orientation):
    overhanging: bool = False  # the rock lies above it, as in a roof

    def outward(self, values: Values) -> Vector:
        return self.normal(values) * (-1.0 if self.overhanging else 1.0)


class SpecifiedSet(Orientation):
    name: Name
    frequency: Annotated[float, Field(gt=0)]  # joints per metre
    fisher_k: FisherK
    spread: Annotated[float, Field(ge=0, le=90)] | None = None  # degrees
    friction: Friction | None = None


class SurveyWithLength(Survey):
    scanline_length: ScanlineLength  # a block's occurrence needs the frequencies


class Bolts(Table):
    plunge: Annotated[float, Field(ge=-90, le=90)]
    target_beta: Annotated[float, Field(gt=0, le=8)]


class KeyBlockInputs(Table):
    face: Face
    friction: Friction | None = None
    sets: Annotated[list[SpecifiedSet], Field(max_length=MAX_SETS), DistinctNames] = Field(
        default=[]
    )
    survey: SurveyWithLength | None = None
    kinematics_check: KinematicsCheck | None = None
    height: Length | None = None  # of each block
    unit_weight: UnitWeight | None = None
    kinematics: Literal["vector", "scalar"] = "vector"
    bolts: Bolts | None = None
    projection: Projection = "equal-angle"  # of the stereonets

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if bool(self.sets) == bool(self.survey):
            raise ValueError("give either [[model.sets]] or [model.survey]")
        if not self.friction and not (self.sets and all(each.friction for each in self.sets)):
            raise ValueError("friction is missing; give it here, or for every set")
        if bool(self.height) != bool(self.unit_weight):
            raise ValueError("give both height and unit_weight, or neither")
        if self.kinematics_check and not self.survey:
            raise ValueError("kinematics_check counts readings, so it needs a [model.survey]")
        if self.kinematics_check and self.face.overhanging:
            raise ValueError("kinematics_check has no zones for an overhanging face")
        if joined := [each.name for each in self.sets if "+" in each.name]:
            raise ValueError(f"the set {joined[0]!r} needs a name without +, as block names use it")
        return self
