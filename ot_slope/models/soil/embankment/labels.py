"""What people see of an embankment's `details`."""

from ot_slope.models import Label
from ot_slope.models.soil.labels import SECTION_LABELS

_YIELD = "Yield coefficient: the seismic coefficient at which the factor of safety is 1."

LABELS = SECTION_LABELS | {
    "yield_coefficient": Label("yield coefficient", "g", _YIELD),
    "least_yield_coefficient": Label("minimum of any surface", "g"),
}
