import numpy as np
import pytest
from pytest import approx
from support.sections import factor_of, moved, slope, soil, state_of


def with_seam(top):
    outline = np.vstack([top, np.subtract(top[::-1], [0, 0.2])]).tolist()
    layers = [soil(cohesion=25, friction=30), soil("seam", cohesion=2, friction=9, polygon=outline)]
    return slope(layers=layers, method="janbu", slices=12)


@pytest.mark.parametrize(
    ("top", "facing", "along"),
    [
        ([[0, -4], [70, 10]], 1, [[19.5, 0], [21, 0.1], [46, 5.1], [49, 10]]),
        ([[0, -1], [32, -1], [70, 9]], -1, [[18, 0], [20, -1.1], [32, -1.1], [40, 1], [46, 10]]),
    ],
    ids=["inclined", "bent"],
)
def test_a_thin_seam_is_found(top, facing, along):
    """The search must do at least as well as a surface drawn along the seam."""
    model = moved(with_seam(top), (facing, 1))
    drawn = factor_of(model, **moved({"points": along}, (facing, 1)))
    assert factor_of(model, search="polyline") < min(drawn, factor_of(model))


def test_a_vertical_cut_in_clay_fails_on_culmanns_plane():
    ground = [[0, 0], [20, 0], [20, 10], [50, 10]]
    model = slope(ground=ground, layers=[soil(cohesion=50, friction=0)], method="janbu", slices=12)
    assert factor_of(model, search="polyline") == approx(4 * 50 / (19 * 10), rel=1e-4)


def test_a_circle_that_is_just_deep_enough_still_starts_the_search():
    ground = [[-35, 0], [0, 0], [14, 7.5], [22, 7.5], [35.5, 15.5], [60, 15.5]]
    model = slope(ground=ground, layers=[soil(cohesion=0, friction=30)], method="janbu", slices=12)
    limits = {"entry": [37.5, 45], "min_depth": 1.9}
    circle = factor_of(model, search="circle", **limits)
    assert factor_of(model, search="polyline", **limits) < 1.002 * circle


def test_the_limits_of_a_search_hold():
    limits = {"exit": [10, 15], "entry": [50, 55], "min_depth": 11}
    state = state_of(slope(method="janbu", slices=12), search="polyline", **limits)
    x, y = np.transpose(state["details"]["points"])
    assert 10 <= x[0] <= 15
    assert 50 <= x[-1] <= 55
    at = np.append(x, 40)
    assert (np.interp(at, [20, 40], [0, 10]) - np.interp(at, x, y)).max() > 11 - 1e-6
    assert (np.diff(np.diff(y) / np.diff(x)) > -1e-9).all()
