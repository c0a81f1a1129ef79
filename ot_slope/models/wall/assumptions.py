"""What the model assumes, and leaves unchecked."""

import numpy as np

from ot_slope.models import Assumptions
from ot_slope.models.wall.inputs import Layer, WallInputs
from ot_slope.models.wall.pressures import coefficient

_CHECKS = {"embedment": "Kicking out of the toe.", "heave": "Base heave.", "piping": "Piping."}
_SPRINGS = {
    "excavated-side": "Active pressure acts behind the wall, and the soil in front is springs.",
    "both-sides": "The soil on both faces is springs, from rest to its active and passive limits.",
}


def assumptions(inputs: WallInputs) -> Assumptions:
    assumed = [
        _SPRINGS[inputs.springs],
        "The excavation is long and symmetric, and the wall and any struts stay elastic.",
        *filter(None, map(_coefficients, inputs.layers)),
        "The wall has no adhesion, and no gap opens behind it.",
        "Water is hydrostatic on each side." if inputs.water else "There is no groundwater.",
    ]
    unchecked = [mode for check, mode in _CHECKS.items() if check not in inputs.checks]
    unchecked += ["The wall's deflection, which has no limit."] * (not inputs.wall.max_deflection)
    unchecked += ["Walings, connections, and the removal of struts."] * bool(inputs.struts)
    unchecked += ["Overall stability, uplift of a clay plug, settlement, and an earthquake."]
    return Assumptions(assumed, unchecked)


def _coefficients(layer: Layer) -> str:
    """Those that the study leaves to be worked out, at the means."""
    friction = np.radians(layer.friction.mean)
    rough = layer.wall_friction and np.radians(layer.wall_friction.mean)
    found = (
        (layer.active, f"{coefficient(-1, friction, rough):.3g} active"),
        (layer.at_rest, f"{1 - np.sin(friction):.3g} at rest"),
        (layer.passive, f"{coefficient(1, friction, rough):.3g} passive"),
    )
    listed = ", ".join(text for given, text in found if given is None)
    return listed and f"In {layer.name}, friction gives earth pressure coefficients of {listed}."
