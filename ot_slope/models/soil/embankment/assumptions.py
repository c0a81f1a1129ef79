"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions
from ot_slope.models.soil.assumptions import of_section


def assumptions(inputs: Any) -> Assumptions:
    return of_section(
        inputs,
        [
            "The sliding mass is two-dimensional and rigid, and the equation is Fellenius'.",
            "Excess pore pressure is an input: it does not grow with the shaking.",
            "Failure is a factor of safety under 1 at the peak of the shaking, however brief.",
        ],
    )
