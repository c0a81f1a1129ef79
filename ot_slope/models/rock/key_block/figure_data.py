"""The data of the key blocks' figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import (
    FigureData,
)
from ot_slope.models.rock.joints.figure_data import (
    FISHER_SAMPLES,
    camera,
    fisher_points,
    net,
    plane,
    points,
)
from ot_slope.models.rock.joints.projection import Projection, density
from ot_slope.models.rock.key_block.blocks import Block
from ot_slope.models.rock.key_block.inputs import KeyBlockInputs
from ot_slope.models.rock.key_block.joint_sets import JointSet
from ot_slope.models.rock.survey.sets import Surveyed

_MOST_POLES = 2000
_MOST_SKETCHES = 12
_MOST_BARS = 20


def survey_nets(
    survey: Surveyed, sets: Sequence[JointSet], projection: Projection
) -> list[FigureData]:
    count = len(survey.poles)
    # At random, as every n-th line could fall in step with the order of the file.
    shown = np.random.default_rng(0).permutation(count)[:_MOST_POLES]
    poles, labels = points(survey.poles[shown], projection), survey.labels[shown]
    which = f"{len(shown):,} of the {count:,}" if len(shown) < count else f"the {count:,}"
    return [
        net(
            "poles",
            f"The poles of {which} readings, coloured by set, and each set's mean.",
            projection,
            joints=[plane(s.name, s.pole, poles=poles[labels == i]) for i, s in enumerate(sets)],
        ),
        net(
            "density",
            "The density of all the poles, in multiples of an even spread, and each set's mean.",
            projection,
            joints=[plane(each.name, each.pole) for each in sets],
            density=density(survey.poles, projection).round(2),
        ),
    ]


def set_nets(inputs: KeyBlockInputs, sets: Sequence[JointSet], seed: int) -> list[FigureData]:
    projection, rng = inputs.projection, np.random.default_rng(seed)
    face = [plane("overhang" if inputs.face.overhanging else "face", inputs.face)]
    return [
        net(
            "sets",
            "Each set's great circle and mean pole, with its spread dashed about it; and the face.",
            projection,
            joints=[plane(s.name, s.pole, circle=True, spread=s.spread) for s in sets],
            surfaces=face,
        ),
        net(
            "fisher-samples",
            f"{FISHER_SAMPLES} poles drawn from the Fisher distribution of each set that has a K.",
            projection,
            joints=[
                plane(s.name, s.pole, poles=fisher_points(s.pole, rng, projection)) for s in sets
            ],
            surfaces=face,
        ),
    ]


def sketches(ranked: Sequence[Block], order: str) -> FigureData:
    """`order` names what the blocks are ranked by."""
    view = camera(ranked[0].face.outward({}))
    side = "below" if view[2, 2] < 0 else "above"
    caption = (
        f"{_which(len(ranked), _MOST_SKETCHES, order)} at the mean orientations, seen from in "
        f"front of the face, {side} and to the left. Each joint is named beside its trace "
        "on the face. The joints fix a block's shape, but not its size."
    )
    blocks = [_sketch(block, view) for block in ranked[:_MOST_SKETCHES]]
    return FigureData("blocks", "blocks", caption, {"blocks": blocks})


def _sketch(block: Block, view: Array) -> dict[str, Any]:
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
    """`pfs` is in order of rank. A long list keeps the leaders by P(B) and by Pf alike."""
    by_p_b = sorted(details, key=lambda name: -details[name]["p_b_sampled"])
    leaders = list(dict.fromkeys(n for pair in zip(by_p_b, pfs, strict=True) for n in pair))
    names = [name for name in by_p_b if name in leaders[:_MOST_BARS]]
    columns = {
        title: [details[name][key] for name in names]
        for title, key in (("P(JC)", "p_jc"), ("P(k)", "p_k"), ("P(B)", "p_b_sampled"))
    }
    if any(pf is not None for pf in pfs.values()):
        columns["Pf"] = [pfs[name] for name in names]
    caption = (
        "How often a block's joints meet, P(JC), and how wide its pyramid is, P(k), both at the "
        "means; their product P(B) over Fisher samples, which ranks how likely it is to appear; "
        "and Pf, its chance of failing if it does. Each column has its own scale."
    )
    if len(names) < len(details):
        caption += f" These {len(names)} of the {len(details)} blocks lead by P(B) or by Pf."
    data = {"names": names, "columns": list(columns.items())}
    return FigureData("block-probabilities", "bars", caption, data)


def _which(count: int, most: int, order: str) -> str:
    if count > most:
        return f"The first {most} of the {count} blocks by {order},"
    return f"The blocks in order of {order}," if count > 1 else "The block"
