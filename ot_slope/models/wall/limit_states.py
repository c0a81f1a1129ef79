"""The wall's failure modes, all from one staged analysis per sample."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from ot_slope.dual import Value
from ot_slope.inputs.quantity import Values
from ot_slope.models.wall.inputs import Strut
from ot_slope.models.wall.stages import Excavation
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.response import Condition, Outcome, Response

# Scales the passive reserve, so that FORM follows R − S until toe failure is really near.
_RESERVE_SCALE = 5.0


def responses(excavation: Excavation, values: Values) -> dict[str, Response]:
    """`bending` in kN·m/m, each `STRUT.buckling` in kN, and `deflection` in m."""
    inputs, wall, stages = excavation.inputs, excavation.inputs.wall, excavation.analyse(values)
    sides = {
        "bending": (
            wall.yield_stress.at(values) * wall.section_modulus.at(values),
            reduce(np.maximum, (stage.max_moment for stage in stages)),
        )
    }
    for strut in inputs.struts:
        forces = (s.strut_forces[strut.name] for s in stages if strut.name in s.strut_forces)
        load = reduce(np.maximum, forces) + thermal_force(strut, values)
        sides[f"{strut.name}.buckling"] = buckling_force(strut, values), load
    if wall.max_deflection:
        deflection = reduce(np.maximum, (stage.max_deflection for stage in stages))
        sides["deflection"] = wall.max_deflection.at(values), deflection
    reserve = reduce(np.minimum, (stage.reserve for stage in stages))
    toe_fails = np.asarray(reserve <= 0)

    def response(resistance: Value, load: Value) -> Response:
        distance = _RESERVE_SCALE * reserve * np.absolute(resistance)
        toe = Condition("no equilibrium", Outcome.FAILS, toe_fails, distance, "toe failure")
        return Response(resistance, np.where(toe_fails, 0.0, load), (toe,))

    return {name: response(*own) for name, own in sides.items()}


def buckling_force(strut: Strut, values: Values) -> Value:
    """A·σ_cr [kN], on the column curve of slenderness λ = (l/r)·√(σ_y/E)/π."""
    stress = strut.yield_stress.at(values)
    slenderness = strut.buckling_length.at(values) / strut.radius_of_gyration.at(values) / np.pi
    slenderness = slenderness * np.sqrt(stress / strut.youngs_modulus.at(values))
    share = np.where(
        slenderness > 1, 1 / (0.773 + slenderness * slenderness), 1.109 - 0.545 * slenderness
    )
    return strut.area.at(values) * stress * np.minimum(share, 1.0)


def thermal_force(strut: Strut, values: Values) -> Value:
    """η·α·E·A·ΔT [kN]."""
    strain = strut.expansion.at(values) * strut.temperature_rise.at(values)
    axial = strut.youngs_modulus.at(values) * strut.area.at(values)
    return strut.restraint.at(values) * strain * axial


@dataclass(frozen=True)
class WallKernel:
    """One limit state of the shared analysis, with what the two-run shortcut must know of it."""

    shared: Kernel
    mode: str  # "bending", "buckling" or "deflection"
    active_variables: tuple[str, ...]  # the random ones that give some layer's K_A

    def __call__(self, values: Values) -> Response:
        return self.shared(values)
