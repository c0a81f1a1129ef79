"""The data of the wedge's three-dimensional view and its stereonet."""

from typing import Any

import numpy as np

from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.joints.figure_data import FISHER_SAMPLES, fisher_points, net, plane
from ot_slope.models.rock.joints.vectors import view_axes
from ot_slope.models.rock.wedge.inputs import WedgeInputs
from ot_slope.models.rock.wedge.mechanics import WedgeKernel


def wedge_figures(wedge: WedgeInputs, details: dict[str, Any], seed: int) -> list[FigureData]:
    """With no wedge there is only the stereonet, which shows why."""
    shape, found = WedgeKernel(wedge).equilibrium({})
    if not shape.forms:
        return [_stereonet(wedge, "These joints cut no wedge out of the slope.", None, seed)]
    # Nearly along the line of intersection, so that neither joint is seen edge on.
    aside = (shape.apex.trend - shape.face.trend) % 360 - 180
    view, motion = view_axes(shape.face, np.clip(aside + 8, -40, 40)), found.motion.as_array()
    # The corner opposite a joint is on the other's trace.
    corners = [shape.crest[1].as_array(), shape.crest[0].as_array(), shape.apex.as_array()]
    data = {
        "corners": np.array([*corners, np.zeros(3)]) @ view.T,
        "joints": [joint.name for joint in wedge.joints],
        "sliding": list(map(bool, found.in_contact)),
        "motion": view @ motion,
        "plunge": details["plunge"],
        "trend": details["trend"],
    }
    caption = (
        "The wedge with every input at its mean, seen from in front of the face and above. "
        f"It weighs {details['weight']:,.0f} kN, and its joints are named beside their traces."
    )
    downwards = [details["plunge"], details["trend"]] if motion[2] < 0 else None
    return [
        FigureData("wedge", "wedge", caption, data, each_case=True),
        _stereonet(wedge, "", downwards, seed),
    ]


def _stereonet(
    wedge: WedgeInputs, remark: str, motion: list[float] | None, seed: int
) -> FigureData:
    rng, projection = np.random.default_rng(seed), wedge.projection
    caption = (
        f"{remark} The joints' great circles and poles. Their line of intersection daylights "
        "if they cross between the face's great circle and the edge of the net."
    ).strip()
    if any(joint.fisher_k for joint in wedge.joints):
        caption += f" The dots are {FISHER_SAMPLES} samples of each pole that has a Fisher K."
    joints = [
        plane(each.name, each.pole, circle=True, poles=fisher_points(each.pole, rng, projection))
        for each in wedge.joints
    ]
    surfaces = [plane(n, s) for n, s in (("face", wedge.face), ("upper", wedge.upper)) if s]
    return net("stereonet", caption, projection, joints=joints, surfaces=surfaces, motion=motion)
