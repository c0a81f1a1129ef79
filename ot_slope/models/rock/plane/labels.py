"""What people see of a plane failure's `details`."""

from ot_slope.models import Label

LABELS = {
    "weight": Label("block weight", "kN/m"),
    "length": Label("sliding length", "m"),
    "uplift": Label("uplift on the plane", "kN/m"),
    "crack_force": Label("water force in the tension crack", "kN/m"),
}
