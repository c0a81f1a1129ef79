"""What the models of a soil section assume, and leave unchecked."""

from collections.abc import Iterator
from typing import Any

from ot_slope.models import Assumptions


def of_section(inputs: Any, mechanics: list[str]) -> Assumptions:
    """`mechanics` are the model's own."""
    assumed = [*mechanics, "Strength does not soften with movement.", *_of_water(inputs)]
    unchecked = [
        "Settlement and movement before failure.",
        "Erosion, piping, uplift and overtopping.",
        "Liquefaction, and displacement in an earthquake.",
    ]
    if any(layer.strength == "shansep" for layer in inputs.layers):
        assumed.append("SHANSEP clay has consolidated under all of the ground, but under no load.")
    if (
        all(layer.phi.mean or layer.law.is_curved for layer in inputs.layers)
        and not inputs.drawdown
    ):
        unchecked.append("The short term: no soil has an undrained strength.")
    if inputs.anchors or inputs.piles:
        assumed.append("Supports give their force without any movement.")
        unchecked.append("The facing, and the supports' bending and corrosion.")
    if any(surface.search for surface in inputs.in_effect()["surfaces"]):
        unchecked.append("Slip surfaces of another shape than those searched, or out of its range.")
    else:
        unchecked.append("Any slip surface but those listed: there is no search.")
    return Assumptions(assumed, unchecked).with_earthquake(inputs.seismic, inputs.vertical_seismic)


def _of_water(inputs: Any) -> Iterator[str]:
    own = any(x.piezometric or (x.ru and (x.ru.mean or x.ru.variables)) for x in inputs.layers)
    if inputs.seepage:
        before = " before the drawdown" * bool(inputs.drawdown)
        yield f"Pore pressures{before} are those of steady seepage."
    elif inputs.water or own:
        yield "Pore pressures are as given; no flow is solved."
    else:
        yield "There is no groundwater."
    if inputs.drawdown:
        yield "The drawdown is instant: layers with an undrained envelope do not drain."
