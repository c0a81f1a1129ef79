from ot_slope.models import Label
from ot_slope.models.rock.survey.labels import SURVEY_LABELS

_PYRAMID = (
    "Side of each joint is the block's code: a digit for each set in its name, 0 where the block "
    "lies above that joint and 1 where below."
)
_OCCURRENCE = (
    "Block occurrence, P(B), is how often the three joints intersect, P(JC), times the fraction of "
    "all directions that the removable pyramid fills, P(k). It ranks blocks, and is not a "
    "probability. Sampled occurrence allows for the scatter of the joint sets, and gives the "
    "ranking."
)
_RULE = (
    "Size bolts by the force for the target β: it is the tension of all of a block's bolts, found "
    "in the model that this study uses. W is the block's weight; a bolt force in kN takes W at the "
    "mean orientations, and a heavier block needs more. Ohnishi and Nishiyama's rule is shown for "
    "comparison only: it holds the block at a reduced friction angle, and can miss the target far."
)
_KINEMATICS = (
    "The kinematic check counts the readings, or for wedges the pairs of readings, that could "
    "slide or topple out of the face at the mean friction angle. A set with none is left out. A "
    "share is not a Pf; with a scanline's direction it is weighted. Toppling is in no block's Pf."
)
_MODES = {"planar": "planar sliding", "wedge": "wedge sliding", "toppling": "toppling"}
_COUNTS = {"count": Label("in the zone"), "of": Label("out of"), "share": Label("share")}

LABELS = SURVEY_LABELS | {
    "kinematics": Label("kinematic check", note=_KINEMATICS),
    **{f"kinematics/{mode}": Label(text) for mode, text in _MODES.items()},
    **{f"kinematics/{mode}/sets": Label("sets" if mode == "wedge" else "set") for mode in _MODES},
    **{
        f"kinematics/{mode}/{of_set}{key}": label
        for mode in _MODES
        for of_set in ("", "sets/*/")
        for key, label in _COUNTS.items()
    },
    "blocks": Label("block"),
    "blocks/*/pyramid": Label("side of each joint", note=_PYRAMID),
    "blocks/*/mode": Label("failure mode"),
    "blocks/*/sliding_on": Label("sliding on sets"),
    "blocks/*/plunge": Label("plunge", "°"),
    "blocks/*/trend": Label("trend", "°"),
    "blocks/*/p_jc": Label("joint intersections", "1/m³"),
    "blocks/*/p_k": Label("pyramid fraction"),
    "blocks/*/p_b": Label("block occurrence", "1/m³", _OCCURRENCE),
    "blocks/*/p_b_sampled": Label("sampled occurrence", "1/m³"),
    "blocks/*/weight": Label("weight", "kN"),
    "ranking": Label("rank"),
    "ranking/by_p_b": Label("by occurrence"),
    "ranking/by_pf": Label("by Pf"),
    "bolts": Label("bolts", note=_RULE),
    "bolts/force": Label("bolt force", "kN"),
    "bolts/direct_force_ratio": Label("force for the target β", "×W"),
    "bolts/trend": Label("trend", "°"),
    "bolts/design_factor": Label("paper's factor on friction"),
    "bolts/design_friction": Label("paper's friction angle", "°"),
    "bolts/force_ratio": Label("paper's force", "×W"),
    "bolts/beta_with_force": Label("paper's force gives β"),
}
