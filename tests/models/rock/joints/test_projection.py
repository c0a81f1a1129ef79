"""The stereonet's projections against their closed forms."""

import numpy as np
import pytest

from ot_slope.models.rock.joints.projection import (
    density,
    great_circle,
    projected,
    small_circle,
    unprojected,
)
from ot_slope.models.rock.joints.vectors import line, normal

# Of a line 60° from the vertical.
RADII = {"equal-angle": np.tan(np.pi / 6), "equal-area": np.sqrt(2) * np.sin(np.pi / 6)}
pytestmark = pytest.mark.parametrize("projection", RADII)


def test_a_line_plots_towards_its_trend_and_a_pole_away_from_its_dip(projection):
    radius = RADII[projection]
    assert projected(line(30, 90).as_array(), projection) == pytest.approx([radius, 0])
    assert projected(normal(60, 0).as_array(), projection) == pytest.approx([0, -radius])


@pytest.mark.parametrize("dip", [0, 35, 90])
def test_circles_keep_their_angle_to_the_pole_and_never_jump_across_the_net(projection, dip):
    pole = normal(dip, 250).as_array()
    for curve, angle in (
        (great_circle(pole, projection), 90),
        (small_circle(pole, 20, projection), 20),
    ):
        cosines = np.abs(unprojected(curve[np.isfinite(curve[:, 0])], projection) @ pole)
        assert cosines == pytest.approx(np.cos(np.radians(angle)))
        assert np.nanmax(np.hypot(*np.diff(curve, axis=0).T)) < 0.1


def test_an_even_spread_has_a_density_of_one_up_to_the_rim(projection):
    poles = np.random.default_rng(0).standard_normal((100_000, 3))
    poles /= np.linalg.norm(poles, axis=1, keepdims=True)
    assert density(poles, projection) == pytest.approx(1, abs=0.15)


def test_the_density_peaks_at_the_poles(projection):
    grid = density(np.tile(line(30, 90).as_array(), (50, 1)), projection)
    north, east = np.linspace(-1, 1, len(grid))[[*np.unravel_index(grid.argmax(), grid.shape)]]
    assert (east, north) == pytest.approx((RADII[projection], 0), abs=2 / len(grid))
