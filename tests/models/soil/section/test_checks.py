"""Each mistake in the geometry is refused with its place, and doubtful input draws a warning."""

import pytest
from support.sections import CIRCLE, POLYLINE, moved, result_of, slope, soil

from ot_slope.errors import StudyError


def surface(**keys):
    return {"surfaces": [{"name": "slip", **keys}]}


def anchor(head, end):
    return {"anchors": [{"name": "tie", "head": head, "end": end, "force": 50}]}


def second_layer(**keys):
    return {"layers": [soil(), soil("clay", **keys)]}


MISTAKES = [
    ({"ground": [[0, 0], [20, 0], [18, 5], [70, 10]]}, r"model.ground.*point 3, \(18, 5\)"),
    ({"ground": [[0, 0], [9, 0], [9, 8], [9, 5], [70, 5]]}, r"doubles back at \(9, 8\)"),
    ({"ground": [[0, 0], [0, 10]]}, "model.ground.*same x"),
    ({"base": 1}, r"model.base.*\(0, 0\)"),
    (
        second_layer(polygon=[[0, 0], [4, -4], [4, 0], [0, -4]]),
        r"clay.*crosses itself at \(2, -2\)",
    ),
    (second_layer(polygon=[[0, 0], [4, -4], [0, 0]]), "clay.*three different corners"),
    (second_layer(polygon=[]), "clay.*three different corners"),
    (second_layer(), "clay.*either top or polygon"),
    ({"layers": [soil(top=[[0, 0], [9, 0]])]}, "soil.*takes no outline"),
    ({"water": {"table": [[0, 0], [30, 1], [25, 2], [70, 3]]}}, r"water.table.*\(25, 2\)"),
    ({"loads": [{"name": "road", "between": [80, 90], "pressure": 5}]}, "road.*covers no ground"),
    (anchor([30, 5], [30, 5]), "tie.*same point"),
    (anchor([30, 9], [50, 0]), r"tie\].head: \(30, 9\)"),
    (anchor([30, 5], [50, 12]), r"tie\].end: \(50, 12\)"),
    (surface(search="circle", entry=[80, 90]), r"slip\].entry.*0 to 70"),
    (surface(search="circle", min_depth=40), "slip.*found no surface"),
    (surface(search="polyline", min_depth=40, method="janbu"), "slip.*found no surface"),
    (surface(search="circle", entry=[0, 10], exit=[50, 60]), "slip.*found no surface"),
    (surface(search="circle", minimise="beta"), "slip.*random variable"),
    ({"ground": [[0, 0], [70, 0]]}, "critical.*found no surface"),
    (surface(centre=[30, 40]), "slip.*centre and radius"),
    (surface(**CIRCLE, min_depth=2), "slip.*min_depth belongs to a search"),
    (surface(**POLYLINE, method="bishop"), "slip.*needs a circle"),
]
# These are worked out in the mirrored section when the slope faces right.
MISPLACED = [
    ({"centre": [30, 40], "radius": 5}, r"misses the ground.*\(±30, 35\)"),
    ({"centre": [200, 0], "radius": 5}, r"misses the ground.*\(±200, -5\)"),
    ({"centre": [30, 15], "radius": 27}, r"cuts the base.*\(±30, -12\)"),
    ({"centre": [35, 4], "radius": 10}, r"\(±45, 4\).*turns back"),
    ({"centre": [30, 60], "radius": 66}, r"\(±70, 7.5.*side of the section"),
    ({"points": [[10, 5], [50, 15]]}, "misses the ground"),
    ({"points": [[80, -5], [90, 5]]}, "misses the ground"),
    ({"points": [[10, 0], [30, -11], [55, 10]]}, r"cuts the base.*\(±30, -11\)"),
    ({"points": [[20, 0], [45, 4]]}, r"\(±45, 4\).*6 m under.*both ends"),
    ({"points": [[20, 0], [45, 4], [45, 10]]}, "vertical at x = ±45.*crack"),
    ({"points": [[5, 0], [8, -1], [11, 1], [30, 1], [50, 10]]}, r"comes out.*\(±(9.5, 0|22, 1)\)"),
]


@pytest.mark.parametrize(("inputs", "message"), MISTAKES)
def test_a_mistake_is_named_and_placed(inputs, message):
    with pytest.raises(StudyError, match=message):
        result_of(slope(**inputs))


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize(("keys", "message"), MISPLACED)
def test_a_misplaced_surface_is_shown_in_the_users_coordinates(keys, message, facing):
    with pytest.raises(StudyError, match="slip.*" + message.replace("±", "-" * (facing < 0))):
        result_of(moved(slope(**surface(**keys)), (facing, 1)))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (second_layer(top=[[10, -2], [30, -2]]), "top of clay is shorter"),
        (second_layer(top=[[0, -20], [70, -20]]), "clay lies outside"),
        ({"layers": [soil(saturated_unit_weight=21)]}, "no effect without a water table"),
        ({"layers": [soil(ru=0.2)], "water": {"table": [[0, -1], [70, 0]]}}, "ru overrides"),
        ({"water": {"table": [[0, 3], [70, 3]]}}, "far off under ponded water"),
        (anchor([30, 5], [33, 3]), "tie crosses no slip surface"),
    ],
)
def test_doubtful_input_draws_one_warning(inputs, message):
    (warning,) = result_of(slope(**inputs, **surface(**CIRCLE)))["warnings"]
    assert message in warning
