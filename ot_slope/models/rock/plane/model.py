"""The plane failure's one limit state, `sliding`."""

from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.capabilities import FigureData, HasFigures, HasLimitStateDetails, Results
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.rock.plane.figure_data import section
from ot_slope.models.rock.plane.inputs import PlaneInputs
from ot_slope.models.rock.plane.mechanics import PlaneKernel, body, outline


class Plane(Model[PlaneInputs], HasLimitStateDetails, HasFigures):
    table = PlaneInputs

    def prepare(self) -> None:
        slope, shape = self.inputs, outline(self.inputs, {})
        if slope.dip.mean < slope.face_dip.mean:
            if np.isinf(shape.back):
                raise StudyError(
                    "model.upper_dip: the ground behind the crest is as steep as the plane, so the "
                    "block has no end; give [model.crack] a distance"
                )
            if slope.crack and shape.back <= 0:
                raise StudyError("model.crack: it lies at or in front of the toe")
            if slope.crack and shape.crack_height < 1e-9 * slope.height.mean:
                self.warnings.append(
                    "the crack lies beyond the end of the plane, and has no effect"
                )

    def failure_modes(self) -> dict[str, FailureMode]:
        return {"sliding": FailureMode(PlaneKernel(self.inputs), "kN/m")}

    def details_of(self, name: str) -> dict[str, Any]:
        shape = outline(self.inputs, {})
        block = body(self.inputs, shape, {})
        found = {
            "weight": block.weight,
            "length": block.length,
            "uplift": block.uplift,
            "crack_force": block.thrust,
        }
        return found if shape.forms else dict.fromkeys(found)

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        return [section(self.inputs)]


MODEL = Plane
