from ot_slope.models import Label

_PYRAMID = "Side of each joint: 0 where the block lies above that joint, 1 where below."
_OCCURRENCE = (
    "Block occurrence, P(B), is how often the three joints intersect, P(JC), times the fraction of "
    "all directions that the removable pyramid fills, P(k). It ranks blocks, and is not a "
    "probability. Sampled occurrence allows for the scatter of the joint sets, and gives the "
    "ranking."
)
_RULE = (
    "Ohnishi and Nishiyama's rule finds the factor on the mean friction angle that reaches the "
    "target β, and holds the block at the friction angle divided by it. That can miss the target, "
    "so size bolts by the force for the target β. W is the block's weight."
)

LABELS = {
    "joints": Label("joints measured:"),
    "sets": Label("joint set"),
    "sets/*/dip_direction": Label("dip direction", "°"),
    "sets/*/dip": Label("dip", "°"),
    "sets/*/count": Label("joints"),
    "sets/*/fisher_k": Label("Fisher's K"),
    "sets/*/spread": Label("angular deviation", "°"),
    "sets/*/frequency": Label("frequency", "1/m"),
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
    "ranking": Label("rank"),
    "ranking/by_p_b": Label("by occurrence"),
    "ranking/by_pf": Label("by Pf"),
    "bolts": Label("bolts", note=_RULE),
    "bolts/design_factor": Label("factor on friction"),
    "bolts/design_friction": Label("design friction angle", "°"),
    "bolts/force_ratio": Label("force by the rule", "×W"),
    "bolts/beta_with_force": Label("resulting β"),
    "bolts/direct_force_ratio": Label("force for the target β", "×W"),
}
