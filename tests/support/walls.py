"""Walls for tests, as the `[model]` table of a study."""

import numpy as np

from ot_slope import Study


def layer(name="sand", **inputs):
    soil = {"thickness": 60, "unit_weight": 19, "cohesion": 0, "friction": 35, "subgrade": 2e4}
    return {"name": name, **soil, **inputs}


def strut(name, depth, **inputs):
    section = {"area": 0.01, "radius_of_gyration": 0.07, "yield_stress": 235000}
    layout = {"spacing": 4, "length": 12, "buckling_length": 6}
    return {"name": name, "depth": depth, **section, **layout, **inputs}


def wall(stages=(4,), length=12, pile=(), **inputs):
    steel = {"bending_stiffness": 6e4, "section_modulus": 0.002, "yield_stress": 270000}
    model = {"type": "wall", "surcharge": 10, "stages": list(stages), "layers": [layer()]}
    return model | {"wall": {"length": length, **steel, **dict(pile)}} | inputs


def built(model):
    return Study.from_dict({"model": model})._base.model


def dug(model, values=None):
    return built(model).excavation.analyse(values or {}, in_full=True)


def any_wall(rng):
    """From a soft sheet pile to a diaphragm wall, with up to three struts; it may not stand."""

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    stages = np.cumsum(rng.uniform(1.5, 4, rng.integers(1, 5))).tolist()
    struts = [
        strut(f"s{i}", depth - rng.uniform(0.3, 1.4), preload=rng.choice([0.0, 300.0]))
        for i, depth in enumerate(stages[:-1])
    ]
    layers = [
        layer(
            f"l{i}",
            thickness=thickness,
            cohesion=rng.choice([0.0, 10.0, 40.0]),
            friction=rng.uniform(20, 40),
            subgrade=spread(2e3, 2e5),
        )
        for i, thickness in enumerate([*rng.uniform(0.5, 7, rng.integers(3)), 60])
    ]
    water = {"water": {"depth": rng.uniform(0, 8)}} if rng.random() < 0.6 else {}
    length, pile = stages[-1] + rng.uniform(2, 10), {"bending_stiffness": spread(1e4, 3e6)}
    return wall(stages, length, pile, layers=layers, struts=struts, **water)


def scattered_wall(model, rng, count):
    """`model` with random soil and steel, and samples far wider than any study's, by name."""
    values = {}

    def scatter(table, name, **sigmas):
        for key, sigma in sigmas.items():
            values[f"{name}.{key}"] = table[key] * np.exp(sigma * rng.standard_normal(count))
        return table | {key: {"mean": table[key], "sd": 1e-3 * table[key]} for key in sigmas}

    layers = [
        scatter({"active": 0.3, "passive": 3.5} | each, each["name"], **_SOIL_SIGMAS)
        for each in model["layers"]
    ]
    struts = [
        scatter(each | {"preload": 100}, each["name"], preload=1.5, area=1.5)
        for each in model.get("struts", [])
    ]
    pile = scatter(model["wall"], "wall", bending_stiffness=1)
    return model | {"layers": layers, "struts": struts, "wall": pile}, values


_SOIL_SIGMAS = {"active": 0.5, "passive": 0.6, "subgrade": 1.5, "unit_weight": 0.1}
