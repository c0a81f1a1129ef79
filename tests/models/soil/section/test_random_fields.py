"""Random fields in the models that stand on a section."""

import numpy as np
import pytest
from support.fields import cho, field, layered, result, study
from support.models import BLOCK
from support.sections import moved, soil

from ot_slope.dual import tangent_of, value_of
from ot_slope.errors import StudyError
from ot_slope.models.soil.fem import objectives as fem_objectives
from ot_slope.models.soil.fem.on_stresses import OnStresses
from ot_slope.models.soil.search.objectives import index_objective
from ot_slope.models.soil.section import random_fields
from ot_slope.models.soil.section.surfaces import Circles

KINDS = ["slope", "embankment", "fem"]
COARSE = (150, 40)


def assert_same_answers(first, second, rel):
    for name, state in first["limit_states"].items():
        for method, found in state["methods"].items():
            other = second["limit_states"][name]["methods"][method]
            assert found["beta"] == pytest.approx(other["beta"], rel=rel), (name, method)
            for key in ("importance", "design_point"):
                assert found.get(key, {}) == pytest.approx(other.get(key, {}), rel=rel, abs=rel)


@pytest.mark.parametrize("kind", KINDS)
def test_a_very_long_scale_gives_the_answer_of_one_variable(kind):
    methods = ["fosm", "form", "mc"] + ["fragility"] * (kind == "embankment")
    one, long = (result(layered(kind, s), methods, samples=2000) for s in (None, (1e7, 1e7)))
    assert_same_answers(one, long, 1e-5)


def test_many_cells_of_a_long_scale_act_as_one_variable(monkeypatch):
    monkeypatch.setattr(random_fields, "_PER_SCALE", 4e5)
    one, long = (result(layered("slope", s), ["fosm", "form"]) for s in (None, (3e6, 1e6)))
    assert long["details"]["fields"]["phi"]["cells"] > 8
    assert_same_answers(one, long, 1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_mirror_image_has_the_same_answer(kind):
    document = layered(kind, COARSE)
    model = document["model"]
    mirror = moved({key: model[key] for key in model if key != "points"}, (-1, 1))
    if kind == "fem":
        mirror["points"] = [{"name": "deep", "at": [-16.1, 3.3]}]
    left, right = (result(document | {"model": m}, ["fosm", "form"]) for m in (model, mirror))
    assert_same_answers(left, right, 1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_gradients_match_central_differences(kind):
    for state in study(layered(kind, COARSE)).limit_states.values():
        joint = state.joint
        x = joint.to_physical(np.random.default_rng(0).standard_normal((1, joint.dimension)))
        exact = tangent_of(state.respond(x, gradient=True).margin, joint.dimension)[0] * joint.sds
        steps = np.diag(1e-4 * joint.sds)
        differences = (state.respond(x + steps).margin - state.respond(x - steps).margin) / 2e-4
        np.testing.assert_allclose(exact, differences, atol=1e-6 * np.abs(exact).max())


def test_fosm_on_a_circle_matches_the_integral_along_its_arc():
    found = result(cho(layers=[soil("clay", 20, field(23, dist="normal"), 0)]), ["fosm"])
    state = found["limit_states"]["slip"]
    angles = np.linspace(-np.arccos(9 / 13.5), np.arccos(4 / 13.5), 800)
    x, y = 13.5 * np.sin(angles), 13.5 * np.cos(angles)
    kept = np.exp(-np.abs(x[:, None] - x) / 20 - np.abs(y[:, None] - y) / 2).mean()
    resistance = 23 * 13.5 * np.ptp(angles)
    beta = (resistance - state["load"]) / (0.3 * resistance * np.sqrt(kept))
    assert state["methods"]["fosm"]["beta"] == pytest.approx(beta, rel=0.015)


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_for_beta_sees_fosms_index(kind):
    document, radii = layered(kind, COARSE), [13.5, 12.2]
    document["model"]["surfaces"] = [
        {"name": f"r{i}", "centre": [15, 14], "radius": radius} for i, radius in enumerate(radii)
    ]
    model = study(document)._base.model
    states = [model.limit_states[name] for name in ("r0", "r1")]
    if kind == "fem":
        slips, stresses = (
            list(model.slip_surfaces.values()),
            OnStresses(model.strains, pieces=300),
        )
        objective = fem_objectives.index_objective(stresses, model.joint, "difference")
    else:
        slips, method = [state.kernel.slip for state in states], states[0].kernel.method
        objective = index_objective(method, model.inputs, model.joint, "difference")
    parts = zip(*(vars(slip.surface).values() for slip in slips), strict=True)
    both = Circles(*(np.concatenate(part) for part in list(parts)[:5]))
    found = objective(slips[0].section, both)
    fosm = result(document, ["fosm"])["limit_states"]
    assert found == pytest.approx([fosm[n]["methods"]["fosm"]["beta"] for n in ("r0", "r1")])


def test_the_maps_of_fem_agree_with_limit_states_at_the_centroids():
    document = layered("fem", (30, 8))
    maps = study(document)._base.model
    assert maps.limit_states
    maps, chosen = maps.fields, [3, 11, 17, 30]
    points = [{"name": f"p{i}", "at": maps.centroids[i].tolist()} for i in chosen]
    document["model"] |= {"points": points, "surfaces": []}
    found, terms = result(document, ["fosm"])["limit_states"], []
    for i, state in zip(chosen, study(document).limit_states.values(), strict=True):
        fosm, joint = found[f"p{i}"]["methods"]["fosm"], state.joint
        assert maps.beta("shear")[i] == pytest.approx(fosm["beta"], rel=1e-6)
        largest = max(fosm["importance"], key=fosm["importance"].get)
        assert maps.variables[maps.dominant("shear")[i]] == largest
        margin = state.respond(joint.means[None], gradient=True).margin
        assert maps.mean("shear")[i] == pytest.approx(value_of(margin)[0])
        terms.append(margin.tangent[0] * joint.sds)
    expected = np.array(terms) @ joint.pearson @ np.transpose(terms)
    pairs = maps.covariance("shear", np.array(chosen)[:, None], np.array(chosen))
    np.testing.assert_allclose(pairs, expected, rtol=1e-6)


def test_fields_leave_the_bedding_planes_alone():
    documents = [layered("fem", scale) for scale in (None, COARSE)]
    for document in documents:
        document["model"]["bedding"] = {"dip": 12, "cohesion": field(5, None), "friction": 25}
    one, many = (result(document)["details"]["planes"] for document in documents)
    for way in ("fem", "equilibrium"):
        assert many[way]["beta"] == pytest.approx(one[way]["beta"])


def test_the_limit_on_cells_is_kept_and_reported(monkeypatch):
    monkeypatch.setattr(random_fields, "MAX_CELLS", 100)
    found = result(cho((8, 2), slices=200))
    assert 80 < found["details"]["fields"]["clay.cohesion"]["cells"] <= 100
    assert ["limit of 100 cells" in warning for warning in found["warnings"]] == [True]


@pytest.mark.parametrize(("slices", "warns"), [(6, True), (50, False)])
def test_long_slices_draw_a_warning(slices, warns):
    assert any("slices are long" in w for w in result(cho(slices=slices))["warnings"]) == warns


def test_the_design_point_has_one_value_for_a_field():
    form = result(cho(COARSE), ["form"])["limit_states"]["slip"]["methods"]["form"]
    assert list(form["design_point"]) == list(form["partial_factors"]) == ["clay.cohesion"]


def test_an_uncertain_mean_moves_the_whole_field():
    def fosm(cohesion):
        model = cho(layers=[soil("clay", 20, cohesion | {"scale_of_fluctuation": [*COARSE]}, 0)])
        return result(model, ["fosm"])["limit_states"]["slip"]["methods"]["fosm"]

    moved_pf = [fosm({"mean": mean, "sd": 4})["pf"] for mean in (20.7, 25.3)]
    found = fosm({"mean": 23, "sd": 4, "mean_cov": 0.1})["uncertain_means"]
    assert found["pf_mean"] == pytest.approx(np.mean(moved_pf))


def with_layer(kind, **keys):
    document = layered(kind)
    document["model"]["layers"][0] |= keys
    return document


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (BLOCK | {"cohesion": field(10)}, "is for a layer of"),
        (cho(water={"table": [[0, 3], [30, 3]], "offset": field(1)}), "water.offset: it cannot"),
        (with_layer("fem", youngs_modulus=field(1e4)), "youngs_modulus: it cannot"),
        (with_layer("fem", unit_weight=field(18)), "unit_weight: it cannot"),
        (with_layer("slope", ru=field(0.2)), "ru: it cannot"),
        (with_layer("slope", cohesion=field(8, None)), "correlated only with another"),
    ],
)
def test_refusals(document, message):
    with pytest.raises(StudyError, match=message):
        result(document)


def test_a_sweep_keeps_the_field():
    def clay(mean):
        return cho(layers=[soil("clay", 20, field(mean, COARSE), 0)])

    sweep = {"vary": "clay.cohesion", "values": [20, 26]}
    swept = result({"model": clay(23), "sweep": sweep}, ["fosm"])["sweep"]
    for point, mean in zip(swept, (20, 26), strict=True):
        assert_same_answers(point, result(clay(mean), ["fosm"]), 1e-9)
