"""The wall's limit states: bending, each strut's buckling, and any deflection and checks."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Values
from ot_slope.models.capabilities import (
    FigureData,
    HasDetails,
    HasFigures,
    HasOwnMethods,
    HasScopes,
    HasStages,
    Results,
    Scope,
    WarnsOfResults,
)
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.wall import doubts
from ot_slope.models.wall.figure_data import figure_data_of
from ot_slope.models.wall.inputs import WallInputs, check_inputs
from ot_slope.models.wall.limit_states import (
    NO_EQUILIBRIUM,
    TOE_FAILURE,
    UNITS,
    WallKernel,
    responses,
)
from ot_slope.models.wall.stages import Excavation, Stage
from ot_slope.models.wall.two_run import TwoRun
from ot_slope.probability.response import Response
from ot_slope.probability.shared_analysis import SharedAnalysis

_BATCH, _BLOCK = 4096, 4096


class Wall(
    Model[WallInputs], HasDetails, HasFigures, HasOwnMethods, HasScopes, HasStages, WarnsOfResults
):
    table = WallInputs
    own_methods = (TwoRun,)

    def prepare(self) -> None:
        check_inputs(self.inputs)
        self.excavation = Excavation(self.inputs)
        self.stages = self.excavation.analyse({})
        for number, stage in enumerate(self.stages, 1):
            self._check(number, stage)
        self.warnings += doubts.of_springs(self.inputs, self.stages)

    def failure_modes(self) -> dict[str, FailureMode]:
        return self._modes(partial(responses, self.excavation))

    def failure_modes_until(self, stage: int | None) -> dict[str, FailureMode]:
        if stage and stage > len(self.stages):
            raise StudyError(f"stage: there are only {len(self.stages)}, counted from 1")
        return self._modes(partial(responses, self.excavation, until=stage or len(self.stages)))

    def _modes(self, analyse: Callable[[Values], dict[str, Response]]) -> dict[str, FailureMode]:
        shared, modes = SharedAnalysis(analyse, _BATCH), {}
        for name in analyse({}):
            kind = name.split(".")[-1]
            kernel = WallKernel(shared.kernel(name), kind, self._active_variables)
            # At a toe failure the beam is then judged on the earlier stages alone.
            jumps = "embedment" in self.inputs.checks and kind not in self.inputs.checks
            modes[name] = FailureMode(kernel, UNITS[kind], _BLOCK, may_jump=jumps)
        return modes

    def scope_of(self, name: str) -> Scope:
        left = doubts.not_checked(self.inputs)
        cause = None if "embedment" in self.inputs.checks else (NO_EQUILIBRIUM, TOE_FAILURE)
        role: Any = "serviceability" if name == "deflection" else "ultimate"
        return Scope(role, None, left, left, other_cause=cause)

    def warnings_after(self, results: Results, said: list[str]) -> list[str]:
        """One on toe failure, in place of each limit state's count of it."""
        others = [text for text in said if not text.endswith(TOE_FAILURE)]
        if "embedment" in self.inputs.checks:
            return others
        return doubts.of_toe_failures(self.excavation, results, self.variables.means) + others

    @property
    def _active_variables(self) -> tuple[str, ...]:
        names = (layer.active.variable for layer in self.inputs.layers if layer.active)
        return tuple(dict.fromkeys(filter(None, names)))

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        return figure_data_of(self.excavation, self.joint, self._active_variables)

    def details(self, results: Results) -> dict[str, Any]:
        return {
            "stages": [
                {
                    "depth": stage.depth,
                    "max_deflection": stage.max_deflection[0],
                    "max_moment": stage.max_moment[0],
                    "strut_forces": {name: force[0] for name, force in stage.strut_forces.items()},
                }
                for stage in self.stages
            ]
        }

    def _check(self, number: int, stage: Stage) -> None:
        where = f"stage {number}, excavated to {stage.depth:g} m"
        if not stage.reserve[0] > 0:
            raise StudyError(
                f"model.stages: toe failure in {where}: the wall has no equilibrium, as full "
                f"passive pressure resists only {100 / (1 - stage.reserve[0]):.0f} % of the "
                "overturning moment; increase the embedment or add a strut"
            )
        if np.isnan(stage.max_moment).any():
            raise StudyError(f"model.stages: the equilibrium iteration did not converge in {where}")
        self.warnings += [
            f"strut {name} goes slack in {where}; above the excavation level the wall can then "
            "move towards the retained side, where this model has no soil springs"
            for name, force in stage.strut_forces.items()
            if force[0] <= 0 and self.inputs.springs != "both-sides"
        ]


MODEL = Wall
