"""The section is to scale: its areas are the forces."""

import numpy as np
import pytest
from support.drawings import drawn, from_template, legend


def area(patch):
    x, y = patch.get_xy().T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.mark.parametrize(
    "keys",
    [{}, {"crack": {"depth": 22, "water": 1}}, {"crack": None, "water": 0.8, "face_dip": 90}],
    ids=["crack behind the crest", "crack in the face", "no crack"],
)
def test_the_areas_give_the_weight_and_the_water_forces(keys):
    result = from_template("plane", **keys)
    details = result.to_dict()["limit_states"]["sliding"]["details"]
    _, block, uplift, *thrust = drawn(result, "section").patches
    assert 26 * area(block) == pytest.approx(details["weight"])
    assert 9.81 * area(uplift) == pytest.approx(details["uplift"])
    assert 9.81 * sum(map(area, thrust)) == pytest.approx(details["crack_force"])


def test_a_plane_steeper_than_the_face_has_no_block():
    ax = drawn(from_template("plane", dip=70), "section")
    assert legend(ax) == ["face: 60°, 30 m high", "sliding plane: 70°"]
