import re

import numpy as np
import pytest
from pytest import approx
from support.runs import result_of
from support.walls import built, dug, layer, strut, wall

from ot_slope import Study
from ot_slope.models.wall.arrays import DEFLECTION
from ot_slope.models.wall.beam import node_at
from ot_slope.models.wall.limit_states import buckling_force, thermal_force
from ot_slope.models.wall.stages import Excavation


@pytest.mark.parametrize("study", ["braced-wall", "braced-wall-shortcut"])
def test_the_shortcut_warns_only_where_its_assumption_fails(study):
    result = result_of(study).to_dict()
    bending = result["limit_states"]["bending"]
    warned = "assumption does not hold" in str(
        [bending, [w for w in result["warnings"] if "bending" in w]]
    )
    assert warned == (study == "braced-wall-shortcut")
    assert re.search(r"FOSM.* higher β than .* \(the unsafe side\)", bending["comparison"]["note"])


def test_toe_failure_is_said_in_words_and_counted_under_its_released_key():
    result = result_of("braced-wall-shortcut").to_dict()
    counted = result["limit_states"]["bending"]["methods"]["mc"]["special_samples"]
    assert set(counted) == {"no equilibrium"}
    assert "samples have a toe failure" in str(result["warnings"])


def one_strut(**inputs):
    return built(wall((2, 6), struts=[strut("a", 1, **inputs)])).inputs.struts[0]


@pytest.mark.parametrize(("slenderness", "share"), [(0.1, 1), (0.6, 0.782), (2, 1 / 4.773)])
def test_the_column_curve(slenderness, share):
    length = slenderness * np.pi * 0.07 * (2e8 / 235000) ** 0.5
    assert buckling_force(one_strut(buckling_length=length), {}) == approx(2350 * share)


def test_thermal_force():
    assert thermal_force(one_strut(temperature_rise=10, restraint=0.5), {}) == approx(120)


def test_a_struts_force_follows_from_its_steel_its_spacing_and_its_preload():
    steel = {"youngs_modulus": 2e8, "area": 0.01, "length": 20, "spacing": 2.5, "preload": 50}
    model = wall((2, 6), struts=[strut("a", 1, **steel)])
    before, after = dug(model)
    node = node_at(built(model).excavation.mesh, 1)
    shortening = after.at_nodes[0, DEFLECTION, node] - before.at_nodes[0, DEFLECTION, node]
    assert after.strut_forces["a"][0] == approx(50 + 2e8 * 0.01 / 10 * shortening)


def test_a_strut_at_a_stages_level_waits_for_the_next_stage():
    stages = dug(wall((2, 3, 6), struts=[strut("a", 2)]))
    assert [bool(stage.strut_forces) for stage in stages] == [False, False, True]


def test_the_worst_stage_counts_though_it_is_not_the_last():
    struts = [strut("a", 1), strut("b", 4, preload=1500)]
    model = wall((3, 6, 6.2), 12, {"max_deflection": 0.1}, struts=struts)
    stages, states = dug(model), built(model).limit_states
    forces = [stage.strut_forces["a"][0] for stage in stages[1:]]
    deflections = [stage.max_deflection[0] for stage in stages]
    assert states["a.buckling"].kernel({}).load[0] == approx(forces[0]) != approx(forces[-1])
    assert (
        states["deflection"].kernel({}).load[0]
        == approx(max(deflections))
        != approx(deflections[-1])
    )


def test_one_analysis_serves_every_limit_state(monkeypatch):
    soil = layer(friction={"mean": 35, "sd": 2})
    model = wall((2, 6), 12, {"max_deflection": 0.05}, layers=[soil], struts=[strut("a", 1)])
    states, calls, analyse = built(model).limit_states, [], Excavation.analyse
    monkeypatch.setattr(Excavation, "analyse", lambda *given: calls.append(1) or analyse(*given))
    values = {"sand.friction": np.array([35.0, 5.0])}
    for state in states.values():
        assert np.sign(state.kernel(values).margin).tolist() == [1, -1]
    assert (len(states), len(calls)) == (3, 1)


@pytest.mark.parametrize(
    ("soil", "state", "reason"),
    [
        ({"friction": {"mean": 35, "sd": 2}}, "bending", "exactly one random"),
        ({"active": {"mean": 0.1, "cov": 0.1}}, "bending", "factors of safety from 1 to 3"),
        ({"active": {"mean": 0.3, "cov": 0.1}}, "deflection", "bending and buckling only"),
    ],
)
def test_two_run_is_skipped(soil, state, reason):
    model = wall(pile={"max_deflection": 0.1}, layers=[layer(**soil)])
    result = Study.from_dict({"model": model, "analysis": {"methods": ["two-run"]}}).run().to_dict()
    found = result["limit_states"][state]["methods"]["two-run"]
    assert found["status"] == "skipped" and reason in str(found)
