"""Small formula studies, and a method's result on one, in a line each."""

from ot_slope import Study

STANDARD = {"mean": 0.0, "sd": 1.0}


def standard_normals(count):
    return {f"x{i + 1}": STANDARD for i in range(count)}


def formula_study(g, variables, correlation=(), **analysis):
    """`g` is a margin or a (resistance, load) pair; `correlation` holds (name, name, rho)."""
    sides = g if isinstance(g, str) else {"resistance": g[0], "load": g[1]}
    return Study.from_dict(
        {
            "variables": variables,
            "model": {"type": "formula", "limit_states": {"g": sides}},
            "correlation": [{"between": [a, b], "rho": rho} for a, b, rho in correlation],
            "analysis": analysis,
        }
    )


def formula_state(g, variables, correlation=(), **analysis):
    return formula_study(g, variables, correlation, **analysis).limit_states["g"]


def solved(method, event, **options):
    algorithm = method(event, **options)
    algorithm.run()
    return algorithm.getResult()
