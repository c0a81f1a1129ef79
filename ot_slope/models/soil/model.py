"""What the models of a section share: its geometry, and the random fields in its layers."""

from typing import Any, ClassVar, TypeVar

from ot_slope.methods.settings import Analysis
from ot_slope.models.capabilities import HasDetails, Results, VariesInSpace
from ot_slope.models.model import Model
from ot_slope.models.soil.section.checks import checked_section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.random_fields import field_grids
from ot_slope.probability.joint import Joint
from ot_slope.probability.random_fields import with_random_fields
from ot_slope.probability.variables import Variables

AnySection = TypeVar("AnySection", bound=SectionInputs)


class SoilModel(Model[AnySection], HasDetails, VariesInSpace):
    field_keys: ClassVar[tuple[str, ...]]  # of a layer, that may have a scale of fluctuation

    def __init__(self, inputs: AnySection, variables: Variables, analysis: Analysis) -> None:
        self.section, warnings = checked_section(inputs)
        self.grids = field_grids(self.section, variables, self.field_keys)
        super().__init__(inputs, variables, analysis)
        self.warnings += self.grids.warnings + warnings

    def joint_in_space(self, variables: Variables) -> Joint:
        if not variables.scales:
            return variables.joint()
        return with_random_fields(variables.joint(), self.grids.cells, variables.scales)

    def details(self, results: Results) -> dict[str, Any]:
        return {"fields": self.grids.details} if self.variables.scales else {}
