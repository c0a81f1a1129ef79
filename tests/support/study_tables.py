"""Small studies, as the tables of a study file."""


def block_tables(**inputs):
    """The rigid block's first case, with `inputs` in place of its own."""
    model = {
        "type": "block",
        "weight": 460.0,
        "dip": 46.8,
        "length": 10.96,
        "cohesion": {"mean": 10.0, "sd": 0.5},
        "friction": {"mean": 39.0, "sd": 2.0},
    }
    return {"model": model | inputs, "analysis": {"samples": 2000}}


def formula_tables(limit_states, names=("x",)):
    """Expressions over standard normal variables."""
    return {
        "variables": {name: {"mean": 0, "sd": 1} for name in names},
        "model": {"type": "formula", "limit_states": limit_states},
        "analysis": {"samples": 2000},
    }
