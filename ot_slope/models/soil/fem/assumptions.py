"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions
from ot_slope.models.soil.assumptions import of_section


def assumptions(inputs: Any) -> Assumptions:
    own = of_section(
        inputs,
        [
            "The ground is linear elastic, in plane strain: nothing yields or sheds load.",
            "Gravity acts at once, with no excavation, staged filling or tectonic stress.",
        ],
    )
    return Assumptions(own.assumed, ["Collapse, and progressive failure.", *own.unchecked])
