"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions


def assumptions(inputs: Any) -> Assumptions:
    assumed = [
        "The block is rigid and two-dimensional, and all forces act through one point.",
        "Its weight, length and uplift do not follow the dip.",
    ]
    assumed += ["The anchor gives its whole force without any movement."] * bool(inputs.anchor)
    unchecked = ["Toppling, and sliding up the plane."]
    return Assumptions(assumed, unchecked).with_earthquake(inputs.seismic)
