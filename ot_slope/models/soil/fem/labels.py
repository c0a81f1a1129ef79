"""What people see of a finite element model's `details`."""

from ot_slope.models import Label
from ot_slope.models.soil.labels import SECTION_LABELS

LABELS = SECTION_LABELS | {
    "stress": Label("total stress", note="Stresses are positive in compression."),
    "stress/*/mean": Label("mean", "kPa"),
    "stress/*/sd": Label("standard deviation", "kPa"),
    "displacement": Label("displacement"),
    "displacement/*/mean": Label("mean", "m"),
    "displacement/*/sd": Label("standard deviation", "m"),
    "mesh": Label("mesh"),
    "mesh/size": Label("element size", "m"),
    "mesh/elements": Label("elements"),
    "mesh/nodes": Label("nodes"),
    "overstressed_area": Label(
        "overstressed area",
        note="Overstressed: the elastic stress exceeds the strength, at the mean values.",
    ),
    "overstressed_area/*": Label("*", "m²"),
    "reduced_basis": Label(
        "reduced basis",
        note="Reduced basis: a few displacement vectors stand in for each sample's solve.",
        on_page_only=True,
    ),
    "reduced_basis/size": Label("vectors"),
    "reduced_basis/error": Label("largest error in FS"),
    "reduced_basis/full_solves": Label("full solves"),
    "planes": Label("bedding planes"),
    "planes/distance": Label("distance down the face", "m"),
    "planes/fem": Label("by finite elements"),
    "planes/equilibrium": Label("by limit equilibrium"),
}
LABELS |= {
    f"planes/{way}/{key}": Label(text)
    for way in ("fem", "equilibrium")
    for key, text in {"factor_of_safety": "FS", "beta": "β", "pf": "Pf"}.items()
}
