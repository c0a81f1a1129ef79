"""Every model with every method, alone and as a series system."""

import tomllib
from functools import cache

import pytest
from pytest import approx
from support.models import EVERY_INPUT_RANDOM

from ot_slope import Study
from ot_slope.methods import FROM_OPENTURNS, METHODS
from ot_slope.models import MODELS

SAMPLES = 600
THEIRS = [method.name for method in FROM_OPENTURNS]
STILL_RANDOM = {"friction", "seismic", "yield_stress", "a", "b", "c"}


def lightened(table, key=""):
    """With few random inputs and limit states, since a search's cost grows with both."""
    if isinstance(table, list):
        return [lightened(entry) for entry in table[: {"surfaces": 2, "points": 1}.get(key)]]
    if not isinstance(table, dict):
        return table
    if "mean" in table:
        return table if key in STILL_RANDOM else table["mean"]
    return {
        name: value if name == "points" and "type" not in table else lightened(value, name)
        for name, value in table.items()
    }


ONE_OF_EACH = {row["model"]["type"]: row for row in reversed(EVERY_INPUT_RANDOM.values())}
# With scattered poles a wedge changes mode, and FORM's search takes many seconds to give up.
_WEDGE = ONE_OF_EACH["wedge"]["model"]
_JOINTS = [{k: v for k, v in joint.items() if k != "fisher_k"} for joint in _WEDGE["joints"]]
ONE_OF_EACH["wedge"] = {"model": _WEDGE | {"joints": _JOINTS}}
_BLOCKS = ONE_OF_EACH["key_block"]["model"]  # and as long on each of these, so one will do
ONE_OF_EACH["key_block"] = {"model": _BLOCKS | {"sets": _BLOCKS["sets"][:3]}}


@cache
def limit_states(model, theirs):
    methods = [name for name in METHODS if (name in THEIRS) == theirs]
    samples = SAMPLES // 3 if theirs else SAMPLES  # some of theirs call it point by point
    analysis = {
        "methods": methods,
        "samples": samples,
        "system": "series",
        "budget": 30,
        "whole_slope": not theirs,
    }
    study = Study.from_dict(lightened(ONE_OF_EACH[model]) | {"analysis": analysis})
    return study.run().to_dict()["limit_states"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", MODELS)
def test_each_pair_gives_a_result_or_a_reason(model, method):
    entries = limit_states(model, method in THEIRS)
    assert "system" in entries and len(entries) > 1
    for entry in entries.values():
        result = entry["methods"][method]
        if result["status"] != "ok":
            assert method not in ("mc", "lhs", "subset")  # these need nothing of the margin
            assert "pf" not in result and len(result["message"].split()) > 3
            assert "Error:" not in result["message"]  # how an unforeseen exception is reported
            continue
        if METHODS[method].gives_pf:
            low, high = result.get("pf_interval", (0, 1))
            assert 0 <= low <= result["pf"] <= high <= 1
        if result.get("importance"):
            assert sum(result["importance"].values()) == approx(1)
        if METHODS[method].on_systems == "directly":
            assert result["evaluations"] <= SAMPLES


@pytest.mark.parametrize("model", MODELS)
def test_each_of_the_nine_gives_a_result(model):
    nine, states = [name for name in METHODS if name not in THEIRS], limit_states(model, False)
    if model == "key_block":  # the paper's sets scatter too widely for two of them, as documented
        tables = tomllib.loads(MODELS[model].template.decode())
        study = Study.from_dict(tables, {"analysis.methods": nine, "analysis.samples": 4000})
        states = study.run().to_dict()["limit_states"]
    results = (own["methods"] for name, own in states.items() if name != "system")
    assert {name for own in results for name in own if own[name]["status"] == "ok"} == set(nine)
