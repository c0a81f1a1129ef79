"""Every model and method gives the serial digits from pickled copies, whoever holds them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.continua import CIRCLE, CLAY, ROCK, rock_slope
from support.models import EVERY_INPUT_RANDOM
from support.parallel import untimed
from support.study_tables import block_tables

import ot_slope
from ot_slope import LimitState
from ot_slope.methods import METHODS
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.models import MODELS
from ot_slope.models.soil.fem import reduced_basis

ONE_OF_EACH = {t["model"]["type"]: t for t in reversed(EVERY_INPUT_RANDOM.values())}

pytestmark = pytest.mark.filterwarnings("error:the workers could not go on")


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    def limit_state(*arguments, **options):
        return LimitState(*arguments, **options | {"block_size": 64})

    monkeypatch.setattr("ot_slope.models.model.LimitState", limit_state)


def same_on_threads(study):
    """The threads go first, so that they inherit nothing that the serial run has worked out."""
    with ThreadPoolExecutor(2) as pool:
        spread = untimed(study.run(executor=pool))
    assert spread == untimed(study.run())
    return spread


@pytest.mark.parametrize("model", sorted(set(MODELS) - {"fem"}))
def test_every_model(model):
    analysis = {"methods": ["fosm", "mc"], "samples": 300}
    result = same_on_threads(ot_slope.Study.from_dict(ONE_OF_EACH[model] | {"analysis": analysis}))
    assert {s["methods"]["mc"]["evaluations"] for s in result["limit_states"].values()} == {300}


@pytest.mark.parametrize("poor_basis", [False, True])
def test_fem_reports_its_basis_and_warns_alike(poor_basis, monkeypatch):
    if poor_basis:
        monkeypatch.setattr(reduced_basis, "_GROWTH", 0)
    model = rock_slope(mesh_size=5.0, surfaces=[CIRCLE], layers=[ROCK, CLAY][: 1 + poor_basis])
    analysis = {"methods": ["mc"] if poor_basis else ["form", "mc"], "samples": 150}
    result = same_on_threads(ot_slope.Study.from_dict({"model": model, "analysis": analysis}))
    assert (result["details"]["reduced_basis"]["full_solves"] > 100) == poor_basis
    assert any("full solve" in warning for warning in result["warnings"]) == poor_basis


def test_fem_counts_each_case_and_each_run_apart(monkeypatch):
    monkeypatch.setattr(reduced_basis, "_GROWTH", 0)
    tables = {
        "model": rock_slope(mesh_size=5.0, surfaces=[CIRCLE], layers=[ROCK, CLAY]),
        "analysis": {"methods": ["mc"], "samples": 20},
        "cases": {"longer": {"analysis.samples": 70}},
    }
    result = same_on_threads(ot_slope.Study.from_dict(tables))
    details = [run["details"]["reduced_basis"] for run in (result, result["cases"]["longer"])]
    assert [basis["full_solves"] for basis in details] == [20, 70]


def test_a_random_field_in_which_each_sample_searches():
    result = same_on_threads(ot_slope.load("cho", {"analysis.samples": 700}))
    assert result["limit_states"]["critical"]["methods"]["mc"]["failures"] > 20


def test_every_method_on_a_system():
    analysis = {"methods": list(METHODS), "samples": 2000, "system": "series", "budget": 40}
    tables = block_tables(friction={"mean": 39.0, "sd": 4.0}) | {"analysis": analysis}
    methods = same_on_threads(ot_slope.Study.from_dict(tables))["limit_states"]["sliding"][
        "methods"
    ]
    assert {method["status"] for method in methods.values()} == {"ok"}


def test_cases_sweep_design_and_uncertain_means():
    tables = block_tables(cohesion={"mean": 10.0, "sd": 0.5, "mean_cov": 0.1}) | {
        "analysis": {"methods": ["fosm", "mc"], "samples": 300},
        "cases": {"longer": {"analysis.samples": 900}},
        "sweep": {"vary": "dip", "values": [44, 48]},
        "design": {"vary": "dip", "bounds": [35, 50], "target_beta": 2.0, "method": "fosm"},
    }
    result = same_on_threads(ot_slope.Study.from_dict(tables))
    assert result["design"]["status"] == "ok" and len(result["sweep"]) == 2


@pytest.mark.parametrize("most", [600, 2048])
def test_small_blocks_hold_the_same_points(most):
    whole, small = Blocks(70_000, 2, 5), Blocks(70_000, 2, 5, most=most)
    points = [np.vstack([b.draw(n) for n in range(len(b))]) for b in (whole, small)]
    np.testing.assert_array_equal(*points)
