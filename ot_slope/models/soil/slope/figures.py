"""A slope has no figures but those of its section."""

from ot_slope.models.soil.figures.catalogue import FIGURES

__all__ = ["FIGURES"]
