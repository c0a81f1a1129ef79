"""The figures that the limit equilibrium models share, by kind."""

from ot_slope.models.soil.figures.base_stresses import BASE_STRESSES
from ot_slope.models.soil.figures.centres import CENTRES
from ot_slope.models.soil.figures.mechanisms import MECHANISMS
from ot_slope.models.soil.figures.samples import SAMPLE_FIGURES
from ot_slope.models.soil.figures.section import FLOW_NET, SECTION

FIGURES = {
    "section": SECTION,
    "base-stresses": BASE_STRESSES,
    "centres": CENTRES,
    "mechanisms": MECHANISMS,
    "flow-net": FLOW_NET,
} | SAMPLE_FIGURES
