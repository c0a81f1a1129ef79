"""The reduced basis, against full solves."""

import numpy as np
import pytest
from pytest import approx
from support.continua import CIRCLE, CLAY, ROCK, S10, rock_slope
from support.sections import result_of, study_of

from ot_slope.dual import tangent_of
from ot_slope.models.soil.fem import reduced_basis, sample_solver
from ot_slope.workers.counts import counting

POINT = {"name": "point", "at": [26, -3]}
WATER = {"table": [[0, 0], [55, 4]], "offset": {"mean": 0, "sd": 0.5}}


def coarse(**inputs):
    return rock_slope(mesh_size=4.0, surfaces=[CIRCLE, S10], points=[POINT]) | inputs


def responses(model, count, gradient=False):
    """Each limit state's, and the study's details afterwards."""
    study = study_of(model)
    joint = study.limit_states["point"].joint
    x = joint.to_physical(np.random.default_rng(7).standard_normal((count, joint.dimension)))
    with counting() as study._base.model.counts:
        if gradient:
            found = [state.respond(x, gradient) for state in study.limit_states.values()]
        else:
            values = joint.by_name(x)
            found = [state.kernel(values) for state in study.limit_states.values()]
    return found, study._base.model.details({})["reduced_basis"]


def factors(found):
    return np.array([response.factor_of_safety for response in found])


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"layers": [ROCK, CLAY]},
        {"layers": [ROCK | {"saturated_unit_weight": 24}], "water": WATER},
    ],
    ids=["one layer", "two layers", "random water table"],
)
def test_factors_of_safety_are_within_1e_4_of_full_solves(inputs, monkeypatch):
    found, report = responses(coarse(**inputs), 120)
    assert report["full_solves"] <= 2 and report["error"] < 1e-4
    monkeypatch.setattr(sample_solver, "ALLOWED_ERROR", 0.0)
    monkeypatch.setattr(reduced_basis, "_GROWTH", 0)
    exact, report = responses(coarse(**inputs), 120)
    # No basis passes such a check; and one solve serves all three limit states.
    assert (report["size"], report["full_solves"]) == (0, 120)
    np.testing.assert_allclose(factors(found), factors(exact), rtol=0, atol=1e-4)


def test_a_poor_basis_leaves_the_samples_it_cannot_meet_to_full_solves(monkeypatch):
    good, _ = responses(coarse(), 20, gradient=True)
    monkeypatch.setattr(reduced_basis, "_GROWTH", 0)
    poor, report = responses(coarse(), 20, gradient=True)
    assert report["size"] == 2 and report["full_solves"] > 20
    np.testing.assert_allclose(factors(poor), factors(good), rtol=0, atol=1e-4)
    sds = study_of(coarse()).limit_states["point"].joint.sds
    for first, second in zip(good, poor, strict=True):
        slopes = [tangent_of(response.margin, 5) * sds for response in (first, second)]
        np.testing.assert_allclose(*slopes, atol=0.01 * np.abs(slopes).max())


def test_many_full_solves_are_warned_of_once(monkeypatch):
    def said():
        warnings = result_of(coarse(), methods=["mc"], samples=150)["warnings"]
        return sum("full solve" in warning for warning in warnings)

    assert said() == 0
    monkeypatch.setattr(reduced_basis, "_GROWTH", 0)
    assert said() == 1


def test_forms_probes_near_incompressibility_need_few_full_solves():
    result = result_of(coarse(mesh_size=2.0), methods=["form"])
    assert result["limit_states"]["circle"]["methods"]["form"]["beta"] > 6
    assert result["details"]["reduced_basis"]["full_solves"] < 10


def test_a_margin_with_no_load_does_not_discredit_the_basis():
    point = POINT | {"mode": "bedding"}
    bedding = {"dip": 0, "cohesion": 5, "friction": 30}
    model = coarse(ground=[[0, 0], [55, 0]], surfaces=[], points=[point], bedding=bedding)
    assert responses(model, 20)[1]["full_solves"] == 0


def test_a_sample_with_no_stiffness_has_no_margin_and_spoils_no_other():
    state = study_of(coarse()).limit_states["circle"]
    x = np.tile(state.joint.means, (3, 1))
    x[0, state.joint.names.index("rock.poisson")] = 0.5
    x[1, state.joint.names.index("rock.youngs_modulus")] = -1
    with np.errstate(all="ignore"):
        margin = state.respond(x).margin
    assert np.isnan(margin[:2]).all()
    assert margin[2] == approx(state.respond(x[2:]).margin[0])


def test_scattered_stiffness_and_a_tension_point_need_few_full_solves():
    """The tension margin is near zero at the means, so it cannot be judged by its size there."""
    layers = [
        layer | {"youngs_modulus": {"dist": "lognormal", "mean": mean, "cov": 0.6}}
        for layer, mean in ((ROCK, 4e4), (CLAY, 2e4))
    ]
    points = [POINT, {"name": "tension", "at": [40, 8], "mode": "tension"}]
    model = coarse(layers=layers, water=WATER, points=points, seismic=0.05)
    found, report = responses(model, 60)
    assert report["full_solves"] <= 3
    study = study_of(model)
    joint, (solver,) = study.limit_states["point"].joint, study._base.model._solvers
    values = joint.by_name(
        joint.to_physical(np.random.default_rng(7).standard_normal((60, joint.dimension)))
    )
    exact = solver._read(np.hstack([solver._in_full(values, i) for i in range(60)]), values)
    assert factors(found[:3]) == approx(factors(list(exact.values())[:3]), rel=1e-4)
