"""Batches of samples and of surfaces, and the samples for which there is no root."""

import numpy as np
import pytest
from pytest import approx
from support.models import EVERY_INPUT_RANDOM
from support.sections import CIRCLE, POLYLINE, factor_of, result_of, slope, soil, state_of, study_of

from ot_slope import Study


def scattered(cohesion=10, friction=25, **more):
    strength = {"mean": cohesion, "cov": 0.2}, {"mean": friction, "cov": 0.1} if friction else 0
    return [soil("soil", 19, *strength, **more)]


def samples_of(state, count):
    normal = np.random.default_rng(0).standard_normal((count, state.joint.dimension))
    return state.joint.to_physical(normal)


def test_a_sample_does_not_depend_on_its_batch():
    for state in Study.from_dict(EVERY_INPUT_RANDOM["slope"]).limit_states.values():
        x = samples_of(state, 1500)
        together = state.respond(x).margin
        for i in (0, 1499):
            assert state.respond(x[i : i + 1]).margin == approx(together[i], rel=1e-7)


def test_a_random_crack_and_water_level_give_what_fixed_ones_do():
    def model(depth, offset):
        water = {"table": [[0, -1], [70, 6]], "offset": offset}
        return slope(method="spencer", crack={"depth": depth, "water": 1}, water=water)

    random = model({"mean": 2, "sd": 0.5}, {"mean": 0, "sd": 1})
    state = study_of(random | {"surfaces": [{"name": "a", **CIRCLE}]}).limit_states["a"]
    depths, offsets = [0, 0.5, 6, 30], [2, -20, 0, 5]
    found = state.kernel({"crack.depth": np.array(depths), "water.offset": np.array(offsets)})
    fixed = [factor_of(model(*pair), **CIRCLE) for pair in zip(depths, offsets, strict=True)]
    assert found.factor_of_safety == approx(fixed)


ORDINARY = {
    "plain": {"layers": scattered()},
    "steep clay": {"layers": scattered(40, 0), "ground": [[0, 0], [20, 0], [23, 10], [70, 10]]},
    "wet": {"layers": scattered(ru=0.4)},
    "deep pond": {"layers": scattered(), "water": {"table": [[0, 200], [70, 200]]}},
    "earthquake": {"layers": scattered(), "seismic": {"mean": 0.3, "cov": 0.15}},
}


@pytest.mark.parametrize("method", ["spencer", "morgenstern-price"])
@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_samples_all_have_a_root(name, method):
    surfaces = [{"name": "found", "search": "circle"}, {"name": "bent", **POLYLINE}]
    study = study_of(slope(**ORDINARY[name], method=method, surfaces=surfaces))
    for state in study.limit_states.values():
        assert np.isfinite(state.respond(samples_of(state, 300)).factor_of_safety).all()


@pytest.mark.parametrize("method", ["spencer", "morgenstern-price"])
def test_steep_clay_has_bishops_critical_circle(method):
    model = slope(**ORDINARY["steep clay"])
    assert factor_of(model | {"method": method}) == approx(factor_of(model | {"method": "bishop"}))


def test_a_deep_pond_does_not_make_a_failing_polyline_safe():
    model = slope(method="janbu", layers=[soil(cohesion=1, friction=10)])
    shallow, deep = (
        state_of(model | {"water": {"table": [[0, y], [70, y]]}}, **POLYLINE) for y in (10, 200)
    )
    assert deep["factor_of_safety"] == approx(shallow["factor_of_safety"])
    assert deep["load"] == approx(shallow["load"])
    assert deep["factor_of_safety"] < 1


def test_samples_with_no_root_are_counted_and_fail_the_method():
    """The base leaves the ground so steeply that a high friction angle locks it."""
    layers = [soil(friction={"dist": "uniform", "min": 5, "max": 45})]
    surface = {"name": "slip", "points": [[18, 0], [19, -4], [40, 0], [50, 10]]}
    model = slope(method="janbu", layers=layers, seismic=0.3, surfaces=[surface])
    result = result_of(model, methods=["mc"], samples=2000)
    sampled = result["limit_states"]["slip"]["methods"]["mc"]
    assert sampled["status"] == "failed"
    assert "did not converge" in sampled["message"]


def test_a_few_samples_with_no_root_are_counted_under_their_released_key():
    layers = [soil(friction={"dist": "lognormal", "mean": 8, "cov": 0.35})]
    surface = {"name": "slip", "points": [[18, 0], [19, -4], [40, 0], [50, 10]]}
    model = slope(method="janbu", layers=layers, seismic=0.1, surfaces=[surface])
    sampled = result_of(model, methods=["mc"], samples=4000)["limit_states"]["slip"]["methods"][
        "mc"
    ]
    print(sampled)
    assert 0 < sampled["special_samples"]["no valid root"] < 40
