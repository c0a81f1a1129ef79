"""The `[model]` table of a slope."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ot_slope.inputs.table import DistinctNames
from ot_slope.limits import FewSurfaces
from ot_slope.models.soil.limit_equilibrium import LimitEquilibriumInputs
from ot_slope.models.soil.section.inputs import Surface

Method = Literal["fellenius", "bishop", "janbu", "janbu-corrected", "spencer", "morgenstern-price"]


class SlopeSurface(Surface):
    method: Method | None = None


class SlopeInputs(LimitEquilibriumInputs):
    method: Method = "fellenius"
    surfaces: Annotated[list[SlopeSurface], FewSurfaces, DistinctNames] = Field(default=[])  # type: ignore[assignment]

    def in_effect(self) -> dict[str, Any]:
        methods = [own.method or self.method for own in self.surfaces] or [self.method]
        unused = {} if "fellenius" in methods else {"pore_pressure_form": None}
        return super().in_effect() | unused
