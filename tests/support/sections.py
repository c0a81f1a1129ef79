"""Sections as the `[model]` table of a slope, and ways to run them."""

import copy

import numpy as np

from ot_slope import Study
from ot_slope.inputs.table import read_table
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs

METHODS = ["fellenius", "bishop", "janbu", "janbu-corrected", "spencer", "morgenstern-price"]


def soil(name="soil", unit_weight=19.0, cohesion=10.0, friction=25.0, **more):
    strength = {"cohesion": cohesion, "friction": friction}
    return {"name": name, "unit_weight": unit_weight, **strength, **more}


def slope(**inputs):
    """Ten metres high at 1 in 2, with its toe at (20, 0), unless `inputs` say otherwise."""
    ground = [[0, 0], [20, 0], [40, 10], [70, 10]]
    return {"type": "slope", "ground": ground, "base": -10, "layers": [soil()]} | inputs


def study_of(model, **analysis):
    return Study.from_dict({"model": model, "analysis": {"methods": [], **analysis}})


def section_of(model):
    """The geometry alone, with no search."""
    inputs = read_table(SectionInputs, {k: v for k, v in model.items() if k != "type"}, "model")
    return Section(inputs)


def result_of(model, **analysis):
    return study_of(model, **analysis).run().to_dict()


def state_of(model, **surface):
    """The result for one surface; by default the critical circle."""
    surfaces = [{"name": "slip", **(surface or {"search": "circle"})}]
    return result_of(model | {"surfaces": surfaces})["limit_states"]["slip"]


def factor_of(model, **surface):
    return state_of(model, **surface)["factor_of_safety"]


def moved(table, scale=(1, 1), shift=(0, 0)):
    """A model or a surface with every coordinate scaled and then shifted."""
    if isinstance(table, list):
        return [moved(entry, scale, shift) for entry in table]
    if not isinstance(table, dict):
        return table
    table = copy.deepcopy(table)
    for key, value in table.items():
        if key in ("ground", "top", "polygon", "table", "points", "centre", "head", "end"):
            table[key] = (np.multiply(value, scale) + shift).tolist()
        elif key in ("between", "entry", "exit"):
            table[key] = [x * scale[0] + shift[0] for x in value]
        elif key == "base":
            table[key] = value * scale[1] + shift[1]
        elif key in ("radius", "depth", "offset", "min_depth"):
            table[key] = value * scale[1]
        else:
            table[key] = moved(value, scale, shift)
    return table


CIRCLE = {"centre": [26, 19], "radius": 23}
POLYLINE = {"points": [[13, 0], [21, -3], [33, -1.5], [42, 3], [49, 10]]}

_CLAY = soil("clay", 17, 22, 8, top=[[0, -2], [30, -1], [70, 6]])
_LENS = soil("lens", 21, 2, 36, polygon=[[27, -5], [36, -4], [39, 5], [34, 1], [29, 2]])
_TABLE = [[0, -0.5], [22, -0.5], [42, 6], [70, 7]]
_ANCHOR = {"name": "tie", "head": [31, 5.5], "end": [56, -3], "force": 120.0}
FEATURES = {
    "plain": {},
    "layers and a lens": {"layers": [soil(), _CLAY, _LENS]},
    "water table": {"water": {"table": _TABLE, "offset": 0.3, "unit_weight": 10.0}},
    "saturated weight": {"layers": [soil(saturated_unit_weight=22.0)], "water": {"table": _TABLE}},
    "partial pond": {"water": {"table": [[0, 4.1], [30, 4.1], [70, 8]]}},
    "ru": {"layers": [soil(ru=0.3), _CLAY], "water": {"table": _TABLE}},
    "cohesion gradient": {
        "layers": [soil(cohesion_gradient=1.0), _CLAY | {"cohesion_gradient": 3.0}]
    },
    "load": {"loads": [{"name": "road", "between": [37, 55], "pressure": 30.0}]},
    "crack": {"crack": {"depth": 3.0, "water": 0.8}},
    "earthquake": {"seismic": 0.2},
    "active anchor": {"anchors": [_ANCHOR]},
    "passive anchor": {"anchors": [_ANCHOR | {"passive": True}]},
    "everything": {
        "layers": [
            soil(saturated_unit_weight=21.0, cohesion_gradient=0.5),
            _CLAY | {"saturated_unit_weight": 18.0, "cohesion_gradient": 2.0},
            _LENS | {"ru": 0.2},
        ],
        "water": {"table": [[0, 2.1], [26, 2.1], [70, 8]], "offset": 0.4, "unit_weight": 9.8},
        "loads": [{"name": "road", "between": [37, 55], "pressure": 15.0}],
        "crack": {"depth": 2.0, "water": 0.6},
        "seismic": 0.1,
        "anchors": [
            _ANCHOR,
            {"name": "nail", "head": [26, 3], "end": [44, -6], "force": 70.0, "passive": True},
        ],
    },
}


def of_law(strength, name="soil", unit_weight=19.0, **keys):
    return {"name": name, "unit_weight": unit_weight, "strength": strength, **keys}


def seeping(river=7.3, polder=-0.4, **options):
    """Flow from the crest's side of `slope` to its toe, on a coarse mesh."""
    heads = [
        {"name": "polder", "between": [0, 36], "level": polder},
        {"name": "river", "between": [60, 70], "level": river},
    ]
    return {"heads": heads, "mesh_size": 3.0, **options}


def mirrored(table):
    """A model or a surface with every x negated."""
    if isinstance(table, list):
        return [mirrored(entry) for entry in table]
    if not isinstance(table, dict):
        return table
    lines = ("ground", "top", "polygon", "table", "points", "piezometric", "grid")
    found = {}
    for key, value in table.items():
        if key in lines:
            found[key] = [[-x, *rest] for x, *rest in reversed(value)]
        elif key in ("centre", "head", "end"):
            found[key] = [-value[0], value[1]]
        elif key == "between":
            found[key] = [-x for x in (value[::-1] if "level" in table else value)]
        else:
            found[key] = -value if key in ("x", "dip", "inclination") else mirrored(value)
    return found


_BEDS = {"dip": 12.0, "cohesion": 3.0, "friction": 16.0, "within": 6.0, "beyond": 33.0}
LAWS = {
    "undrained": of_law("undrained", su=40.0, su_gradient=1.5),
    "shansep": of_law("shansep", su_ratio=0.3, exponent=0.8, ocr=2.0, su_min=22.0),
    "shansep by pop": of_law("shansep", su_ratio=0.3, exponent=0.7, pop=60.0, su_min=12.0),
    "power": of_law("power", coefficient=1.6, exponent=0.75, offset=4.0, cohesion=3.0),
    "hoek-brown": of_law("hoek-brown", ucs=3000.0, gsi=25.0, mi=8.0, disturbance=0.5),
    "anisotropic": soil(strength="anisotropic", cohesion_gradient=0.5, bedding=_BEDS),
}
_NAIL = {"name": "nail", "head": [26, 3], "end": [44, -6], "force": 150.0}
_GRID = [[x, y, 9.0 * (0.12 * x - y)] for x in (0, 23, 47, 70) for y in (-10, -1, 11)]
_UNDRAINED = {"undrained_intercept": 18.0, "undrained_angle": 14.0}
_LOWERED = {"table": [[0, 1.3], [70, 1.3]]}
_PERMEABLE = [
    soil(permeability=1e-5, anisotropy=0.5, saturated_unit_weight=21.0),
    _CLAY | {"permeability": 2e-6, "anisotropy": 0.8},
]
# Those that the slices' independent calculation does not know.
FURTHER_FEATURES = {
    **{name: {"layers": [layer], "water": {"table": _TABLE}} for name, layer in LAWS.items()},
    "ramp": {"loads": [{"name": "fill", "between": [37, 55], "pressure": 9.0, "end_pressure": 60}]},
    "line load": {"line_loads": [{"name": "wall", "x": 41.3, "force": 80.0, "inclination": -20}]},
    "vertical earthquake": {"seismic": 0.1, "vertical_seismic": 0.07},
    "pull-out": {"anchors": [_NAIL | {"pullout": 8.0, "bond_length": 12.0, "plate": 200.0}]},
    "plate": {"anchors": [_ANCHOR | {"pullout": 5.0, "plate": 3.0, "end": [68, -7]}]},
    "tangent pull": {"anchors": [_ANCHOR | {"direction": "tangent"}]},
    "piles": {
        "piles": [
            {"name": "raked", "head": [29, 4.5], "end": [31, -9], "shear": 90.0},
            {"name": "plumb", "head": [35, 7.5], "end": [35, -9], "shear": 60.0, "passive": True},
        ]
    },
    "piezometric": {"layers": [soil(), _CLAY | {"piezometric": [[0, 1], [30, 3], [70, 8]]}]},
    "sloping table": {"water": {"table": _TABLE, "sloping": True}},
    "grid": {"water": {"grid": _GRID, "grid_factor": 0.9}},
    "seepage": {"layers": _PERMEABLE, "seepage": seeping()},
    "drawdown": {
        "layers": [soil(**_UNDRAINED), _LENS],
        "water": {"table": [[0, 8.2], [70, 8.2]]},
        "drawdown": _LOWERED,
    },
    "drawdown from seepage": {
        "layers": [soil(permeability=1e-6, **_UNDRAINED)],
        "seepage": seeping(river=4.3, polder=7.2),
        "drawdown": _LOWERED,
    },
}


def hard_section(seed):
    """A random section with several competing mechanisms, and the limits of its search."""
    random = np.random.default_rng(seed)
    between, chance = random.uniform, lambda p: random.random() < p
    flats = between(15, 40, 2) * (10 if chance(0.15) else 1)
    ground = [[-flats[0], 0.0], [0.0, 0.0]]
    for bench in range(random.integers(1, 4)):
        if bench:
            ground.append([ground[-1][0] + between(2, 10), ground[-1][1]])
        rise = between(3, 10)
        ground.append([ground[-1][0] + rise * between(0.5, 3), ground[-1][1] + rise])
    width, height = ground[-1]
    if chance(0.3):
        ground.append([width + between(4, 12), height])
        ground.append([ground[-1][0] + height * between(1, 2.5), between(-2, 0.4 * height)])
    ground.append([ground[-1][0] + flats[1], ground[-1][1]])
    x, y = np.transpose(ground)
    if chance(0.15):
        dense = np.linspace(x[0], x[-1], 200)
        x, y = dense, np.interp(dense, x, y) + random.normal(0, 0.06, 200)
    cohesion = 0.0 if chance(0.12) else between(4, 30)
    friction = 0.0 if cohesion > 18 and chance(0.4) else between(18, 36)
    model = slope(
        ground=np.column_stack([x, y]).tolist(),
        base=-between(3, 15),
        layers=[soil("soil", 19.0, cohesion, friction)],
    )
    for number in range(random.integers(0, 4)):
        level, tilt = between(-4, 0.7 * height), between(-0.1, 0.3) * chance(0.6)
        strength = (between(1, 12), between(5, 16)) if chance(0.6) else (between(30, 90), 35.0)
        ends = between(-10, width + 10) + np.array([-1, 0, 1]) * between(4, 12)
        kind = random.choice(["top", "seam", "bent", "lens"])
        ends = ends if kind == "lens" else np.array([x[0], between(0, width), x[-1]])
        top = level + tilt * (ends - width / 2)
        top[2] += (kind == "bent") * between(0.1, 0.5) * (ends[2] - ends[1])
        top = np.column_stack([ends, top])
        outline = {"polygon": np.vstack([top, top[::-1] - [0, between(0.3, 1.5)]]).tolist()}
        outline = {"top": top.tolist()} if kind == "top" else outline
        model["layers"].append(soil(f"layer{number}", 18.0, *strength, **outline))
    if chance(0.3):
        table = [[0, between(-2, 2)], [width, between(0.2, 0.7) * height]]
        model["water"] = {"table": table}
    if chance(0.3):
        left = width + between(0, 6)
        span = [left, left + between(1.5, 10)]
        model["loads"] = [{"name": "road", "between": span, "pressure": between(10, 120)}]
    if chance(0.2):
        model["crack"] = {"depth": between(1, 3), "water": between(0, 1)}
    if chance(0.2):
        model["seismic"] = between(0.05, 0.25)
    if chance(0.2):
        at = between(0.1, 0.9) * width
        head = np.array([at, np.interp(at, x, y)])
        end = head + between(8, 20) * np.array([0.9, -0.4])
        anchor = {"head": head.tolist(), "end": end.tolist(), "force": between(50, 300)}
        model["anchors"] = [{"name": "tie", **anchor}]
    limits = {"min_depth": between(1, 5)} if chance(0.2 if cohesion else 0.7) else {}
    if chance(0.12):
        limits["entry"] = [width + 2, width + between(3, 12)]
    if chance(0.12):
        limits["exit"] = [-between(2, 10), between(-1, 3)]
    return model, limits
