"""What the models that stand on a section share: random fields in its layers."""

from functools import cached_property
from typing import Any, ClassVar, TypeVar

from ot_slope.models.model import Model
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.random_fields import Laid, lay_fields
from ot_slope.probability.joint import Joint
from ot_slope.probability.random_fields import with_random_fields
from ot_slope.probability.variables import Variables

AnySection = TypeVar("AnySection", bound=SectionInputs)


class SoilModel(Model[AnySection]):
    field_keys: ClassVar[tuple[str, ...]]  # of a layer, that may have a scale of fluctuation

    @cached_property
    def laid(self) -> Laid:
        laid = lay_fields(self.inputs, self.variables, self.field_keys)
        self.warnings += laid.warnings
        return laid

    def joint_of(self, variables: Variables) -> Joint:
        if not variables.scales:
            return variables.joint()
        return with_random_fields(variables.joint(), self.laid.cells, variables.scales)

    def details(self) -> dict[str, Any]:
        return {"fields": self.laid.details} if self.variables.scales else {}
