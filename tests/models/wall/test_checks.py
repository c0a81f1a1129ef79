"""Embedment, base heave and piping, by hand."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from support.walls import built, dug, layer, strut, wall

from ot_slope import Study, StudyError

KA, KP = np.tan(np.radians([27.5, 62.5])) ** 2


def sides(check, *stages_and_length, **inputs):
    found = built(wall(*stages_and_length, checks=[check], **inputs)).limit_states[check].kernel({})
    return found.resistance[0], found.load[0]


def moment(pressure, pivot, top, foot):
    return quad(lambda z: pressure(z) * abs(z - pivot), top, foot)[0]


def test_embedment_about_the_lowest_strut_that_acts():
    found = sides("embedment", (2, 5, 8), 12, struts=[strut("a", 1), strut("b", 4)])
    expected = (
        moment(lambda z: KP * 19 * (z - 8), 4, 8, 12),
        moment(lambda z: KA * (10 + 19 * z), 4, 4, 12),
    )
    assert found == approx(expected)


def test_a_cantilever_turns_about_its_toe_or_with_both_sides_above_it():
    def at(t):
        behind, in_front = (lambda z: 10 + 19 * z), (lambda z: 19 * (z - 4))
        resistance = KP * (moment(in_front, t, 4, t) + moment(behind, t, t, 9))
        return resistance, KA * (moment(behind, t, 0, t) + moment(in_front, t, t, 9))

    assert sides("embedment", (4,), 9) == approx(at(9))
    least = minimize_scalar(lambda t: np.divide(*at(t)), bounds=(4, 9)).fun
    assert np.divide(*sides("embedment", (4,), 9, springs="both-sides")) == approx(least, rel=3e-3)
    assert least < 0.97 * np.divide(*at(9))


def test_an_earlier_stage_can_govern():
    assert sides("embedment", (4, 4.5), 9, struts=[strut("a", 1)]) == approx(
        sides("embedment", (4,), 9)
    )


def test_heave_in_clay_whose_strength_grows_with_depth():
    clay = layer(cohesion=40, cohesion_gradient=2, friction=0)
    found = sides("heave", (2, 7), 15, layers=[clay], struts=[strut("a", 1)])
    end = np.arccos(6 / 14)
    strength = (40 + 2 * 1) * (np.pi / 2 + end) + 2 * 14 * (1 + np.sin(end))
    assert found == approx((14**2 * strength, (10 + 19 * 7) * 14**2 / 2))


def test_heave_turns_about_the_lowest_strut():
    clay, struts = layer(cohesion=60, friction=0), [strut("a", 1), strut("b", 4)]
    found = sides("heave", (2, 5, 9), 15, layers=[clay], struts=struts)
    assert found == approx(
        (11**2 * 60 * (np.pi / 2 + np.arccos(5 / 11)), (10 + 19 * 9) * 11**2 / 2)
    )


def test_heave_in_sand_takes_each_sides_own_effective_stress():
    water = {"depth": 1, "unit_weight": 10}
    resistance, _ = sides("heave", (3,), 13, water=water)
    behind = quad(lambda t: (10 + 19 + 9 * (2 + 10 * np.cos(t))) * np.cos(t) ** 2, 0, np.pi / 2)[0]
    assert resistance == approx(100 * np.tan(np.radians(35)) * (behind + 9 * 10 * 2 / 3))


def test_piping_is_terzaghis():
    water = {"depth": 1, "unit_weight": 10}
    assert np.divide(*sides("piping", (3,), 13, water=water)) == approx(2 * 9 * 10 / (10 * 2))
    assert sides("piping", (3,), 13, water=water | {"depth": 5}) == approx((190 - 80, 0))


def test_a_wall_with_no_equilibrium_fails_in_embedment_whatever_its_moments():
    # Held low down, the wall tips over its strut: the moments below the strut do not show that.
    soil, props = layer(friction={"mean": 35, "sd": 2}), [strut("a", 1.9)]
    model = wall((2, 3), 4.6, layers=[soil], struts=props, checks=["embedment"])
    values = {"sand.friction": np.linspace(15, 40, 100)}
    found = built(model).limit_states["embedment"].kernel(values)
    falls = np.min([stage.reserve for stage in dug(model, values)], axis=0) <= 0
    assert (found.resistance > found.load)[falls].any() and (found.margin[falls] <= 0).all()


def run(*checks, springs="excavated-side", methods=("mc",)):
    soil = layer(friction={"mean": 33, "sd": 4})
    model = wall(
        (2, 7), 9.6, {"max_deflection": 1.0}, layers=[soil], struts=[strut("a", 1, area=0.05)]
    )
    model |= {"checks": list(checks), "springs": springs}
    model["wall"] |= {"section_modulus": 0.01}
    analysis = {"methods": list(methods), "samples": 3000}
    return Study.from_dict({"model": model, "analysis": analysis}).run().to_dict()


def failures(result):
    return {name: own["methods"]["mc"]["failures"] for name, own in result["limit_states"].items()}


@pytest.mark.parametrize("springs", ["excavated-side", "both-sides"])
def test_a_toe_failure_is_named_for_its_cause(springs):
    unchecked, checked = run(springs=springs), run("embedment", springs=springs)
    count = failures(unchecked)["a.buckling"]
    (warning,) = (text for text in unchecked["warnings"] if "toe failure" in text)
    assert warning.startswith(f"{count:,} of 3,000") and "base heave" in warning and count > 20
    assert f"{count:,} of its" in unchecked["summary"]["basis"]
    assert "Not checked: embedment, base heave, overall" in unchecked["summary"]["basis"]
    assert failures(checked)["a.buckling"] == failures(checked)["bending"] == 0
    assert failures(checked)["embedment"] >= count
    assert checked["summary"]["limit_state"] == "embedment" and "toe failure" not in str(
        checked["warnings"]
    )


def test_form_alone_also_says_that_its_design_point_is_a_toe_failure():
    (warning,) = (w for w in run("heave", methods=["form"])["warnings"] if "toe failure" in w)
    assert "design point" in warning and "base heave" not in warning


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (wall(checks=["piping"]), "needs a .model.water"),
        (wall(checks=["uplift"]), "checks"),
        (wall(layers=[layer(wall_friction=36)]), "sand..wall_friction: 36° is more"),
        (wall(pile={"moment_capacity": 300}), "not both"),
        (wall() | {"wall": {"length": 9, "bending_stiffness": 6e4}}, "or give moment_capacity"),
        (wall((4,), 7.0, springs="both-sides", checks=["embedment"]), "no equilibrium"),
    ],
)
def test_refusals(model, said):
    with pytest.raises(StudyError, match=said):
        built(model)
