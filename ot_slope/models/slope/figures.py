"""A slope's figures are those of its section, and of single samples on it."""

from ot_slope.ground.figures import SECTION_FIGURES
from ot_slope.ground.sample_figures import SAMPLE_FIGURES

FIGURES = SECTION_FIGURES | SAMPLE_FIGURES
