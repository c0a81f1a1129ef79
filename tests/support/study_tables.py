"""Small studies, as the tables of a study file."""

from copy import deepcopy

from support.models import BLOCK


def block_tables(**inputs):
    """The rigid block's first case, with `inputs` in place of its own."""
    return {"model": deepcopy(BLOCK) | inputs, "analysis": {"samples": 2000}}


def formula_tables(limit_states, names=("x",)):
    """Expressions over standard normal variables."""
    return {
        "variables": {name: {"mean": 0, "sd": 1} for name in names},
        "model": {"type": "formula", "limit_states": limit_states},
        "analysis": {"samples": 2000},
    }
