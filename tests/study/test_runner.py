import json

import pytest
from support.study_tables import block_tables, formula_tables

from ot_slope import Study


def test_a_study_with_nothing_random_gives_its_factor_of_safety_alone():
    result = Study.from_dict(block_tables(cohesion=10, friction={"mean": 39, "sd": 0})).run()
    entry = result.to_dict()["limit_states"]["sliding"]
    assert result.ok and entry["methods"] == {} and "comparison" not in entry
    assert entry["factor_of_safety"] == pytest.approx(1.087, abs=5e-4)  # the paper's


def test_what_has_no_finite_value_is_null():
    data = Study.from_dict(formula_tables({"g": {"resistance": "30 + x", "load": "0"}})).run()
    entry = json.loads(json.dumps(data.to_dict(), allow_nan=False))["limit_states"]["g"]
    assert entry["factor_of_safety"] is None and entry["methods"]["mc"]["beta"] is None


def test_one_limit_state_failing_does_not_lose_another():
    result = Study.from_dict(formula_tables({"bad": "log(x - 9)", "good": "2 - x"})).run()
    statuses = {(row["limit_state"], row["status"]) for row in result.records()}
    assert statuses == {("bad", "failed"), ("good", "ok")} and not result.ok


def test_progress_rises_to_the_end_of_each_method_of_each_case():
    told = {}
    study = Study.from_dict(block_tables() | {"cases": {"wet": {}}}, {"analysis.samples": 1e5})
    study.run(progress=lambda label, done: told.setdefault(label, []).append(done))
    assert len(told) == 8 and len(told["Monte Carlo, case wet"]) > 1
    assert all(steps == sorted(steps) and steps[-1] == 1 for steps in told.values())
