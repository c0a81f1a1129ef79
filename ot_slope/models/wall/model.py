"""The wall's limit states: bending, each strut's buckling, and optionally deflection."""

from functools import partial
from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.capabilities import (
    FigureData,
    HasDetails,
    HasFigures,
    HasOwnMethods,
    HasScopes,
    Results,
    Scope,
)
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.wall.figure_data import figure_data_of
from ot_slope.models.wall.inputs import WallInputs, check_levels
from ot_slope.models.wall.limit_states import WallKernel, responses
from ot_slope.models.wall.stages import Excavation, Stage
from ot_slope.models.wall.two_run import TwoRun
from ot_slope.probability.shared_analysis import SharedAnalysis

_BATCH, _BLOCK = 256, 2048
_UNITS = {"bending": "kN·m/m", "buckling": "kN", "deflection": "m"}


class Wall(Model[WallInputs], HasDetails, HasFigures, HasOwnMethods, HasScopes):
    table = WallInputs
    own_methods = (TwoRun,)

    def prepare(self) -> None:
        check_levels(self.inputs)
        self.excavation = Excavation(self.inputs)
        self.stages = self.excavation.analyse({})
        for number, stage in enumerate(self.stages, 1):
            self._check(number, stage)

    def failure_modes(self) -> dict[str, FailureMode]:
        shared, modes = SharedAnalysis(partial(responses, self.excavation), _BATCH), {}
        for name in responses(self.excavation, {}):
            kind = name.split(".")[-1]
            kernel = WallKernel(shared.kernel(name), kind, self._active_variables)
            modes[name] = FailureMode(kernel, _UNITS[kind], _BLOCK)
        return modes

    def scope_of(self, name: str) -> Scope:
        return Scope("serviceability" if name == "deflection" else "ultimate")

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
        if np.isnan(stage.unknowns).any():
            raise StudyError(f"model.stages: the equilibrium iteration did not converge in {where}")
        self.warnings += [
            f"strut {name} goes slack in {where}; above the excavation level the wall can then "
            "move towards the retained side, where this model has no soil springs"
            for name, force in stage.strut_forces.items()
            if force[0] <= 0
        ]


MODEL = Wall
