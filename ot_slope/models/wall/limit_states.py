"""The wall's failure modes, all from one staged analysis per sample."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from ot_slope.dual import Array, Value, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.wall.inputs import Strut
from ot_slope.models.wall.stages import Excavation, Stage
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.response import Condition, Outcome, Response, no_driving_force

UNITS = {"buckling": "kN", "deflection": "m", "piping": "kPa"}
UNITS |= dict.fromkeys(("bending", "embedment", "heave"), "kN·m/m")
NO_EQUILIBRIUM, TOE_FAILURE = "no equilibrium", "toe failure"  # its key, and its label
# Scales the passive reserve, so that FORM follows R − S until toe failure is really near.
_RESERVE_SCALE = 5.0


def responses(
    excavation: Excavation, values: Values, until: int | None = None
) -> dict[str, Response]:
    """In the `UNITS` of each name's last part. `until` is the last stage of a wall that was seen,
    whose toe failure is then a failure of the beam too."""
    inputs, wall, stages = (
        excavation.inputs,
        excavation.inputs.wall,
        excavation.analyse(values)[:until],
    )
    sides = {"bending": (wall.capacity(values), reduce(np.maximum, (s.max_moment for s in stages)))}
    for strut in inputs.struts:
        if forces := [s.strut_forces[strut.name] for s in stages if strut.name in s.strut_forces]:
            load = reduce(np.maximum, forces) + thermal_force(strut, values)
            sides[f"{strut.name}.buckling"] = buckling_force(strut, values), load
    if wall.max_deflection:
        deflection = reduce(np.maximum, (stage.max_deflection for stage in stages))
        sides["deflection"] = wall.max_deflection.at(values), deflection
    reserve = reduce(np.minimum, (stage.reserve for stage in stages))

    def toe_failure(resistance: Value) -> Condition:
        distance = _RESERVE_SCALE * reserve * np.absolute(resistance)
        return Condition(
            NO_EQUILIBRIUM, Outcome.FAILS, np.asarray(reserve <= 0), distance, TOE_FAILURE
        )

    found = {
        name: Response(resistance, load)
        if "embedment" in inputs.checks and not until
        else Response(resistance, np.where(reserve <= 0, 0.0, load), (toe_failure(resistance),))
        for name, (resistance, load) in sides.items()
    }
    for name in inputs.checks:
        _, resistance, load = weakest_stage(stages, name)
        own = (toe_failure(resistance),) if name == "embedment" else ()
        found[name] = Response(resistance, load, (*own, no_driving_force(load)))
    return found


def weakest_stage(stages: list[Stage], check: str) -> tuple[Array, Value, Value]:
    """In each sample: the stage with the least R/S, or the last if none has a load; and R and S."""
    resistance, load = (np.concatenate([s.checks[check][i][None] for s in stages]) for i in (0, 1))
    driven = value_of(load) > 0
    factors = np.where(driven, value_of(resistance) / np.where(driven, value_of(load), 1), np.inf)
    chosen = len(stages) - 1 - factors[::-1].argmin(axis=0)
    return (
        chosen,
        np.take_along_axis(resistance, chosen[None], 0)[0],
        np.take_along_axis(load, chosen[None], 0)[0],
    )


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
    mode: str  # one of `UNITS`
    active_variables: tuple[str, ...]  # the random ones that give some layer's K_A

    def __call__(self, values: Values) -> Response:
        return self.shared(values)
