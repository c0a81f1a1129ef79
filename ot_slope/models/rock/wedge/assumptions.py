"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions


def assumptions(inputs: Any) -> Assumptions:
    assumed = [
        "The joints are planar and fully persistent, and there is no tension crack.",
        "The wedge is rigid, and does not rotate.",
        "Any water's pressure peaks half way down the joints' line of intersection.",
    ]
    assumed += ["The anchor is active: it reduces the load."] * bool(inputs.anchor)
    unchecked = ["Toppling, blocks on other joints, and failure through the rock."]
    return Assumptions(assumed, unchecked).with_earthquake(inputs.seismic)
