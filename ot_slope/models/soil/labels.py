"""What people see of the `details` that the models of a section share."""

from ot_slope.models import Label

SECTION_LABELS = {
    "centre": Label("slip circle centre", "m"),
    "radius": Label("radius", "m"),
    "points": Label("slip surface points", "m"),
    "other_minima": Label(
        "local minimum",
        note="Local minimum: another mechanism, found within 10 % of the critical one.",
    ),
    "other_minima/factor_of_safety": Label("factor of safety"),
    "other_minima/beta": Label("β by FOSM"),
    "other_minima/centre": Label("centre", "m"),
    "other_minima/radius": Label("radius", "m"),
    "other_minima/points": Label("points", "m"),
    "seepage": Label("seepage"),
    "seepage/flow": Label("flow", "m³/s per m"),
    "seepage/exit_point": Label("top of the seepage face", "m"),
    "seepage/interpolation_error": Label(
        "interpolation error",
        note="Interpolation error: the largest fraction by which interpolating between seepage "
        "solutions moved a factor of safety, in twelve widely scattered samples.",
    ),
    "fields": Label("random field of"),
    "fields/*/cells": Label("cells"),
    "fields/*/cell_size": Label("cell size", "m"),
    "fields/*/excess_variance": Label(
        "excess variance",
        note="Excess variance: the fraction by which the cells overstate the variance of a long "
        "spatial average.",
    ),
}
