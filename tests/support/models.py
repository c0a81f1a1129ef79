"""One or more studies for each model, with every input random. A new model adds a row."""

from support import sections
from support.rock import mine, oriented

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


def _further(*names, methods=("bishop", "spencer"), circle=sections.CIRCLE, **options):
    """Those of the section's further features, on a circle."""
    model = sections.slope(seismic=0.05, slices=12)
    for name in names:
        for key, value in sections.FURTHER_FEATURES[name].items():
            model[key] = model.get(key, []) + value if key == "anchors" else value
    model |= options
    if "water" in model:
        model["water"] = {"table": [[0, -9], [70, -9]], **model["water"]}
        model["water"] |= {"offset": 0.2, "unit_weight": 9.8}
    surfaces = [{"name": f"by_{n}", "method": own, **circle} for n, own in enumerate(methods)]
    return {"model": _scattered_but_geometry(model) | {"surfaces": surfaces}}


def _scattered_but_geometry(table):
    if isinstance(table, list):
        return [_scattered_but_geometry(own) if isinstance(own, dict) else own for own in table]
    if not isinstance(table, dict):
        return _random(table)
    plain = ("base", "slices", "x", "bond_length", "mesh_size")
    found = {k: own if k in plain else _scattered_but_geometry(own) for k, own in table.items()}
    for key in ("level", "inclination"):  # which may be negative
        found |= {key: {"mean": table[key], "sd": 0.3}} if key in table else {}
    return found


def _by_a_random_piezometric_line():
    tables = _further("piezometric")
    tables["model"]["layers"][1]["piezometric"] = [[0, 1], [30, "head"], [70, "head + 5"]]
    return tables | {"variables": scattered(head=3)}


def _fem_further():
    model = _fem(1)["model"]
    elastic = {key: model["layers"][0][key] for key in ("youngs_modulus", "poisson")}
    layers = [_random(sections.LAWS["undrained"]) | elastic, *model["layers"][1:]]
    ramp = _random(sections.FURTHER_FEATURES["ramp"])
    return {"model": model | ramp | scattered(vertical_seismic=0.07) | {"layers": layers}}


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


def _plane(**inputs):
    slope = {"height": 60, "face_dip": 55, "dip": 30, "upper_dip": 8, "unit_weight": 26}
    loads = {"seismic": 0.08, "water_unit_weight": 10, "anchor": {"force": 500, "plunge": 15}}
    return {"model": _random(slope | loads | inputs | {"type": "plane", **STRENGTH})}


def _wedge(*joints):
    model = {
        "type": "wedge",
        "face": oriented(65, 185),
        "upper": oriented(12, 195),
        "anchor": {"force": 5000, "plunge": 10, "trend": 300},
        **{"height": 30, "unit_weight": 25, "water": 0.5, "water_unit_weight": 10, "seismic": 0.1},
    }
    joints = [
        _random(oriented(*joint, name=name, **STRENGTH)) | {"fisher_k": k}
        for name, joint, k in zip("ab", joints, (200, 400), strict=True)
    ]
    return {"model": _random(model) | {"joints": joints}}


def _by_expressions():
    """A river in the water table's first points, and a model factor."""
    model = _slope()["model"]
    first, second, *rest = model["water"]["table"]
    table = [[first[0], f"{first[1]} + river"], [second[0], f"{second[1]} + river / 2"], *rest]
    model |= {"water": model["water"] | {"table": table}, "seismic": "sqrt(river) * a / 20"}
    model |= {"surfaces": model["surfaces"][2:5]}
    return {
        "variables": scattered(river=0.7, a=2),
        "model": model,
        "analysis": scattered(model_factor=0.9),
    }


def _rough(table):
    if "joints" in table:
        return table | {"joints": [_rough(joint) for joint in table["joints"]]}
    kept = {key: value for key, value in table.items() if key not in ("cohesion", "friction")}
    return kept | scattered(jrc=8, jcs=50000, residual_friction=27)


def _key_blocks():
    model = mine("2345", face=scattered(dip=80, dip_direction=45))
    for each in model["sets"]:
        each |= scattered(dip=each["dip"], dip_direction=each["dip_direction"])
    model["sets"][0] |= scattered(friction=30)
    return {"model": model}


def _wall(**coefficients):
    """Two struts in two layers, with water; the sand yields in front of the wall."""
    pile = {"bending_stiffness": 6e4, "section_modulus": 0.002, "yield_stress": 2.7e5}
    soil = _random({"unit_weight": 19, "cohesion": 6, "friction": 33, "subgrade": 2e4})
    steel = {"spacing": 4, "length": 12, "area": 0.01, "yield_stress": 2.35e5, "preload": 150}
    steel |= {"youngs_modulus": 2e8, "radius_of_gyration": 0.06}
    steel |= {"temperature_rise": 10, "restraint": 0.5, "expansion": 1.2e-5}
    model = {
        "type": "wall",
        "stages": [2.0, 5.5, 8.0],
        "wall": {"length": 15, **scattered(max_deflection=0.06, **pile)},
        **_random({"surcharge": 10, "water": {"depth": 3, "unit_weight": 9.81}}),
        "layers": [
            {"name": "fill", "thickness": 4, **soil},
            {"name": "sand", "thickness": 12, **soil, **scattered(**coefficients)},
        ],
        "struts": [
            {"name": "upper", "depth": 1, **scattered(buckling_length=7, **steel)},
            {"name": "lower", "depth": 5, **scattered(buckling_length=3, stiffness=6e4, **steel)},
        ],
    }
    return {"model": model}


def _with_checks(tables, springs):
    return {
        "model": tables["model"] | {"springs": springs, "checks": ["embedment", "heave", "piping"]}
    }


def _cantilever():
    model = _with_checks(_wall(), "both-sides")["model"] | {"stages": [2.0, 4.5], "struts": []}
    return {
        "model": model
        | {"wall": {"length": 11, **scattered(bending_stiffness=4e5, moment_capacity=600)}}
    }


STRENGTH = {"cohesion": 30, "friction": 32}
FEM_FEATURES = ("layers", "water", "loads", "seismic")
EVERY_INPUT_RANDOM = {
    "plane": _plane(water=0.6),
    "plane, crack by depth": _plane(crack={"depth": 14, "water": 0.5}),
    "plane, crack in the face": _plane(crack={"depth": 48, "water": 0.5}),
    "plane, crack by distance": _plane(crack={"distance": 12, "water": 0.5}),
    "wedge": _wedge((45, 105), (70, 235)),
    "wedge on one joint": _wedge((80, 245), (40, 165)),
    "wedge, rough joints": {"model": _rough(_wedge((45, 105), (70, 235))["model"])},
    "wedge on one rough joint": {"model": _rough(_wedge((80, 245), (40, 165))["model"])},
    "plane, rough": {"model": _rough(_plane(crack={"depth": 14, "water": 0.5})["model"])},
    "key blocks": _key_blocks(),
    "fem": _fem(1),
    "fem, linear and facing right": _fem(-1, element="linear"),
    "embankment": _embankment(),
    "embankment, independent slices": _embankment(
        between_slices="independent", seismic_at="centroid", pore_pressure_form="effective-weight"
    ),
    "slope": _slope(),
    "slope, expressions": _by_expressions(),
    **{f"slope, {law}": _further(law, methods=sections.METHODS) for law in sections.LAWS},
    "slope, loads and supports": _further(
        *("ramp", "line load", "vertical earthquake", "pull-out", "tangent pull", "piles"),
        methods=sections.METHODS,
    ),
    "slope, a plate": _further("plate"),
    "slope, composite": _further(
        methods=sections.METHODS, circle=sections.CIRCLE | {"composite": True}, base=-2
    ),
    "slope, piezometric": _by_a_random_piezometric_line(),
    "slope, sloping table": _further("sloping table"),
    "slope, grid": _further("grid"),
    "slope, seepage in each sample": _further("seepage"),
    "slope, seepage interpolated": _further(
        layers=[sections.soil(permeability=1e-5, saturated_unit_weight=21)],
        seepage=sections.seeping(),
    ),
    "slope, drawdown": _further("drawdown"),
    "slope, drawdown from seepage": _further("drawdown from seepage"),
    "fem, ramp and undrained": _fem_further(),
    "wall": _wall(),
    "wall, both sides": _with_checks(_wall(wall_friction=15, cohesion_gradient=1), "both-sides"),
    "wall, a cantilever of concrete": _cantilever(),
    "wall, coefficients given": _wall(active=0.35, passive=3.5, at_rest=0.5),
    "block": _block(weight=460),
    "block by area, passive anchor": _block(area=20, unit_weight=23, passive=True),
    "block, rough": {"model": _rough(_block(weight=460)["model"])},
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
