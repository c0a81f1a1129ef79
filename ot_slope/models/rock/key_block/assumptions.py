"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions


def assumptions(inputs: Any) -> Assumptions:
    assumed = [
        "Blocks are tetrahedra on three fully persistent planar joints, and do not rotate.",
        "The joints have friction alone.",
        "Each Pf is of one block, given that it is there, and without bolts.",
    ]
    unchecked = ["Water, and an earthquake.", "The probability of toppling."]
    unchecked += ["A joint set that the survey missed."] * bool(inputs.survey)
    return Assumptions(assumed, unchecked)
