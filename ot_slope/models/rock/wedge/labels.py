"""What people see of a wedge's `details`."""

from ot_slope.models import Label
from ot_slope.models.rock.survey.labels import SURVEY_LABELS

LABELS = SURVEY_LABELS | {
    "mode": Label("failure mode:"),
    "sliding_on": Label("sliding on"),
    "plunge": Label("plunge", "°"),
    "trend": Label("trend", "°"),
    "weight": Label("weight", "kN"),
}
