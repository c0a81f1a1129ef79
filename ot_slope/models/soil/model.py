"""What the models of a section share: its geometry, and the random fields in its layers."""

from typing import Any, ClassVar, Self, TypeVar

from ot_slope.models import capabilities
from ot_slope.models.model import Model
from ot_slope.models.soil.section.checks import checked_section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.ponds import new_pond_warnings, pond_warnings
from ot_slope.models.soil.section.random_fields import field_grids
from ot_slope.probability.joint import Joint
from ot_slope.probability.random_fields import with_random_fields
from ot_slope.probability.variables import Variables

AnySection = TypeVar("AnySection", bound=SectionInputs)


class SoilModel(
    Model[AnySection],
    capabilities.HasDetails,
    capabilities.HasLimitStateDetails,
    capabilities.HasFigures,
    capabilities.HasCostlySamples,
    capabilities.HasScopes,
    capabilities.VariesInSpace,
    capabilities.WarnsOfChanges,
):
    field_keys: ClassVar[tuple[str, ...]]  # of a layer, that may have a scale of fluctuation

    def prepare(self) -> None:
        self.section, warnings = checked_section(self.inputs)
        self.grids = field_grids(self.section, self.variables, self.field_keys)
        self.warnings += (
            self.grids.warnings + warnings + pond_warnings(self.section, self.variables)
        )

    def warnings_against(self, base: Self) -> list[str]:
        return new_pond_warnings(self.section, base.section)

    def joint_in_space(self, variables: Variables) -> Joint:
        if not variables.scales:
            return variables.joint()
        return with_random_fields(variables.joint(), self.grids.cells, variables.scales)

    def details(self, results: capabilities.Results) -> dict[str, Any]:
        return {"fields": self.grids.details} if self.variables.scales else {}
