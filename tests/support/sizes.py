"""Studies of any size in one respect, and ordinary in the others."""

import math


def _formula(count, limit_states, **more):
    variables = {f"x{i}": {"dist": "lognormal", "mean": 1, "cov": 0.2} for i in range(count)}
    model = {"type": "formula", "limit_states": limit_states}
    return {"variables": variables, "model": model, "analysis": {"samples": 2000}, **more}


def variables(count):
    total = "+".join(f"x{i}" for i in range(count))
    return _formula(count, {"g": f"{total} - {count - 0.4 * count**0.5}"})


def correlations(count):
    pairs = [{"between": [f"x{i}", f"x{i + 1}"], "rho": 0.1} for i in range(count)]
    return variables(count + 1) | {"correlation": pairs}


def cases(count):
    return variables(3) | {"cases": {f"c{i}": {"x0.mean": 1 + i / count} for i in range(count)}}


def sweep_values(count):
    values = [1 + i / count for i in range(count)]
    return variables(3) | {"sweep": {"vary": "x0", "values": values}}


def limit_states(count):
    return _formula(2, {f"g{i}": f"x0 + x1 - {1.4 + 0.1 * i / count}" for i in range(count)})


def expression_length(count):
    return _formula(2, {"g": ("x0+x1-1.5" + "+x0-x0" * ((count - 9) // 6)).ljust(count)})


def expression_depth(count):
    return _formula(1, {"g": "(" * (count - 1) + "x0 - 0.6" + ")" * (count - 1)})


def _layer(name, **more):
    return {"name": name, "unit_weight": 18, "cohesion": "c", "friction": 10, **more}


def _slope(**changes):
    model = {
        "type": "slope",
        "method": "bishop",
        "ground": [[0, 0], [10, 0], [25, 8], [45, 8]],
        "base": -5,
        "layers": [_layer("soil")],
        "surfaces": [{"name": "s", "centre": [14, 16], "radius": 17}],
    }
    shared = {"c": {"dist": "lognormal", "mean": 9, "cov": 0.4}}
    return {"variables": shared, "model": model | changes, "analysis": {"samples": 2000}}


def slices(count):
    return _slope(slices=count)


def ground_points(count):
    along = [45 * i / (count - 1) for i in range(count)]
    return _slope(ground=[[x, 4 + 4 * math.tanh((x - 17) / 6)] for x in along])


def searched_ground_points(count):
    study = ground_points(count)
    study["model"]["surfaces"] = [{"name": "s", "search": "circle"}]
    return study


def layers(count):
    levels = [8 - 10 * i / count for i in range(1, count)]
    lower = [_layer(f"l{i}", top=[[0, y], [45, y]]) for i, y in enumerate(levels)]
    return _slope(layers=[_layer("soil"), *lower])


def surfaces(count):
    radii = [17 + i / count for i in range(count)]
    return _slope(surfaces=[{"name": f"s{r}", "centre": [14, 16], "radius": r} for r in radii])


def loads(count):
    each = {"between": [26, 28], "pressure": 10 / count}
    return _slope(loads=[{"name": f"q{i}", **each} for i in range(count)])


def samples(count):
    return variables(3) | {"analysis": {"samples": count}}
