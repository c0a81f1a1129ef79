"""The strength along a surface: the bedding's, and none where tension cancels it."""

import numpy as np
import pytest
from pytest import approx
from support.continua import CIRCLE, S10, elastic, factors_of, rock_slope
from support.sections import moved, result_of, slope, soil, study_of

ROCK = soil("rock", 22.54, 40, 40, youngs_modulus=1e6, poisson=0.3)
WEAK = {"dip": 40, "cohesion": 5, "friction": 30}


def wedge(cohesion, friction, distance=10, dip=40):
    """Sakurai and Doi's (A4) over (A5)."""
    face, dip, friction = np.radians([60, dip, friction])
    load = 22.54 * distance**2 * np.sin(face) * np.sin(face - dip) / 2
    return np.tan(friction) / np.tan(dip) + cohesion * distance * np.sin(face) / np.sin(dip) / load


def bedded(surface, **bedding):
    return rock_slope(layers=[ROCK], bedding=WEAK | bedding, surfaces=[surface], mesh_size=1.2)


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize(
    ("bedding", "key", "strength"),
    [
        ({}, {}, (5, 30)),
        ({"dip": 44.5}, {}, (5, 30)),
        ({"dip": -140}, {}, (5, 30)),
        ({"dip": 46}, {}, (40, 40)),
        ({"dip": -40}, {}, (40, 40)),
        ({"cohesion": 60, "friction": 45}, {}, (40, 40)),
        ({"cohesion": 60, "friction": 45, "dip": 10}, {"bedding": True}, (60, 45)),
        ({}, {"bedding": False}, (40, 40)),
    ],
)
def test_a_leg_along_the_bedding_has_the_lesser_strength(bedding, key, strength, facing):
    model = moved(bedded(S10 | key, **bedding), (facing, 1))
    model["bedding"] = WEAK | bedding | {"dip": facing * (WEAK | bedding)["dip"]}
    assert factors_of(model)["s10"] == approx(wedge(*strength), rel=0.01)


def test_a_circle_has_the_layers_strength_and_the_weaker_plane_is_not_passed_over():
    model = bedded(CIRCLE, friction={"mean": 30, "sd": 3})
    model["layers"] = [ROCK | {"cohesion": {"mean": 40, "sd": 4}}]
    result = result_of(model, methods=["form"], target_beta=3)
    state, intact = (
        result["limit_states"]["circle"],
        {k: v for k, v in model.items() if k != "bedding"},
    )
    assert state["factor_of_safety"] == factors_of(intact)["circle"]
    assert any('search = "polyline"' in warning for warning in result["warnings"])
    assert result["summary"]["beta"] > 3 and result["summary"]["meets_target"] is None


def test_a_polyline_search_finds_the_bedding():
    result = result_of(bedded({"name": "any", "search": "polyline"}) | {"mesh_size": 2.0})
    # No worse than the plane through the toe at the steep edge of the 5°, nor far below that.
    assert 0.9 < result["limit_states"]["any"]["factor_of_safety"] / wedge(5, 30, 11.5, 45) < 1.03
    (warning,) = (warning for warning in result["warnings"] if "bedding" in warning)
    assert "5° off the bedding" in warning


def test_tension_cancels_a_pieces_strength_and_no_more():
    """Under level ground with ru = 1, the vertical σ′ is the load, which may lift."""
    layers = [soil("sand", 20, 6, 45, ru=1)]
    load = {"name": "lift", "between": [0, 20], "pressure": {"mean": 1, "sd": 10}}
    vee = {"name": "vee", "points": [[2, 0], [10, -0.1], [18, 0]]}
    level = slope(ground=[[0, 0], [20, 0]], layers=layers, loads=[load])
    state = study_of(elastic(level, surfaces=[vee], mesh_size=4.0)).limit_states["vee"]
    pressures = np.array([[4.0], [-4.0], [-9.0]])
    assert state.respond(pressures).resistance == approx([160, 32, 0], abs=0.1)


@pytest.mark.parametrize(
    ("bedding", "said"),
    [
        ({"cohesion": {"mean": 150, "cov": 0.6, "dist": "lognormal"}}, "has a β by FOSM of 1."),
        ({"cohesion": 150, "dip": {"mean": 40, "sd": 6}}, "mean dip"),
    ],
)
def test_scatter_in_the_bedding_that_the_surfaces_miss_withholds_the_verdict(bedding, said):
    model = bedded(CIRCLE, **bedding) | {"layers": [ROCK | {"cohesion": {"mean": 40, "sd": 4}}]}
    result = result_of(model | {"mesh_size": 3.0}, methods=["form"], target_beta=3)
    assert result["summary"]["beta"] > 3 and result["summary"]["meets_target"] is None
    assert any(said in warning for warning in result["warnings"])


def test_a_search_that_ends_near_a_side_says_so():
    clay = slope(ground=[[12, 0], [20, 0], [40, 10], [70, 10]], layers=[soil("clay", 19, 45, 0)])
    model = elastic(clay, surfaces=[{"name": "any", "search": "circle"}], mesh_size=3.0)
    assert any("extend the ground line" in text for text in result_of(model)["warnings"])
