"""What a search says about its bounds and about the surfaces that it could not solve."""

import pytest
from pytest import approx
from support.sections import factor_of, moved, result_of, slope, soil

CLAY = [soil(cohesion=40, friction=0)]
SAND = [soil(cohesion=0, friction=33)]
CLIFF = {"ground": [[0, 0], [20, 0], [21, 10], [70, 10]], "layers": [soil(cohesion=25)]}


def warnings_of(inputs, facing=1, **limits):
    model = slope(**inputs, surfaces=[{"name": "slip", "search": "circle", **limits}])
    return result_of(moved(model, (facing, 1)))["warnings"]


@pytest.mark.parametrize("facing", [1, -1])
@pytest.mark.parametrize(
    ("inputs", "limits", "message"),
    [
        ({}, {"entry": [50, 60]}, "bound of its entry range, at x = ±50"),
        ({}, {"exit": [2, 10]}, "bound of its exit range, at x = ±10"),
        ({}, {"min_depth": 9}, "bound min_depth"),
        ({"layers": CLAY, "base": -60}, {}, "edge of the section"),
        ({"layers": SAND}, {}, "sliver"),
        (CLIFF | {"method": "spencer"}, {}, "did not converge"),
    ],
)
def test_a_search_says_when_a_worse_surface_may_exist(inputs, limits, message, facing):
    message = message.replace("±", "-" * (facing < 0))
    assert any(message in warning for warning in warnings_of(inputs, facing, **limits))


@pytest.mark.parametrize("method", ["bishop", "spencer", "morgenstern-price"])
@pytest.mark.parametrize("inputs", [{}, {"seismic": 0.3}, {"layers": [soil(ru=0.4)]}])
def test_an_ordinary_search_is_silent(inputs, method):
    assert warnings_of(inputs | {"method": method}, entry=[30, 65], min_depth=1) == []


def test_sand_fails_as_an_infinite_slope():
    assert factor_of(slope(layers=SAND, method="bishop")) == approx(0.649408 / 0.5, rel=1e-3)


def test_the_soil_under_an_anchors_head_is_no_slide():
    anchor = {"name": "tie", "head": [31, 5.5], "end": [45, -5], "force": 200}
    held = slope(method="bishop", anchors=[anchor])
    assert factor_of(held, search="circle", exit=[28, 31]) > factor_of(slope(method="bishop"))
