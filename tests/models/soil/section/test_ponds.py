"""Water above the ground is a warning only where the user may not mean it."""

import pytest
from support.sections import CIRCLE, slope, soil

from ot_slope import Study

DYKE = [[0, 0], [20, 0], [40, 10], [46, 10], [66, 0], [90, 0]]
ON_GROUND = [[0, 0], [20, 0], [40, 5], [90, 5]]
RIVER = [[0, 6], [32, 6], [66, -1], [90, -1]]
FLOOD = {"mean": 0, "sd": 0.5}


def warnings_of(cases=None, **inputs):
    model = slope(method="bishop", surfaces=[{"name": "slip", **CIRCLE}], **inputs)
    return Study.from_dict({"model": model, "cases": cases or {}}).warnings


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"water": {"table": ON_GROUND, "offset": 1.5}}, "lifts the water table to 1.5 m above"),
        ({"water": {"table": ON_GROUND, "offset": FLOOD}}, "in 2 % of samples, over 1 m above"),
        (
            {"water": {"table": [[0, 1], [70, 8]]}},
            "slopes above the ground, by up to 3 m at x = 20",
        ),
        (
            {"water": {"table": RIVER, "offset": FLOOD}, "ground": DYKE},
            "on both sides of the crest",
        ),
    ],
)
def test_a_doubtful_pond_is_a_warning(inputs, said):
    (warning,) = warnings_of(**inputs)
    assert said in warning


@pytest.mark.parametrize(
    "inputs",
    [
        {"water": {"table": ON_GROUND}},
        {"water": {"table": [[0, -3], [70, 2]], "offset": FLOOD}},
        {"water": {"table": [[0, 4], [28, 4], [70, 8]], "offset": FLOOD}},
        {"water": {"table": RIVER}, "ground": DYKE},
    ],
)
def test_a_level_pond_as_drawn_or_none_is_not(inputs):
    assert not warnings_of(**inputs)


def test_a_case_that_digs_below_the_water_table_is_warned():
    cases = {"dug": {"model.ground": [[0, -3], [14, -3], [40, 10], [70, 10]]}}
    (warning,) = warnings_of(cases, water={"table": [[0, -1], [70, -1]]})
    assert warning.startswith("case dug: the changed ground lies 2 m under the water table")


def test_a_design_that_raises_the_water_in_vain_says_why():
    model = slope(method="bishop", ground=DYKE, surfaces=[{"name": "slip", **CIRCLE}])
    model |= {"water": {"table": RIVER}, "layers": [soil(cohesion={"mean": 20, "sd": 2})]}
    design = {"vary": "water.offset", "bounds": [0, 2], "target_beta": 0}
    result = Study.from_dict({"model": model, "design": design, "analysis": {"methods": []}}).run()
    assert "found no" in result.warnings[0] and "on both sides of the crest" in result.warnings[1]
