"""What people see of a slope's `details`."""

from ot_slope.models import Label
from ot_slope.models.soil.labels import SECTION_LABELS

LABELS = SECTION_LABELS | {"method": Label("method of slices:")}
