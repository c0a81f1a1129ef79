"""What a wall's figures leave out, or owe to the model and not to the ground."""

import numpy as np

from ot_slope.inputs.quantity import Quantity
from ot_slope.methods import MethodResult
from ot_slope.models.capabilities import Results
from ot_slope.models.wall.inputs import WallInputs
from ot_slope.models.wall.limit_states import NO_EQUILIBRIUM
from ot_slope.models.wall.stages import Excavation, Stage

_MODES = {"embedment": "embedment", "heave": "base heave", "piping": "piping"}
_AT_COLLAPSE = 0.02  # of the passive resistance, left at a design point


def not_checked(inputs: WallInputs) -> str:
    """A sentence for the summary."""
    left = [
        name for name in _MODES if name not in inputs.checks and (inputs.water or name != "piping")
    ]
    said = f"Not checked: {', '.join([*map(_MODES.__getitem__, left), 'overall stability'])}."
    if "embedment" in left:
        said += " A toe failure counts against each of the wall's and the struts' limit states."
    return said


def of_springs(inputs: WallInputs, stages: list[Stage]) -> list[str]:
    """The default ones are active on one face and at rest on the other from the start."""
    if inputs.springs == "both-sides":
        return []
    nothing = Quantity(0.0, inputs.surcharge.measure, 0.0)
    changes = {"stages": [0.0], "struts": [], "checks": [], "surcharge": nothing}
    (undug,) = Excavation(inputs.model_copy(update=changes)).analyse({})
    moved, largest = undug.max_deflection[0], max(stage.max_deflection[0] for stage in stages)
    if not moved > largest / 2:
        return []
    return [
        f"on these springs the wall moves {1000 * moved:.3g} mm before any excavation, where its "
        f"largest deflection is {1000 * largest:.3g} mm, as one face is active and the other at "
        'rest; set springs = "both-sides"'
    ]


def of_toe_failures(excavation: Excavation, results: Results, means: dict[str, float]) -> list[str]:
    """Where they have no limit state of their own."""
    checks, found = excavation.inputs.checks, [r for by in results.values() for r in by.values()]
    counts = [
        (n, r.evaluations) for r in found if (n := (r.special_samples or {}).get(NO_EQUILIBRIUM))
    ]
    if counts:
        seen = "{:,} of {:,} samples have".format(*counts[0])
    elif any(_is_at_collapse(excavation, result, means) for result in found):
        seen = "a design point is at"
    else:
        return []
    heave = "" if "heave" in checks else '; base heave is not checked either, without "heave"'
    return [
        f"{seen} a toe failure, which counts against bending, deflection and every strut; add "
        f'checks = ["embedment"] to give it a limit state of its own{heave}'
    ]


def _is_at_collapse(excavation: Excavation, result: MethodResult, means: dict[str, float]) -> bool:
    if not result.design_point:
        return False
    values = {name: np.array([x]) for name, x in (means | result.design_point).items()}
    return min(stage.reserve[0] for stage in excavation.analyse(values)) < _AT_COLLAPSE
