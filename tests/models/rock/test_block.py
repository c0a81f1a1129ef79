"""Expected values were computed independently with NumPy and SciPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import special
from support.models import BLOCK

from ot_slope import Study


def normal(mean, sd):
    return {"mean": mean, "sd": sd}


def run(rho=None, analysis=(), **inputs):
    model = {key: value for key, value in (BLOCK | inputs).items() if value is not None}
    correlation = [{"between": ["cohesion", "friction"], "rho": rho}] if rho else []
    analysis = {"samples": 1_000_000, "seed": 1, **dict(analysis)}
    study = Study.from_dict({"model": model, "correlation": correlation, "analysis": analysis})
    return study.run().to_dict()["limit_states"]["sliding"]


def deterministic(**inputs):
    return run(**{"cohesion": 10, "friction": 39} | inputs)


GEOMETRY = {
    "weight": None,
    "area": 20,
    "unit_weight": normal(23, 1.5),
    "dip": normal(46.8, 2),
    "cohesion": normal(10, 1),
    "friction": normal(39, 3),
}
# The inputs; β by FOSM, PEM and FORM; Pf.
CASES = {
    "correlated": (
        {"cohesion": normal(10, 2), "friction": normal(39, 3), "rho": -0.5},
        (1.168558, 1.212591, 1.193734),
        0.1114,
    ),
    "failing": ({"seismic": 0.1, "uplift": 20}, (-2.835921, -2.806312, -2.648548), 0.99592),
    "random geometry": (GEOMETRY, (0.808087, 0.838323, 0.821297), 0.2019),
    "ratio": (GEOMETRY | {"analysis": {"margin": "ratio"}}, (0.789114, 0.847921, 0.821297), 0.2019),
}


@pytest.mark.parametrize("name", CASES)
def test_all_four_methods(name):
    inputs, indices, pf = CASES[name]
    methods = run(**inputs)["methods"]
    assert [methods[m]["beta"] for m in ("fosm", "pem", "form")] == approx(indices, abs=2e-5)
    assert methods["mc"]["pf"] == approx(pf, abs=4 * np.sqrt(pf * (1 - pf) / 1e6))


def test_correlated_lognormals():
    methods = run(
        cohesion={"dist": "lognormal", "mean": 10, "cov": 0.8},
        friction={"dist": "lognormal", "mean": 39, "cov": 0.1},
        anchor={"force": 60, "plunge": 10},
        rho=-0.6,
    )["methods"]
    assert methods["form"]["beta"] == approx(2.44906, abs=0.003)
    assert methods["mc"]["pf"] == approx(0.00365, abs=0.00025)


def test_form_is_the_reference_when_no_sample_fails():
    state = run(anchor={"force": 60, "plunge": 10}, analysis={"samples": 10_000})
    assert state["methods"]["form"]["beta"] == approx(5.29163, abs=3e-4)
    assert state["methods"]["mc"]["beta"] is None
    assert state["comparison"]["reference"] == "form"


@pytest.mark.parametrize("passive", [False, True])
def test_forces_against_a_vector_resolution(passive):
    dip, plunge = np.radians([46.8, 15])
    down, into = np.array([[np.cos(dip), -np.sin(dip)], [-np.sin(dip), -np.cos(dip)]])
    body = 460 * np.array([0.12, -1])  # x points out of the slope, y up
    anchor = 70 * np.array([-np.cos(plunge), -np.sin(plunge)])
    strength = 109.6 + ((body + anchor) @ into - 25) * np.tan(np.radians(39))
    state = deterministic(
        seismic=0.12, uplift=25, anchor={"force": 70, "plunge": 15, "passive": passive}
    )
    assert state["resistance"] == approx(strength - passive * anchor @ down)
    assert state["load"] == approx(body @ down + (not passive) * anchor @ down)


def test_a_block_that_lifts_off_fails_whatever_its_cohesion():
    assert deterministic(cohesion=100, uplift=400)["factor_of_safety"] == 0
    mc = run(cohesion=100, uplift=normal(250, 50), analysis={"methods": ["mc"]})["methods"]["mc"]
    assert mc["pf"] == approx(special.ndtr((250 - 460 * np.cos(np.radians(46.8))) / 50), rel=0.01)
    assert mc["special_samples"] == {"lifts off": mc["failures"]}


def test_an_anchor_that_outweighs_the_load_is_safe():
    anchor = {"force": 400, "plunge": -46.8}
    assert deterministic(anchor=anchor)["factor_of_safety"] is None
    # Even where a negative cohesion puts R below S.
    state = run(cohesion=normal(10, 50), anchor=anchor, analysis={"methods": ["mc"]})
    assert state["methods"]["mc"]["pf"] == 0
