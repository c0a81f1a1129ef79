import pickle

import numpy as np
import pytest
from pytest import approx
from support import sections
from support.continua import BEDDING, CIRCLE, ROCK, S5, S10, elastic, factors_of, rock_slope
from support.models import EVERY_INPUT_RANDOM
from support.sections import moved, result_of, slope, soil, study_of

from ot_slope import StudyError

# FS and FOSM's β, each with its tolerance: from scikit-fem on 15,000 quadratic triangles.
CONVERGED = {
    "s10": (1.230, 0.006, 2.449, 0.05),
    "s5": (1.6255, 0.008, 5.382, 0.06),
    "circle": (1.9786, 0.008, 5.198, 0.04),
    "deep": (1.2461, 0.005, 1.776, 0.03),
    "face": (1.101, 0.008, 1.54, 0.1),
    "bed": (1.178, 0.008, 1.71, 0.07),
}


def test_the_papers_rock_on_a_stand_in_section():
    points = [
        {"name": "deep", "at": [35, -5]},
        {"name": "face", "at": [26, 3]},
        {"name": "bed", "at": [26, 3], "mode": "bedding"},
    ]
    model = rock_slope(
        surfaces=[s | {"bedding": False} for s in (S10, S5, CIRCLE)], points=points, bedding=BEDDING
    )
    states = result_of(model, methods=["fosm", "mc"], samples=5000)["limit_states"]
    for name, (factor, within, beta, beta_within) in CONVERGED.items():
        assert states[name]["factor_of_safety"] == approx(factor, abs=within)
        assert states[name]["methods"]["fosm"]["beta"] == approx(beta, abs=beta_within)
    importance = {name: state["methods"]["fosm"]["importance"] for name, state in states.items()}
    assert importance["s10"]["rock.friction"] == approx(0.791, abs=0.01)
    assert importance["s10"]["rock.youngs_modulus"] == approx(0, abs=1e-6)
    assert importance["circle"]["rock.unit_weight"] == approx(0.145, abs=0.005)
    assert importance["deep"]["rock.poisson"] == approx(0.68, abs=0.01)
    assert importance["bed"]["bedding.friction"] == approx(0.871, abs=0.015)
    assert states["s10"]["methods"]["mc"]["pf"] == approx(0.0072, abs=0.004)


@pytest.mark.parametrize("facing", [1, -1])
def test_a_plane_under_water_load_and_earthquake_is_in_equilibrium(facing):
    """On a plane the sum of the stresses is statically determinate, so slices must agree."""
    inputs = sections.FEATURES["partial pond"] | sections.FEATURES["load"] | {"seismic": 0.15}
    plane = {"name": "plane", "points": [[24, 2], [52, 10]]}
    model = slope(layers=[soil(saturated_unit_weight=22)], surfaces=[plane], **inputs)
    model = moved(model, (facing, 1))
    assert factors_of(elastic(model, mesh_size=1.0)) == approx(factors_of(model), rel=3e-3)


def test_on_two_faces_the_earthquake_follows_each_slide():
    left = {"name": "left", "points": [[-13, 1], [2, 10]]}
    right = moved(left, (-1, 1)) | {"name": "right"}
    ground = [[-30, 0], [-14, 0], [-4, 10], [4, 10], [14, 0], [30, 0]]
    model = slope(ground=ground, seismic=0.2, surfaces=[left, right])
    factor = factors_of(model)["left"]
    found = factors_of(elastic(model, mesh_size=1.0))
    assert found == approx({"left": factor, "right": factor}, rel=3e-3)


def test_a_mirrored_section_gives_the_same_results():
    model = EVERY_INPUT_RANDOM["fem"]["model"] | {"mesh_size": 1.0}
    mirrored = EVERY_INPUT_RANDOM["fem, linear and facing right"]["model"]
    mirrored = mirrored | {"mesh_size": 1.0, "element": "quadratic"}
    states, others = (result_of(m, methods=["fosm"])["limit_states"] for m in (model, mirrored))
    for name, state in states.items():
        close = {"rel": 3e-3} if name in ("circle", "polyline") else {"rel": 0.02, "abs": 0.1}
        for key in ("resistance", "load") if name != "tension" else ("margin",):
            assert others[name][key] == approx(state[key], **close), (name, key)
        assert others[name]["methods"]["fosm"]["beta"] == approx(
            state["methods"]["fosm"]["beta"], rel=0.02, abs=0.05
        )


def test_searches_beat_given_surfaces_and_each_other():
    searches = [
        {"name": f"{kind}_{aim}", "search": kind, "minimise": aim}
        for kind in ("circle", "polyline")
        for aim in ("fs", "beta")
    ]
    cohesion = {"mean": 15, "cov": 0.4}
    layers = [soil(cohesion=cohesion, friction={"mean": 25, "cov": 0.03})]
    grid = [
        {"name": f"given_{x}_{y}", "centre": [x, y], "radius": float(np.hypot(x - 20, y)) + 0.1}
        for x in (22, 25, 28)
        for y in (14, 19, 24)
    ]
    model = elastic(slope(layers=layers), surfaces=searches + grid, mesh_size=2.0)
    states = result_of(model, methods=["fosm"], whole_slope=False)["limit_states"]
    factor = {name: state["factor_of_safety"] for name, state in states.items()}
    beta = {name: state["methods"]["fosm"]["beta"] for name, state in states.items()}
    for found, aim, other in ((factor, "fs", "beta"), (beta, "beta", "fs")):
        assert found[f"circle_{aim}"] < min(found[given["name"]] for given in grid)
        assert found[f"polyline_{aim}"] < found[f"circle_{aim}"] + 2e-3
        for kind in ("circle", "polyline"):
            assert found[f"{kind}_{aim}"] < found[f"{kind}_{other}"]
    bishop = sections.factor_of(slope(layers=layers, method="bishop"))
    assert factor["circle_fs"] == approx(bishop, rel=0.05)


def test_a_search_does_not_end_on_the_meshs_error_at_the_foot_of_a_cliff():
    load = {"name": "road", "between": [10, 20], "pressure": 10}
    model = elastic(slope(ground=[[0, 10], [20, 10], [20, 0], [50, 0]], loads=[load]))
    state = sections.state_of(model)
    assert np.ptp(state["details"]["points"], axis=0)[1] > 5
    # Culmann's plane through the toe has 0.52.
    assert 0.4 < state["factor_of_safety"] < 0.55


def test_a_limit_state_survives_pickling_before_and_after_use():
    state = study_of(rock_slope(mesh_size=5.0, surfaces=[CIRCLE])).limit_states["circle"]
    x = state.joint.to_physical(np.random.default_rng(0).standard_normal((5, 5)))
    fresh = pickle.dumps(state)
    margin = state.respond(x).margin
    for pickled in (fresh, pickle.dumps(state)):
        assert pickle.loads(pickled).respond(x).margin == approx(margin, rel=1e-10)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"crack": {"depth": 2}}, "crack.*cannot honour"),
        ({"anchors": sections.FEATURES["active anchor"]["anchors"]}, "anchors.*cannot honour"),
        ({"slices": 20}, "slices"),
        ({"surfaces": [CIRCLE | {"method": "bishop"}]}, "method"),
        ({"surfaces": [S10 | {"bedding": True}]}, "s10..bedding.*model.bedding"),
        ({"layers": [ROCK | {"poisson": 0.5}]}, "poisson"),
        ({"layers": [soil()]}, "youngs_modulus"),
        ({"mesh_size": 0.001}, "mesh_size.*limit"),
        ({"points": [{"name": "p", "at": [10, 1]}]}, "not between the base and the ground"),
        ({"points": [{"name": "p", "at": [10, -1], "mode": "bedding"}]}, "model.bedding"),
        ({"points": [{"name": "circle", "at": [10, -1]}], "surfaces": [CIRCLE]}, "same name"),
    ],
)
def test_what_cannot_be_honoured_is_refused(inputs, said):
    with pytest.raises(StudyError, match=said):
        study_of(rock_slope(mesh_size=8.0) | inputs)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"element": "linear", "layers": [ROCK | {"poisson": 0.49}]}, "linear elements lock"),
        ({"points": [{"name": "p", "at": [40, 10], "mode": "tension"}]}, "on free ground"),
        (
            {"layers": [ROCK | {"cohesion": 0}], "surfaces": [{"name": "c", "search": "circle"}]},
            "0.25 m by default",
        ),
    ],
)
def test_doubtful_results_are_warned_of(inputs, said):
    warnings = result_of(rock_slope(mesh_size=3.0) | inputs)["warnings"]
    assert any(said in warning for warning in warnings), warnings
