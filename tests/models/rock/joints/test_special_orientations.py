"""Parallel, vertical and level planes give an answer or a reason."""

import numpy as np
import pytest
from support.rock import mine, oriented, run

FRICTION = {"mean": 30, "sd": 3}


def plane(rng, **more):
    dip, dip_direction = rng.choice([0, 45, 45, 60, 90, 90]), rng.choice([0, 90, 135, 225, 240])
    return oriented(int(dip), int(dip_direction), **more)


def wedge(rng):
    return {
        "type": "wedge",
        "height": 10,
        "unit_weight": 25,
        "water": float(rng.choice([0, 1])),
        "seismic": float(rng.choice([0, 0.1])),
        "face": oriented(int(rng.choice([70, 90])), 180),
        "upper": oriented(int(rng.choice([0, 20])), 200),
        "joints": [plane(rng, name=name, friction=FRICTION, cohesion=5) for name in "ab"],
    }


def vector_block(rng):
    sets = [plane(rng, name=name, frequency=1, fisher_k=40) for name in "abc"]
    face = oriented(int(rng.choice([0, 70, 90])), 170, overhanging=bool(rng.integers(2)))
    return mine(face=face, sets=sets, friction=FRICTION, bolts={"plunge": 10, "target_beta": 3})


def scalar_block(rng):
    return vector_block(rng) | {"kinematics": "scalar"}


@pytest.mark.parametrize("build", [wedge, vector_block, scalar_block])
def test_every_method_gives_a_probability_or_says_why_not(build):
    rng, factors = np.random.default_rng(1), []
    for model in (build(rng) for _ in range(20)):
        result = run(model, "fosm", "mc", samples=200)
        (found,) = result["limit_states"].values()
        factors.append(found["factor_of_safety"])
        assert found["margin"] is not None, model
        assert found["factor_of_safety"] is not None or "at the mean values" in str(
            result["warnings"]
        )
        for method in found["methods"].values():
            assert method["status"] != "failed", (model, method["message"])
            assert method["message"] if method["status"] == "skipped" else 0 <= method["pf"] <= 1
            assert "undefined" not in (method.get("special_samples") or {}), model
    assert 3 <= factors.count(None) <= 17
