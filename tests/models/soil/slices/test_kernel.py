"""Batches of samples and of surfaces, and the samples for which there is no root."""

import numpy as np
import pytest
from pytest import approx
from support.models import EVERY_INPUT_RANDOM
from support.sections import (
    CIRCLE,
    POLYLINE,
    factor_of,
    result_of,
    section_of,
    slope,
    soil,
    state_of,
    study_of,
)
from support.textbook_slices import Textbook

from ot_slope import Study
from ot_slope.models.soil.slices.arrays import SectionArrays, workspace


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
    layers = [soil(friction={"dist": "lognormal", "mean": 11, "cov": 0.3})]
    surface = {"name": "slip", "points": [[18, 0], [19, -4], [40, 0], [50, 10]]}
    model = slope(method="janbu", layers=layers, seismic=0.2, surfaces=[surface])
    sampled = result_of(model, methods=["mc"], samples=4000)["limit_states"]["slip"]["methods"][
        "mc"
    ]
    assert 0 < sampled["special_samples"]["no valid root"] < 40


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer", "morgenstern-price"])
def test_a_sample_fails_however_little_strength_it_has(method):
    clay = soil("clay", 18, {"mean": 60, "sd": 15}, 0, top=[[0, -2], [70, -2]])
    surfaces = [{"name": "deep", "centre": [28, 16], "radius": 25}]
    model = slope(layers=[soil(friction=33), clay], method=method, surfaces=surfaces)
    response = study_of(model).limit_states["deep"].respond(np.linspace(-40, 15, 56)[:, None])
    assert np.all(response.margin < 0)


def test_a_specified_surface_with_a_small_m_alpha_has_a_factor_and_a_warning():
    surface = {"name": "slip", "points": [[18, 0], [19, -2], [40, 0], [50, 10]]}
    result = result_of(
        slope(method="janbu", layers=[soil(cohesion=0)], seismic=0.6, surfaces=[surface])
    )
    expected = Textbook(slope(layers=[soil(cohesion=0)], seismic=0.6), surface, 50)
    factor = result["limit_states"]["slip"]["factor_of_safety"]
    assert expected._march(factor, lambda x: 0)[0] == approx(0, abs=1e-3)
    assert "m_α" in result["warnings"][0]


def test_a_passive_anchor_near_a_steep_end_needs_few_slices():
    sheet = {"name": "sheet", "head": [21, 0.5], "end": [60, 8.5], "force": 400, "passive": True}
    model = slope(method="bishop", layers=[soil(cohesion=30, friction=0)], anchors=[sheet])
    circle = {"centre": [28, 10.2], "radius": 15}
    assert factor_of(model, **circle) == approx(
        factor_of(model | {"slices": 2000}, **circle), rel=5e-3
    )


@pytest.mark.parametrize("method", ["fellenius", "bishop", "spencer"])
def test_at_a_kink_the_gradient_is_the_mean_of_the_two_slopes(method):
    water = {"table": [[0, 0], [20, 0], [40, 5], [70, 6]], "offset": {"mean": 0, "sd": 1}}
    model = slope(method=method, water=water, layers=[soil(saturated_unit_weight=22)])
    state = study_of(model | {"surfaces": [{"name": "a", **CIRCLE}]}).limit_states["a"]
    down, level, up = state.respond(np.array([[-1e-5], [0], [1e-5]])).margin
    assert abs((up - level) / (level - down) - 1) > 0.1
    assert state.function.gradient([0])[0, 0] == approx((up - down) / 2e-5, rel=1e-3)


def test_the_most_corners_and_slices_change_nothing():
    x = np.linspace(0, 70, 4901)
    ground = np.column_stack([x, np.interp(x, [20, 40], [0, 10])]).tolist()
    fine = factor_of(slope(ground=ground, slices=2000), **CIRCLE)
    assert fine == approx(factor_of(slope(slices=2000), **CIRCLE), rel=1e-5)


def test_the_workspace_grows_beyond_its_usual_room():
    batch = study_of(slope()).limit_states["critical"].kernel.slip.surface.batch
    work = workspace(SectionArrays.of(section_of(slope())), batch, 50_000, False, float, float)
    assert len(work.slices[0]["x"]) > 50_002 < len(work.parts)


def test_a_random_crack_leaves_the_gradients_of_the_other_inputs_alone():
    """No base lies in the crust, so its cohesion is never read."""
    crust = soil("crust", cohesion={"mean": 8, "sd": 1})
    clay = soil("clay", cohesion={"mean": 30, "sd": 3}, top=[[0, 8.5], [70, 8.5]])
    crack, surfaces = {"depth": {"mean": 3, "sd": 0.5}, "water": 1}, [{"name": "a", **CIRCLE}]
    model = slope(method="bishop", layers=[crust, clay], crack=crack, surfaces=surfaces)
    state = study_of(model).limit_states["a"]
    x, steps = state.joint.means, 1e-5 * np.eye(3)
    differences = (state.respond(x + steps).margin - state.respond(x - steps).margin) / 2e-5
    assert np.ravel(state.function.gradient(x)) == approx(differences, abs=1e-4)


def test_a_long_polyline_through_many_layers():
    layers = [soil(f"s{i}", top=[[0, y], [70, y]]) for i, y in enumerate(np.linspace(9, -9, 150))]
    x = np.union1d(np.linspace(13, 49, 3000), [21, 33, 42])
    points = np.column_stack([x, np.interp(x, *np.transpose(POLYLINE["points"]))]).tolist()
    layered = factor_of(slope(layers=[soil(), *layers]), points=points)
    assert layered == approx(factor_of(slope(), **POLYLINE))
