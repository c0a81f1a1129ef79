"""A slope's figures are those of its section."""

from ot_slope.ground.figures import SECTION_FIGURES

FIGURES = SECTION_FIGURES
