"""The wedge's sketch and stereonet."""

import numpy as np
import pytest
from support.drawings import drawn, from_template, legend, marked, texts

from ot_slope.errors import StudyError


def joints(*orientations):
    return [
        {"name": name, "dip": dip, "dip_direction": direction, "friction": 30}
        for name, (dip, direction) in zip("ab", orientations, strict=True)
    ]


def wedge(*orientations, **keys):
    return from_template("wedge", joints=joints(*orientations), anchor=None, water=0, **keys)


def test_a_symmetric_wedge_slides_south_where_its_circles_cross():
    plunge = np.arctan(np.tan(np.radians(60)) * np.cos(np.radians(45)))
    (star,) = marked(drawn(wedge((60, 135), (60, 225)), "stereonet"), "*")
    assert star[0] == pytest.approx([0, -np.tan(np.pi / 4 - plunge / 2)])


def test_seen_from_the_south_the_joint_that_dips_east_is_on_the_left():
    ax = drawn(wedge((60, 135), (60, 225)), "wedge")
    assert texts(ax) == ["a", "b"] and ax.texts[0].xy[0] < ax.texts[1].xy[0]
    assert "joint that opens" not in legend(ax)


def test_a_joint_that_opens_is_shown():
    # Hocking's test: a dips between the face's direction, 180, and the intersection's, 193.
    assert "joint that opens" in legend(drawn(wedge((35, 187), (80, 110)), "wedge"))


def test_joints_that_make_no_wedge_have_only_a_stereonet():
    result = wedge((60, 135), (60, 135))
    assert not marked(drawn(result, "stereonet"), "*")
    with pytest.raises(StudyError, match="stereonet"):
        drawn(result, "wedge")
