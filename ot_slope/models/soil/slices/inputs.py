"""The keys that every model with slices has."""

from typing import Annotated, Literal

from pydantic import Field

from ot_slope import limits
from ot_slope.inputs.table import Count
from ot_slope.models.soil.section.inputs import SectionInputs


class LimitEquilibriumInputs(SectionInputs):
    slices: Annotated[Count, Field(ge=2, le=limits.SLICES)] = 50
    pore_pressure_form: Literal["total-weight", "effective-weight"] = "total-weight"
