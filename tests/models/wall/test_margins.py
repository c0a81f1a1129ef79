import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.walls import built, layer, strut, wall

from ot_slope import Study
from ot_slope.models.wall.margins import buckling_force, thermal_force
from ot_slope.models.wall.stages import Excavation
from ot_slope.models.wall.two_run import mean_dominance

STUDIES = Path(__file__).parent / "acceptance"
# Iseki, Yamamoto and Fukushima's Table 1: Q_KA in per cent, by the factor of safety.
TABLE_1 = {
    "bending": {1.56: 65.6, 2.68: 51.8, 1.97: 60.6, 1.24: 69.4, 2.53: 53.5, 1.16: 70.2}
    | {2.26: 56.9, 1.91: 61.3, 1.20: 69.8, 2.13: 58.5, 1.46: 66.9},
    "buckling": {1.31: 74.1, 1.47: 72.3, 1.53: 71.6, 2.46: 60.4, 2.53: 59.5, 1.33: 73.9}
    | {2.03: 65.6, 2.47: 60.3, 1.65: 70.2, 2.37: 61.5},
}


@pytest.mark.parametrize("mode", TABLE_1)
def test_the_papers_dominance_ratios(mode):
    for factor, printed in TABLE_1[mode].items():
        assert 100 * mean_dominance(mode, factor) == approx(printed, abs=0.2)


@pytest.mark.parametrize("name", ["cantilever", "two-struts", "total-pressure", "sand-over-clay"])
def test_independent_solutions(name):
    text = (STUDIES / f"{name}.toml").read_text(encoding="utf-8")
    result = Study.from_dict(tomllib.loads(text)).run().to_dict()
    expected = re.findall(r"# expect: (\S+) = (\S+) \+- (\S+)", text)
    assert expected
    for path, value, tolerance in expected:
        found = result
        for key in path.split("/"):
            found = found[int(key) if key.isdigit() else key]
        assert found == approx(float(value), abs=float(tolerance)), path
    if name in ("total-pressure", "sand-over-clay"):
        bending = result["limit_states"]["bending"]
        warned = "premise" in str([bending, [w for w in result["warnings"] if "bending" in w]])
        assert warned == (name == "sand-over-clay")
        assert re.search(r"FOSM.* higher \(the unsafe side\)", bending["comparison"]["note"])


def one_strut(**inputs):
    return built(wall((2, 6), struts=[strut("a", 1, **inputs)])).inputs.struts[0]


@pytest.mark.parametrize(("slenderness", "share"), [(0.1, 1), (0.6, 0.782), (2, 1 / 4.773)])
def test_the_column_curve(slenderness, share):
    length = slenderness * np.pi * 0.07 * (2e8 / 235000) ** 0.5
    assert buckling_force(one_strut(buckling_length=length), {}) == approx(2350 * share)


def test_thermal_force():
    assert thermal_force(one_strut(temperature_rise=10, restraint=0.5), {}) == approx(120)


def test_one_analysis_serves_every_limit_state(monkeypatch):
    soil = layer(friction={"mean": 35, "sd": 2})
    model = wall((2, 6), 12, {"max_deflection": 0.05}, layers=[soil], struts=[strut("a", 1)])
    states, calls, dig = built(model).limit_states, [], Excavation.dig
    monkeypatch.setattr(Excavation, "dig", lambda *given: calls.append(1) or dig(*given))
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
