"""The block's one limit state, `sliding`."""

from dataclasses import asdict
from functools import partial

from ot_slope.inputs.quantity import Values, value_or
from ot_slope.models.capabilities import FigureData, HasFigures, Results
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.rock.block.inputs import BlockInputs
from ot_slope.models.rock.sliding import BodyOnPlane, sliding
from ot_slope.models.rock.strength import Strength
from ot_slope.probability.response import Response


class Block(Model[BlockInputs], HasFigures):
    table = BlockInputs

    def failure_modes(self) -> dict[str, FailureMode]:
        return {"sliding": FailureMode(partial(_sliding, self.inputs), "kN/m")}

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        body = _body(self.inputs, {})
        response = sliding(body)
        caption = (
            "The block with every input at its mean; forces in kN/m. S and R are the driving and "
            "resisting forces along the plane. W is its weight; kW, U and T, where they act, are "
            "the seismic force, the uplift and the anchor force. Its shape is schematic."
        )
        data = asdict(body) | {"resistance": response.resistance, "load": response.load}
        return [FigureData("block", "block", caption, data, each_case=True)]


def _sliding(block: BlockInputs, values: Values) -> Response:
    return sliding(_body(block, values))


def _body(block: BlockInputs, values: Values) -> BodyOnPlane:
    anchor = block.anchor
    return BodyOnPlane(
        weight=block.weight.at(values)
        if block.weight
        else value_or(block.area, values) * value_or(block.unit_weight, values),
        dip=block.dip.at(values),
        length=block.length.at(values),
        strength=Strength.of(block, values),
        uplift=block.uplift.at(values),
        seismic=block.seismic.at(values),
        anchor_force=anchor.force.at(values) if anchor else 0.0,
        anchor_plunge=anchor.plunge.at(values) if anchor else 0.0,
        passive_anchor=bool(anchor and anchor.passive),
    )


MODEL = Block
