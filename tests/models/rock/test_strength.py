"""Barton and Bandis' strength."""

import numpy as np
import pytest
from pytest import approx
from support.rock import oriented, run

from ot_slope import StudyError

ROUGH = {"jrc": 10, "jcs": 100_000, "residual_friction": 25}


def sliding(model):
    return run(model, "fosm")["limit_states"]["sliding"]


def block(stress, **strength):
    return {"type": "block", "weight": 2 * stress * 4, "dip": 60, "length": 4, **strength}


@pytest.mark.parametrize(("stress", "angle"), [(1000, 45), (100, 55), (0.1, 70), (2e5, 25)])
def test_the_angle_by_hand_with_its_cap_and_its_floor(stress, angle):
    found = sliding(block(stress, **ROUGH))["resistance"]
    assert found == approx(4 * stress * np.tan(np.radians(angle)))


def test_the_stress_is_the_effective_one():
    assert sliding(block(1000, uplift=3600, **ROUGH))["resistance"] == approx(
        400 * np.tan(np.radians(55))
    )
    assert sliding(block(1000, uplift=5000, **ROUGH))["margin"] < 0


def test_each_joint_of_a_wedge_has_its_own_area():
    # A symmetric wedge in a vertical face: its line plunges at 45°, and its joints are at 90°.
    dip, turn, height = 60, np.degrees(np.arctan(2**0.5)), 10
    joints = [oriented(dip, 180 + s * turn, name=n, **ROUGH) for n, s in (("a", 1), ("b", -1))]
    model = {"type": "wedge", "height": height, "unit_weight": 25, "face": oriented(90, 180)}
    half_width = height / 2**0.5
    normal, area = 25 * half_width * height**2 / 3 / 2, half_width * height / 2 / np.cos(np.pi / 3)
    angle = 25 + 10 * np.log10(100_000 * area / normal)
    assert sliding(model | {"joints": joints})["resistance"] == approx(
        2 * normal * np.tan(np.radians(angle))
    )


@pytest.mark.parametrize(
    ("strength", "said"),
    [
        (ROUGH | {"cohesion": 0}, "but not both"),
        ({"jrc": 10, "jcs": 5e4}, "residual_friction is missing"),
        ({"friction": 30}, "cohesion is missing"),
        ({}, "friction is missing"),
    ],
)
def test_refusals(strength, said):
    with pytest.raises(StudyError, match=said):
        sliding(block(100, **strength))


def test_only_a_wall_strength_that_looks_like_megapascals_draws_a_warning():
    assert "given in" not in str(run(block(100, **ROUGH))["warnings"])
    assert "given in MPa" in str(run(block(100, **ROUGH | {"jcs": 100}))["warnings"])
