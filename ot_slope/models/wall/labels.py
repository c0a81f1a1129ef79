"""What people see of a wall's `details`."""

from ot_slope.models import Label

LABELS = {
    "stages": Label("stage"),
    "stages/depth": Label("excavation depth", "m"),
    "stages/max_deflection": Label("maximum deflection", "m"),
    "stages/max_moment": Label("maximum moment", "kN·m/m"),
    "stages/strut_forces": Label("strut force", note="Strut forces leave out the thermal part."),
    "stages/strut_forces/*": Label("force in strut *", "kN"),
}
