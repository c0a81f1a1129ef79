"""The kinematic check, a scanline's weights, and a wedge on a survey's sets."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.path import Path
from pytest import approx
from support.rock import oriented, run
from support.surveys import as_text, fisher_poles, pole

from ot_slope import StudyError
from ot_slope.models.rock.joints.projection import projected
from ot_slope.models.rock.survey import kinematics
from ot_slope.models.rock.survey.kinematics import Zones

SETS = [(170, 40, 12, 40), (350, 75, 12, 30)]


@pytest.fixture
def survey(tmp_path):
    def written(poles, sets=2, **more):
        (tmp_path / "joints.csv").write_text(as_text(poles))
        return {"file": str(tmp_path / "joints.csv"), "sets": sets, "scanline_length": 10, **more}

    return written


def checked(survey, **more):
    model = {"type": "key_block", "friction": 30, "face": oriented(70, 180), "kinematics_check": {}}
    return run(model | {"survey": survey} | more)


def angles(up):
    """The dip of a plane with this upward pole, and its dip direction's angle from south."""
    return np.arccos(abs(up[2])), abs(np.arctan2(up[0], -up[1]))


def test_counts_and_weighted_shares_against_the_rules_in_angles(survey):
    poles = fisher_poles(SETS, 3)[0]
    found = checked(survey(poles, scanline={"trend": 20, "plunge": 0}))["details"]["kinematics"]
    weights = 1 / np.maximum(abs(poles @ pole(20, 90)), np.sin(np.radians(15)))
    face, phi, limit = np.radians([70, 30, 20])
    dip, turn = np.transpose([angles(each) for each in poles])
    lines = np.array([np.cross(a, b) for a, b in combinations(poles, 2)])
    lines *= -np.sign(lines[:, 2:]) / np.linalg.norm(lines, axis=1, keepdims=True)
    plunge, aside = np.arcsin(-lines[:, 2]), np.arctan2(lines[:, 0], -lines[:, 1])
    inside = {
        "planar": (turn <= limit) & (dip >= phi) & (np.tan(dip) <= np.tan(face) * np.cos(turn)),
        "toppling": (np.pi - turn <= limit)
        & (1 / np.tan(dip) <= -np.tan(face - phi) * np.cos(turn)),
        "wedge": (plunge >= phi) & (np.tan(plunge) <= np.tan(face) * np.cos(aside)),
    }
    for mode, mask in inside.items():
        own = [a * b for a, b in combinations(weights, 2)] if mode == "wedge" else weights
        assert (found[mode]["count"], found[mode]["of"]) == (mask.sum(), len(mask)) and mask.any()
        assert found[mode]["share"] == approx(np.average(mask, weights=own), rel=1e-3)
    assert list(found["wedge"]["sets"]) == ["1+1", "1+2", "2+2"]
    assert found["toppling"]["sets"]["2"]["count"] == inside["toppling"].sum()


def test_a_limit_is_inside_and_a_vertical_joint_dips_either_way():
    zones = Zones(70, 180, 30, 20)
    poles = pole([200, 201, 180, 180, 180, 180], [30, 40, 29, 70, 71, 90])
    assert zones.planar(poles).tolist() == [True, False, False, True, False, False]
    poles = pole([0, 0, 20, 21, 180, 180], [50, 49, 80, 80, 90, 89])
    assert zones.toppling(poles).tolist() == [True, False, True, False, True, False]


@pytest.mark.parametrize(
    "zones", [Zones(70, 180, 30, 20), Zones(90, 35, 40, 60), Zones(40, 0, 35, 45)]
)
def test_the_drawn_zones_hold_what_is_counted(zones):
    first, second = (fisher_poles([(0, 0, 0.1, 4000)], seed)[0] for seed in (1, 2))
    lines = np.cross(first[:60, None], second[:60]).reshape(-1, 3)
    counted = {
        "planar": (first, zones.planar(first)),
        "toppling": (first, zones.toppling(first)),
        "wedge": (
            lines / np.linalg.norm(lines, axis=1)[:, None],
            zones.wedge(first[:60], second[:60])[0].ravel(),
        ),
    }
    for mode, (axes, inside) in counted.items():
        outline = Path(projected(zones.outlines()[mode], "equal-area"))
        assert (
            (outline.contains_points(projected(axes, "equal-area")) != inside).sum()
            <= 2
            < inside.sum()
        )


def test_a_large_survey_is_sampled_and_says_so(survey):
    result = checked(survey(fisher_poles([(170, 40, 30, 3000), (350, 75, 30, 2100)], 0)[0]))
    found, most = result["details"]["kinematics"], kinematics.MAX_PAIRED
    assert (
        found["wedge"]["of"] == approx(most * (most - 1) / 2, abs=20)
        and found["planar"]["of"] == 5100
    )
    assert "5,000 of the 5,100 readings" in str(result["warnings"])


def test_the_weights_recover_a_set_that_a_scanline_has_thinned(survey):
    poles = fisher_poles([(90, 60, 25, 8000)], 1)[0]
    met = poles[np.random.default_rng(2).random(8000) < abs(poles @ pole(40, 90))]
    plain, weighted = (
        checked(survey(met, 1, **more), kinematics_check=None)["details"]["sets"]["1"]
        for more in ({}, {"scanline": {"trend": 40, "plunge": 0, "min_angle": 3}})
    )
    assert plain["dip_direction"] < 87.5 and plain["count"] == weighted["count"] == len(met)
    assert weighted["dip_direction"] == approx(90, abs=1) and weighted["fisher_k"] == approx(
        25, rel=0.06
    )
    assert weighted["frequency"] == approx(800, rel=0.04)


def wedge(*joints, **more):
    named = [
        {"name": name, "friction": 30} | joint for name, joint in zip("ab", joints, strict=True)
    ]
    return {
        "type": "wedge",
        "height": 10,
        "unit_weight": 26,
        "face": oriented(75, 180),
        "joints": named,
    } | more


def test_a_wedge_on_sets_is_the_wedge_with_their_figures_typed_in(survey):
    table = survey(fisher_poles([(130, 55, 60, 40), (235, 60, 60, 30)], 0)[0])
    del table["scanline_length"]
    found = run(wedge({"set": 1}, {"set": "2", "fisher_k": 500}, survey=table), "mc", samples=2000)
    a, b = (
        {k: own[k] for k in ("dip", "dip_direction", "fisher_k")}
        for own in found["details"]["sets"].values()
    )
    typed = run(wedge(a, b | {"fisher_k": 500}), "mc", samples=2000)
    assert 0 < found["summary"]["pf"] == typed["summary"]["pf"] < 1


def test_refusals(survey):
    table = survey(fisher_poles(SETS, 0)[0])
    for said, attempt in {
        "no set '3'; the survey's are 1, 2": lambda: run(
            wedge({"set": "1"}, {"set": "3"}, survey=table)
        ),
        "give a .model.survey": lambda: run(wedge({"set": "1"}, {"set": "2"})),
        "but not both": lambda: run(wedge({"set": "1", "dip": 4}, {"set": "2"}, survey=table)),
        "overhanging": lambda: checked(table, face=oriented(70, 180, overhanging=True)),
        "both height and unit_weight": lambda: checked(table, height=3),
    }.items():
        with pytest.raises(StudyError, match=said):
            attempt()
