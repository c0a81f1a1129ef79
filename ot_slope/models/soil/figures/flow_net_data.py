"""The numbers of a seepage solution's figures."""

from dataclasses import replace
from typing import Any

from ot_slope.models.capabilities import FigureData
from ot_slope.models.soil.seepage.field import SeepageField
from ot_slope.models.soil.seepage.flow_net import CHANNELS, flow_and_exit, flow_net, free_surface


def with_flow_net(section: FigureData, field: SeepageField) -> list[FigureData]:
    """The section's figure with the free surface, and that of the flow net."""
    data, net = section.data | {"free_surface": free_surface(field)}, flow_net(field)
    caption = (
        f"The flow net at the mean values. Lines of equal head are {net['drop']:.3g} m apart, and "
        f"the flow lines part the flow into {CHANNELS} equal shares."
    )
    caption += " It is that before the drawdown." * bool(field.section.inputs.drawdown)
    bare: dict[str, Any] = (
        data | net | {"surfaces": [], "exit_point": flow_and_exit(field)["exit_point"]}
    )
    return [
        replace(section, data=data),
        FigureData("flow-net", "flow-net", caption, bare),
    ]
