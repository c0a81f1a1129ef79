import numpy as np
import pytest
from pytest import approx
from support.rock import run

from ot_slope.errors import StudyError

GEOSTRU = {"type": "plane", "height": 30, "face_dip": 60, "dip": 30, "unit_weight": 26}
GEOSTRU |= {"cohesion": 50, "friction": 30}


def sliding(model, *methods, **inputs):
    return run(model | inputs, *methods)["limit_states"]["sliding"]


def tan(degrees):
    return np.tan(np.radians(degrees))


@pytest.mark.parametrize(("face_dip", "depth"), [(60, 0), (60, 8), (60, 25), (90, 8), (90, 25)])
def test_hoek_and_brays_formulas_for_a_crack_behind_the_crest_or_in_the_face(face_dip, depth):
    found = sliding(GEOSTRU, face_dip=face_dip, crack={"depth": depth, "water": 0.5})
    ratio, sin, cos = depth / 30, 0.5, np.sqrt(0.75)
    if ratio < 1 - tan(30) / tan(face_dip):
        shape, own_depth = (1 - ratio**2) / tan(30) - 1 / tan(face_dip), depth
    else:
        shape = (1 - ratio) ** 2 / tan(30) * (tan(face_dip) / tan(30) - 1)
        own_depth = (30 - depth) * (tan(face_dip) / tan(30) - 1)
    weight, length, head = 26 * 30**2 / 2 * shape, (30 - depth) / sin, own_depth / 2
    uplift, thrust = 9.81 * head * length / 2, 9.81 * head**2 / 2
    expected = {"weight": weight, "length": length, "uplift": uplift, "crack_force": thrust}
    assert found["details"] == approx(expected, abs=1e-6)
    resistance = 50 * length + (weight * cos - uplift - thrust * sin) * tan(30)
    assert found["factor_of_safety"] == approx(resistance / (weight * sin + thrust * cos))


@pytest.mark.parametrize(
    ("upper_dip", "face_dip", "given"),
    [
        (10, 60, "depth"),
        (-15, 60, "depth"),
        (10, 90, "distance"),
        (30, 60, "distance"),
        (40, 60, "distance"),
    ],
)
def test_wyllie_and_mahs_formulas_under_a_sloping_top(upper_dip, face_dip, given):
    crest, behind = 30 / tan(face_dip), 9.0
    depth = 30 + behind * tan(upper_dip) - (behind + crest) * tan(30)
    area = (1 - tan(30) / tan(face_dip)) * (behind * 30 + 30 * crest / 2)
    area += behind**2 * (tan(upper_dip) - tan(30)) / 2
    crack = {given: {"depth": float(depth), "distance": behind}[given], "water": 1}
    details = sliding(GEOSTRU, upper_dip=upper_dip, face_dip=face_dip, crack=crack)["details"]
    assert details["weight"] == approx(26 * area)
    assert details["crack_force"] == approx(9.81 * depth**2 / 2)


def test_a_negative_distance_puts_the_crack_in_the_face():
    distance = float(5 / tan(30) - 30 / tan(60))
    by_distance = sliding(GEOSTRU, crack={"distance": distance, "water": 1})
    assert by_distance["details"] == approx(
        sliding(GEOSTRU, crack={"depth": 25, "water": 1})["details"]
    )


def test_a_crack_beyond_the_plane_is_reported_and_has_no_effect():
    result = run(GEOSTRU | {"crack": {"distance": 100, "water": 1}})
    assert result["limit_states"]["sliding"]["factor_of_safety"] == approx(1.4441, abs=5e-4)
    assert "beyond the end" in str(result["warnings"])


@pytest.mark.parametrize("dip", [60, 75])
def test_a_plane_that_does_not_come_out_of_the_face_cuts_off_no_block(dip):
    result = run(GEOSTRU | {"dip": dip})
    assert result["limit_states"]["sliding"]["factor_of_safety"] is None
    assert "cuts off no block" in str(result["warnings"])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"upper_dip": 30}, "has no end"),
        ({"crack": {"depth": 30}}, "in front of the toe"),
        ({"crack": {"depth": 3, "distance": 3}}, "either depth or distance"),
        ({"crack": {"depth": 3}, "water": 0.5}, "water goes under"),
    ],
)
def test_impossible_slopes_are_refused(inputs, message):
    with pytest.raises(StudyError, match=message):
        run(GEOSTRU | inputs)


def test_a_crack_at_the_crest_of_a_vertical_face_leaves_no_block():
    found = sliding(GEOSTRU, face_dip=90, crack={"distance": 0, "water": 1})
    assert (found["factor_of_safety"], found["details"]["weight"]) == (None, None)
