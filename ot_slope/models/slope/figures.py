"""A slope's figures are those of its section, and of single samples on it."""

from ot_slope.ground.centre_figures import CENTRES
from ot_slope.ground.figures import SECTION
from ot_slope.ground.sample_figures import SAMPLE_FIGURES

FIGURES = {"section": SECTION, "centres": CENTRES} | SAMPLE_FIGURES
