"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions


def assumptions(inputs: Any) -> Assumptions:
    assumed = [
        "The plane strikes parallel to the face, and the block's ends give no resistance.",
        "The block is rigid, and all forces act through one point.",
        "Any water drains at the toe, and its pressure varies linearly along the plane.",
    ]
    assumed += ["The anchor gives its whole force without any movement."] * bool(inputs.anchor)
    unchecked = ["Toppling, wedges, and failure through the rock."]
    return Assumptions(assumed, unchecked).with_earthquake(inputs.seismic)
