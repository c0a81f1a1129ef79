"""What people see of the models' keys. A key that reads well with spaces for `_` needs no row, and
a quantity brings its own unit."""

import re

from ot_slope.models import Label

_TEXTS = {
    "layers": "soil", "heads": "water level", "loads": "surface load", "line_loads": "line load",
    "anchors": "anchor or nail", "piles": "pile", "struts": "strut", "surfaces": "slip surface",
    "sets": "joint set", "joints": "joint", "crack": "tension crack", "upper": "upper slope",
    "friction": "friction angle", "residual_friction": "residual friction angle",
    "wall_friction": "wall friction angle", "jrc": "JRC", "jcs": "JCS", "fisher_k": "Fisher's K",
    "seismic": "seismic coefficient", "model_factor": "model factor",
    "vertical_seismic": "vertical seismic coefficient, downwards", "limit_states": "limit state",
    "observations": "observation", "observations.set": "inputs at the time",
    "pole_dip": "tilt in dip", "pole_strike": "tilt in strike",
    "su": "undrained strength", "su_gradient": "strength gradient",
    "su_ratio": "undrained strength ratio", "su_min": "least undrained strength", "ocr": "OCR",
    "pop": "pre-overburden pressure", "ucs": "UCS", "gsi": "GSI", "mi": "Hoek-Brown mi",
    "ru": "pore pressure ratio ru",
    "excess_pore_ratio": "excess pore pressure ratio", "youngs_modulus": "Young's modulus",
    "poisson": "Poisson's ratio", "subgrade": "subgrade modulus", "strength": "strength law",
    "active": "active coefficient", "at_rest": "at-rest coefficient", "pullout": "pull-out",
    "max_deflection": "allowed deflection", "method": "method of slices",
    "minimise": "search minimises", "each_sample": "searched in each sample",
    "checks": "further checks", "upper_dip": "dip of the upper slope", "target_beta": "target β",
    "survey.sets": "number of sets", "layers.passive": "passive coefficient",
    ".water": "share filled with water", "crack.water": "share filled with water",
    "points": "point",
}  # fmt: skip
_IN_METRES = {
    "ground": "ground line, x and y", "base": "level of the base", "top": "top, x and y",
    "polygon": "outline, x and y", "table": "water table, x and y", "between": "between x",
    "piezometric": "piezometric line, x and y", "head": "head, x and y", "end": "end, x and y",
    "centre": "centre, x and y", "surfaces.points": "points, x and y", "at": "x and y",
    "entry": "entry between x", "exit": "exit between x", "min_depth": "least depth",
    "stages": "depths dug", "x": "x", "radius": "radius", "thickness": "thickness",
    "depth": "depth", "length": "length", "bond_length": "bond length", "mesh_size": "mesh size",
    "element_size": "element size", "scanline_length": "scanline length",
    "drawdown.table": "water table after it, x and y",
}  # fmt: skip
_IN_DEGREES = ("dip", "dip_direction", "trend", "plunge", "spread", "min_angle", "lateral_limit")
_LABELS = (
    {key: Label(text) for key, text in _TEXTS.items()}
    | {key: Label(text, "m") for key, text in _IN_METRES.items()}
    | {key: Label(key.replace("_", " "), "°") for key in _IN_DEGREES}
    | {"frequency": Label("frequency", "1/m"), "grid": Label("grid of x, y and value")}
)
_CHOICES = {
    word.lower(): word
    for word in (
        "Bishop", "Fellenius", "Janbu", "Spencer", "Morgenstern-Price", "Mohr-Coulomb",
        "Hoek-Brown", "SHANSEP",
    )
} | {
    "fs": "factor of safety", "beta": "β", "janbu-corrected": "Janbu (corrected)",
    "both-sides": "on both sides", "excavated-side": "on the excavated side",
}  # fmt: skip


def choice_in_words(word: str) -> str:
    """Of a key that takes one of a few words."""
    return _CHOICES.get(word, word)


def label_of(group: str, key: str) -> Label:
    """Of a key, perhaps dotted, of the table or list `group`; "" is the model's own table."""
    *above, last = key.split(".")
    own = _LABELS.get(f"{group}.{last}") or _LABELS.get(last, Label(last.replace("_", " ")))
    return Label(" ".join([*above, own.text]), own.unit)


def of_input(name: str) -> str:
    """Such as `clay, unit weight` for `clay.unit_weight`. A name of `[variables]` stays."""
    if point := re.fullmatch(r"(.+)\[(\d+)\]", name):
        return f"{point[1].replace('.', ' ')} at point {point[2]}"
    owner, _, key = name.rpartition(".")
    if not owner:
        return _TEXTS[name] if name == "model_factor" else name
    return f"{'set ' * owner.isdigit()}{owner}, {label_of('layers', key).text}"
