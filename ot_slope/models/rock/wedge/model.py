"""The wedge's one limit state, `sliding`."""

from itertools import compress
from typing import Any

from ot_slope.models.capabilities import (
    FigureData,
    HasDetails,
    HasFigures,
    HasLimitStateDetails,
    Results,
)
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.rock.joints.contacts import MODES
from ot_slope.models.rock.survey.figure_data import survey_nets
from ot_slope.models.rock.survey.sets import surveyed
from ot_slope.models.rock.wedge.figure_data import wedge_figures
from ot_slope.models.rock.wedge.inputs import WedgeInputs
from ot_slope.models.rock.wedge.mechanics import WedgeKernel


class Wedge(Model[WedgeInputs], HasDetails, HasLimitStateDetails, HasFigures):
    table = WedgeInputs

    def prepare(self) -> None:
        self.survey = surveyed(self.inputs.survey) if self.inputs.survey else None
        self.warnings += self.survey.warnings if self.survey else []
        joints = [joint.in_survey(self.survey) for joint in self.inputs.joints]
        self.inputs = self.inputs.model_copy(update={"joints": joints})
        for joint in joints:
            joint.pole.add_to(self.variables)

    def failure_modes(self) -> dict[str, FailureMode]:
        return {"sliding": FailureMode(WedgeKernel(self.inputs), "kN")}

    def details(self, results: Results) -> dict[str, Any]:
        return self.survey.details() if self.survey else {}

    def details_of(self, name: str) -> dict[str, Any]:
        shape, found = WedgeKernel(self.inputs).equilibrium({})
        if not shape.forms:
            return {"mode": "none"} | dict.fromkeys(("sliding_on", "plunge", "trend", "weight"))
        on = [joint.name for joint in compress(self.inputs.joints, found.in_contact)]
        return {
            "mode": MODES[len(on)],
            "sliding_on": "+".join(on) or None,
            "plunge": found.motion.plunge,
            "trend": found.motion.trend,
            "weight": self.inputs.unit_weight.mean * shape.volume,
        }

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        own = wedge_figures(self.inputs, self.details_of("sliding"), self.analysis.seed)
        return own + (survey_nets(self.survey, self.inputs.projection) if self.survey else [])


MODEL = Wedge
