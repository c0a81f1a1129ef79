"""Steady seepage: closed forms, and how many solutions a sampling needs."""

import numpy as np
import pytest
from pytest import approx
from support.sections import CIRCLE, factor_of, result_of, seeping, slope, soil, study_of

from ot_slope.errors import StudyError
from ot_slope.models.soil.seepage.flow import Flow

RIVER, POLDER = {"mean": 7, "sd": 0.7}, {"mean": 1, "sd": 0.4}


def dyke(**keys):
    layers, surfaces = [soil(permeability=1e-5)], [{"name": "slip", **CIRCLE}]
    return slope(
        layers=layers, seepage=seeping(**keys), surfaces=surfaces, slices=12, method="bishop"
    )


@pytest.mark.parametrize(("pool", "tail", "anisotropy"), [(10, 5, 1), (8, 0, 1), (9, 2, 0.2)])
def test_dupuits_flow_through_a_rectangular_dam(pool, tail, anisotropy):
    heads = [
        {"name": "pool", "between": [0, 1], "level": pool},
        {"name": "tail", "between": [4, 5], "level": tail},
    ]
    model = slope(
        ground=[[0, 13], [5, 11]],
        base=0,
        layers=[soil(permeability=1e-5, anisotropy=anisotropy)],
        seepage={"heads": heads, "mesh_size": 0.3},
        surfaces=[{"name": "top", "centre": [3.5, 14.5], "radius": 3.4}],
    )
    found = result_of(model)["details"]["seepage"]
    assert found["flow"] == approx(1e-5 * (pool**2 - tail**2) / 10, rel=0.02)
    assert tail < found["exit_point"][1] < pool


@pytest.mark.parametrize("level", [-2.2, 4.1, 13])
def test_equal_heads_are_a_level_table(level):
    model = slope(layers=[soil(permeability=1e-5, saturated_unit_weight=22)], method="bishop")
    heads = [{"name": "lake", "between": [0, 70], "level": level}]
    still = factor_of(model | {"seepage": {"heads": heads, "mesh_size": 1.5}}, **CIRCLE)
    table = factor_of(model | {"water": {"table": [[0, level], [70, level]]}}, **CIRCLE)
    assert still == approx(table, rel=5e-3)


@pytest.mark.parametrize("polder", [1, POLDER], ids=["one level", "two levels"])
def test_many_samples_need_few_solutions(polder):
    study = study_of(dyke(river=RIVER, polder=polder))
    state = study.limit_states["slip"]
    normal = np.random.default_rng(0).standard_normal((100_000, state.joint.dimension))
    x = state.joint.to_physical(normal)
    factors = state.respond(x).factor_of_safety
    assert 0 < study._base.model.seepage.solves <= 200
    exact = study_of(dyke(river=RIVER, polder=polder, interpolate=False)).limit_states["slip"]
    assert factors[:20] == approx(exact.respond(x[:20]).factor_of_safety, rel=5e-3)


@pytest.mark.parametrize("interpolate", [True, False])
def test_a_flow_that_does_not_settle_gives_no_number(monkeypatch, interpolate):
    state = study_of(dyke(river=RIVER, interpolate=interpolate)).limit_states["slip"]
    monkeypatch.setattr(Flow, "solve", lambda *_: None)
    assert np.isnan(state.respond(np.array([[5.1], [8.9]])).margin).all()
    with pytest.raises(StudyError, match=r"model\.seepage.*did not settle"):
        result_of(dyke())
