"""The data of the key blocks' figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.joints.figure_data import FISHER_SAMPLES, fisher_points, net, plane
from ot_slope.models.rock.joints.projection import Projection, density, projected
from ot_slope.models.rock.joints.vectors import view_axes
from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.key_block.joint_sets import JointSet
from ot_slope.models.rock.survey.sets import Surveyed

_MAX_POLES = 2000
_MAX_VIEWS = 12
_MAX_BARS = 20


def survey_nets(
    survey: Surveyed, sets: Sequence[JointSet], projection: Projection
) -> list[FigureData]:
    count = len(survey.poles)
    # At random, as every n-th line could fall in step with the order of the file.
    shown = np.random.default_rng(0).permutation(count)[:_MAX_POLES]
    dots, labels = projected(survey.poles[shown], projection).round(3), survey.labels[shown]
    which = f"{len(shown):,} of the {count:,}" if len(shown) < count else f"the {count:,}"
    caption = f"The poles of {which} readings, coloured by set, and each set's mean."
    joints = [plane(each.name, each.pole, poles=dots[labels == i]) for i, each in enumerate(sets)]
    poles = net("poles", caption, projection, joints=joints)
    caption = "Pole density, in multiples of a uniform distribution, and each set's mean pole."
    joints = [plane(each.name, each.pole) for each in sets]
    contours = density(survey.poles, projection).round(2)
    return [poles, net("density", caption, projection, joints=joints, density=contours)]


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
        "left. Each joint is named beside its trace on the face. The joints fix a block's shape, "
        "but not its size."
    )
    blocks = [_block_view(block, view) for block in ranked[:_MAX_VIEWS]]
    return FigureData("blocks", "blocks", caption, {"blocks": blocks})


def _block_view(block: Block, view: Array) -> dict[str, Any]:
    """Its corners are on the face, one opposite each joint, and then the apex in the rock."""
    pyramid, on = block.at_means, block.sliding_on
    found: dict[str, Any] = {"name": block.name, "joints": [each.name for each in block.sets]}
    if not pyramid.forms:
        return found
    pairs = zip(pyramid.edges, pyramid.outwardness, strict=True)
    corners = np.array([*(edge.as_array() / reach for edge, reach in pairs), np.zeros(3)])
    return found | {
        "corners": corners @ view.T,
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
