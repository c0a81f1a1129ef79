import pickle

import numpy as np
import pytest
from support.fields import cho, field, result, study
from support.sections import soil

import ot_slope
from ot_slope.dual import tangent_of
from ot_slope.models.soil.search import critical, objectives
from ot_slope.models.soil.search.each_sample import EachSampleKernel


def own(model, search="circle"):
    return model | {"surfaces": [{"name": "slip", "search": search, "each_sample": True}]}


def scattered(cohesion, friction, name="soil", **more):
    return soil(
        name, 19, field(cohesion, None, 0.4), friction and field(friction, None, 0.1), **more
    )


def small(**inputs):
    return cho(slices=16, layers=[scattered(8, 20)]) | inputs


TIE = {"name": "tie", "head": [15, 7.5], "end": [27, 2], "force": field(30, None)}
# With how far above a full search it may end; that exploits the roughness of a field.
CASES = {
    "field": (own(cho()), 0.05),
    "two mechanisms": (
        own(small(layers=[scattered(6, 25), scattered(26, 0, "clay", top=[[0, 4], [30, 4]])])),
        0.01,
    ),
    "two faces": (
        own(
            small(
                ground=[[0, 5], [8, 5], [18, 10], [22, 10], [32, 5], [40, 5]],
                layers=[
                    scattered(8, 20),
                    scattered(8, 20, "east", polygon=[[20, 0], [40, 0], [40, 11], [20, 11]]),
                ],
            )
        ),
        0.01,
    ),
    "spencer": (own(small(method="spencer")), 0.01),
    "polyline": (own(small(method="janbu"), "polyline"), 0.02),
    "crack": (own(small(crack={"depth": field(1, None), "water": 0.5})), 0.02),
}


def samples(joint, count):
    return joint.to_physical(np.random.default_rng(1).standard_normal((count, joint.dimension)))


@np.errstate(all="ignore")
def full_search(model, sample):
    method, values = model.slip_kernels["slip"].method, model.joint.by_name(sample[None])
    objective = objectives.Factors(method, model.inputs, values)
    return critical.search(model.section, model.surfaces["slip"], objective)[0].value


def test_a_strong_anchor_moves_the_surface_to_one_that_exists():
    """Beside an anchor's head the factor of safety jumps, and a full search can end higher; so
    the sample's circle is also checked as a given one."""
    document = small(anchors=[TIE], crack={"depth": 0.73, "water": 0.5})
    model, x = study(own(document))._base.model, np.array([[9.0, 20.2, 67.0]])
    state = model.limit_states["slip"]
    (found,) = state.kernel.own_surfaces(state.joint.by_name(x))
    assert found.factors[0] < 1.02 * full_search(model, x[0])
    circle = {
        "centre": [found.surfaces.centre_x.item(), found.surfaces.centre_y.item()],
        "radius": found.surfaces.radius.item(),
    }
    given = study(document | {"surfaces": [{"name": "slip", **circle}]}).limit_states["slip"]
    assert state.respond(x).factor_of_safety == pytest.approx(given.respond(x).factor_of_safety)


@pytest.mark.parametrize("name", CASES)
def test_against_a_full_search_for_each_sample(name):
    document, allowed = CASES[name]
    model = study(document)._base.model
    state, fixed = model.limit_states["slip"], model.limit_states["slip.fixed"]
    x = samples(state.joint, 20 if name in ("spencer", "polyline") else 100)
    found, on_fixed = (s.respond(x).factor_of_safety for s in (state, fixed))
    assert np.all(found <= on_fixed * (1 + 1e-12))
    # One taken blind, and the one that gains most from its own surface.
    chosen = [0, np.argmin(found / on_fixed)]
    assert found[chosen[1]] < 0.99 * on_fixed[chosen[1]]
    for i in chosen:
        assert found[i] == pytest.approx(full_search(model, x[i]), rel=allowed)
    few = pickle.loads(pickle.dumps(state)).respond(x[chosen]).factor_of_safety
    np.testing.assert_allclose(few, found[chosen], rtol=1e-7)


@pytest.mark.parametrize(
    "model",
    [
        own(cho((100, 10), slices=16)),
        # Some samples' surfaces pass through no random ground at all.
        own(small(layers=[soil("sand", 19, 4, 22), scattered(26, 0, top=[[0, 4], [30, 4]])])),
    ],
)
def test_gradients_match_central_differences(model):
    state = study(model).limit_states["slip"]
    joint, x = state.joint, samples(state.joint, 12)
    step = 1e-6 * joint.sds * np.random.default_rng(2).standard_normal(joint.dimension)
    exact = tangent_of(state.respond(x, gradient=True).margin, joint.dimension) @ step
    differences = (state.respond(x + step).margin - state.respond(x - step).margin) / 2
    np.testing.assert_allclose(exact, differences, atol=1e-5 * np.abs(differences).max())


def test_one_undrained_strength_never_moves_the_surface():
    found = result(own(cho(None, slices=16)), ["mc"], samples=500)["limit_states"]
    whole, fixed = (found[name]["methods"]["mc"]["pf"] for name in ("slip", "slip.fixed"))
    assert whole == fixed > 0.1


def test_pem_is_skipped_and_the_caveat_takes_few_samples(monkeypatch):
    counted, respond = [], EachSampleKernel._respond

    def counting(self, values, count):
        counted.append(count)
        return respond(self, values, count)

    monkeypatch.setattr(EachSampleKernel, "_respond", counting)
    found = result(own(cho(slices=30)), ["fosm", "pem"])
    states = found["limit_states"]
    assert states["slip"]["methods"]["pem"]["status"] == "skipped"
    assert states["slip.fixed"]["methods"]["pem"]["beta"] > 1
    assert any("another failure mode" in warning for warning in found["warnings"])
    assert sum(counted) < 700


def test_a_samples_search_follows_thin_beds_as_far_as_the_first_release_did():
    """Version 0.1.0 has a mean minimum factor of safety of 1.2371 on these samples."""
    changes = {"clay.cohesion.scale_of_fluctuation": [40, 2], "analysis.samples": 2000}
    result = ot_slope.load("cho", changes | {"analysis.methods": ["mc"]}).run().to_dict()
    assert 1.2 < result["limit_states"]["critical"]["methods"]["mc"]["fs_mean"] <= 1.2371
