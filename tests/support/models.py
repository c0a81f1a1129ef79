"""One or more studies for each model, with every input random. A new model adds a row."""

from support import sections

BLOCK = {
    "type": "block",
    "weight": 460.0,
    "dip": 46.8,
    "length": 10.96,
    "cohesion": {"mean": 10.0, "sd": 0.5},
    "friction": {"mean": 39.0, "sd": 2.0},
}


def scattered(**means):
    return {name: {"mean": mean, "cov": 0.05} for name, mean in means.items()}


def _block(passive=False, **inputs):
    means = {"dip": 46.8, "length": 11, "cohesion": 10, "friction": 39, "uplift": 30} | inputs
    anchor = {**scattered(force=60, plunge=10), "passive": passive}
    return {"model": {"type": "block", **scattered(seismic=0.1, **means), "anchor": anchor}}


def _random(table):
    if isinstance(table, list):
        return [_random(entry) if isinstance(entry, dict) else entry for entry in table]
    if isinstance(table, dict):
        return {key: _random(value) for key, value in table.items()}
    return {"mean": table, "cov": 0.05} if type(table) in (int, float) else table


def _slope():
    """Every feature of the section at once, by every method on a circle and on a polyline."""

    surfaces = [
        {"name": f"{kind}_{number}", "method": method, **surface}
        for number, method in enumerate(sections.METHODS)
        for kind, surface in (("circle", sections.CIRCLE), ("polyline", sections.POLYLINE))
        if (kind, method) != ("polyline", "bishop")
    ]
    inputs = _random(sections.FEATURES["everything"])
    return {"model": sections.slope(**inputs, surfaces=surfaces, slices=12)}


def _embankment(**options):
    model = _slope()["model"]
    layers = [layer | scattered(excess_pore_ratio=0.3) for layer in model["layers"]]
    surfaces = [{"name": "circle", **sections.CIRCLE}]
    own = {"type": "embankment", "layers": layers, "surfaces": surfaces, "slices": 6}
    return {"model": model | own | options}


def _fem(facing, **options):
    """All that a continuum can honour, on a coarse mesh; `facing` -1 mirrors it."""
    inputs = {k: v for k, v in sections.FEATURES["everything"].items() if k in FEM_FEATURES}
    layers = [
        layer | {"youngs_modulus": modulus, "poisson": poisson}
        for layer, modulus, poisson in zip(
            inputs["layers"], (3e4, 1e4, 6e4), (0.3, 0.35, 0.25), strict=True
        )
    ]
    bedding = {"dip": 15.0 * facing, "cohesion": 5.0, "friction": 25.0}
    surfaces = [{"name": "circle", **sections.CIRCLE}, {"name": "polyline", **sections.POLYLINE}]
    model = sections.moved(sections.slope(**inputs | {"layers": layers}), (facing, 1))
    random = {key: _random(model[key]) for key in FEM_FEATURES} | {"bedding": _random(bedding)}
    points = [
        {"name": mode, "at": [x * facing, y], "mode": mode}
        for mode, x, y in (("shear", 33, -1), ("tension", 45, 6), ("bedding", 24, -4))
    ]
    own = {"type": "fem", "surfaces": sections.moved(surfaces, (facing, 1)), "points": points}
    return {"model": model | random | own | {"mesh_size": 8.0} | options}


FEM_FEATURES = ("layers", "water", "loads", "seismic")
EVERY_INPUT_RANDOM = {
    "fem": _fem(1),
    "fem, linear and facing right": _fem(-1, element="linear"),
    "embankment": _embankment(),
    "embankment, independent slices": _embankment(
        between_slices="independent", seismic_at="centroid", pore_pressure_form="effective-weight"
    ),
    "slope": _slope(),
    "block": _block(weight=460),
    "block by area, passive anchor": _block(area=20, unit_weight=23, passive=True),
    "block lifting off": _block(weight=460, uplift=600, cohesion=100),
    "formula": {
        "variables": scattered(a=2, b=3, c=0.7),
        "model": {
            "type": "formula",
            "limit_states": {
                "sides": {"resistance": "a^b + sqrt(b) * exp(c)", "load": "log(b) / tan(c)"},
                "bare": "min(a, b) * sin(c) - max(a, c) * cos(b) + atan(a) * abs(c - b)",
            },
        },
    },
}
