"""What people see of a wedge's `details`."""

from ot_slope.models import Label

LABELS = {
    "mode": Label("failure mode:"),
    "sliding_on": Label("sliding on"),
    "plunge": Label("plunge", "°"),
    "trend": Label("trend", "°"),
    "weight": Label("weight", "kN"),
}
