"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions
from ot_slope.models.soil.assumptions import of_section


def assumptions(inputs: Any) -> Assumptions:
    rigid = "The sliding mass is two-dimensional and rigid, with one factor of safety throughout."
    return of_section(inputs, [rigid])
