"""What the model assumes, and leaves unchecked."""

from typing import Any

from ot_slope.models import Assumptions

_CHECKS = {"embedment": "Kicking out of the toe.", "heave": "Base heave.", "piping": "Piping."}
_SPRINGS = {
    "excavated-side": "Active pressure acts behind the wall, and the soil in front is springs.",
    "both-sides": "The soil on both faces is springs, from rest to its active and passive limits.",
}


def assumptions(inputs: Any) -> Assumptions:
    assumed = [
        _SPRINGS[inputs.springs],
        "The excavation is long and symmetric, and the wall and any struts stay elastic.",
        "The wall has no adhesion, and no gap opens behind it.",
        "Water is hydrostatic on each side." if inputs.water else "There is no groundwater.",
    ]
    unchecked = [mode for check, mode in _CHECKS.items() if check not in inputs.checks]
    unchecked += ["The wall's deflection, which has no limit."] * (not inputs.wall.max_deflection)
    unchecked += ["Walings, connections, and the removal of struts."] * bool(inputs.struts)
    unchecked += ["Overall stability, uplift of a clay plug, settlement, and an earthquake."]
    return Assumptions(assumed, unchecked)
