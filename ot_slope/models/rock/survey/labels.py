"""What people see of a survey's `details`."""

from ot_slope.models import Label

_WEIGHTED = (
    "Weighted joints: each reading counts for more the nearer its joint lies to the scanline "
    "(Terzaghi's correction). The means, K and the frequencies are weighted likewise."
)

SURVEY_LABELS = {
    "joints": Label("joints measured:"),
    "weighted_joints": Label("weighted joints:", note=_WEIGHTED),
    "sets": Label("joint set"),
    "sets/*/dip_direction": Label("dip direction", "°"),
    "sets/*/dip": Label("dip", "°"),
    "sets/*/count": Label("joints"),
    "sets/*/weighted_count": Label("weighted joints"),
    "sets/*/fisher_k": Label("Fisher's K"),
    "sets/*/spread": Label("angular deviation", "°"),
    "sets/*/frequency": Label("frequency", "1/m"),
}
