"""The data of the key blocks' figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.joints.figure_data import FISHER_SAMPLES, fisher_points, net, plane
from ot_slope.models.rock.joints.vectors import line, view_axes
from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.models.rock.key_block.bolts import kilonewtons
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.key_block.joint_sets import JointSet

_MAX_VIEWS = 12
_MAX_BARS = 20


def set_nets(inputs: KeyBlockInputs, sets: Sequence[JointSet], seed: int) -> list[FigureData]:
    projection, rng = inputs.projection, np.random.default_rng(seed)
    face = [plane("overhang" if inputs.face.overhanging else "face", inputs.face)]
    caption = "Each set's great circle and mean pole, its spread as a dashed cone, and the face."
    joints = [plane(each.name, each.pole, circle=True, spread=each.spread) for each in sets]
    means = net("sets", caption, projection, joints=joints, surfaces=face)
    caption = f"{FISHER_SAMPLES} poles drawn from the Fisher distribution of each set that has a K."
    joints = [plane(s.name, s.pole, poles=fisher_points(s.pole, rng, projection)) for s in sets]
    return [means, net("fisher-samples", caption, projection, joints=joints, surfaces=face)]


def block_views(ranked: Sequence[Block], order: str) -> FigureData:
    """`order` names what the blocks are ranked by."""
    view = view_axes(ranked[0].face.outward({}))
    side = "below" if view[2, 2] < 0 else "above"
    which = f"The blocks in order of {order}," if len(ranked) > 1 else "The block"
    if len(ranked) > _MAX_VIEWS:
        which = f"The first {_MAX_VIEWS} of the {len(ranked)} blocks by {order},"
    caption = (
        f"{which} at the mean orientations, seen from in front of the face, {side} and to the "
        "left. Each joint is named beside its trace on the face. The code in brackets has a 0 for "
        "each joint that the block lies above, and a 1 for each below. The joints fix a block's "
        "shape, but not its size."
    )
    blocks = [_block_view(block, view) for block in ranked[:_MAX_VIEWS]]
    return FigureData("blocks", "blocks", caption, {"blocks": blocks}, each_case=True)


def block_in_face(block: Block, inputs: KeyBlockInputs, bolts: Mapping[str, float]) -> FigureData:
    """Of a block that moves and has a size."""
    assert inputs.height
    face, corners = inputs.face, block.at_means.corners
    view, centre = view_axes(face.outward({})), corners[:3].mean(axis=0)
    strike = line(0.0, face.dip_direction.mean + 90).as_array()
    axes = np.array([strike, line(face.dip.mean, face.dip_direction.mean).as_array()])
    on_face = (corners[:3] - centre) @ axes.T
    margin = 0.2 * np.ptp(on_face, axis=0).max()
    (left, top), (right, foot) = on_face.min(axis=0) - margin, on_face.max(axis=0) + margin
    panel = centre + np.array([[left, top], [right, top], [right, foot], [left, foot]]) @ axes
    data = _block_view(block, view) | {"face": panel @ view.T}
    caption = (
        f"Block {block.name}, the first in rank of those that can move, in a piece of the face. At "
        f"the mean orientations and {inputs.height.mean:g} m high, it weighs "
        f"{kilonewtons(block.weight(inputs) or 0.0)}."
    )
    if inputs.bolts and bolts.get("force", 0) > 0:
        data["bolt"] = view @ block.bolt(inputs.bolts.plunge).as_array()
        caption += (
            f" Bolts tensioned to {kilonewtons(bolts['force'])} in all, with a trend of "
            f"{bolts['trend']:.0f}° and a plunge of {inputs.bolts.plunge:g}°, "
            f"give it β {inputs.bolts.target_beta:g}."
        )
    return FigureData("block-in-face", "block-in-face", caption, data, each_case=True)


def _block_view(block: Block, view: Array) -> dict[str, Any]:
    """Its corners are on the face, one opposite each joint, and then the apex in the rock."""
    pyramid, on = block.at_means, block.sliding_on
    found: dict[str, Any] = {"name": block.name, "joints": [each.name for each in block.sets]}
    if not pyramid.forms:
        return found
    return found | {
        "code": block.details()["pyramid"],
        "corners": pyramid.corners @ view.T,
        "sliding": [each in (on or []) for each in block.sets],
        "motion": None if on is None else view @ pyramid.under_gravity.motion.as_array(),
    }


def bars(details: Mapping[str, Mapping[str, Any]], pfs: Mapping[str, float | None]) -> FigureData:
    """`pfs` is in order of rank. A long list keeps the highest by P(B) and by Pf alike."""
    by_p_b = sorted(details, key=lambda name: -details[name]["p_b_sampled"])
    leaders = list(dict.fromkeys(n for pair in zip(by_p_b, pfs, strict=True) for n in pair))
    names = [name for name in by_p_b if name in leaders[:_MAX_BARS]]
    columns = {
        title: [details[name][key] for name in names]
        for title, key in (("P(JC)", "p_jc"), ("P(k)", "p_k"), ("P(B)", "p_b_sampled"))
    }
    if any(pf is not None for pf in pfs.values()):
        columns["Pf"] = [pfs[name] for name in names]
    caption = (
        "How often a block's three joints intersect, P(JC), and its joint pyramid's share of the "
        "sphere, P(k), both at the means; how often it occurs, P(B), their product averaged over "
        "Fisher samples; and its probability of failure if it does. Each column has its own scale."
    )
    if len(names) < len(details):
        caption += f" These {len(names)} of the {len(details)} blocks have the highest P(B) or Pf."
    data = {"names": names, "columns": list(columns.items())}
    return FigureData("block-probabilities", "bars", caption, data)
