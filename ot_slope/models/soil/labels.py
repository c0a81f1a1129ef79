"""What people see of the `details` that the models of a section share."""

from ot_slope.models import Label

SECTION_LABELS = {
    "centre": Label("slip circle centre", "m"),
    "radius": Label("radius", "m"),
    "points": Label("slip surface points", "m"),
    "fields": Label("random field of"),
    "fields/*/cells": Label("cells"),
    "fields/*/cell_size": Label("cell size", "m"),
    "fields/*/excess_variance": Label(
        "excess variance",
        note="Excess variance: the fraction by which the cells overstate the variance of a long "
        "spatial average.",
    ),
}
