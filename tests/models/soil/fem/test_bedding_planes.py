import numpy as np
import pytest
from pytest import approx
from scipy import special
from support.continua import BEDDING, GROUND, rock_slope
from support.sections import result_of


def appendix(distance):
    """FS and β by Sakurai and Doi's (A4) to (A10), with 1/cos⁴φ in (A9)."""
    face, dip, friction = np.radians([60, 40, 35])
    p = distance**2 * np.sin(face) * np.sin(face - dip) / 2
    r, q = p / np.tan(dip), distance * np.sin(face) / np.sin(dip)
    resistance, load = r * 22.54 * np.tan(friction) + q * 9.8, p * 22.54
    variance = ((r * np.tan(friction) - p) * 2.254) ** 2 + (q * 0.98) ** 2
    variance += (r * 22.54 * 0.077 * friction) ** 2 / np.cos(friction) ** 4
    return resistance / load, (resistance - load) / np.sqrt(variance)


@pytest.mark.parametrize("facing", [1, -1])
def test_the_family_of_planes_against_the_appendix(facing):
    ground = np.multiply(GROUND, [facing, 1]).tolist()
    model = rock_slope(ground=ground, bedding=BEDDING | {"dip": 40 * facing})
    planes = result_of(model)["details"]["planes"]
    distance = np.array(planes["distance"])
    assert distance[-1] == approx(10 / np.sin(np.radians(60)))
    factor, beta = appendix(distance)
    assert planes["equilibrium"]["factor_of_safety"] == approx(factor, rel=1e-5)
    assert planes["equilibrium"]["beta"] == approx(beta, rel=1e-5)
    assert planes["equilibrium"]["pf"] == approx(special.ndtr(-beta), rel=1e-3)
    # Not the wedges of a few elements, nor the plane through the toe's singular stress.
    assert planes["fem"]["factor_of_safety"][4:-1] == approx(factor[4:-1], rel=0.01)
    assert planes["fem"]["beta"][4:-1] == approx(beta[4:-1], abs=0.05)


@pytest.mark.parametrize("dip", [0, 70, 90, -40])
def test_bedding_that_cuts_off_no_wedge_has_no_planes(dip):
    model = rock_slope(bedding=BEDDING | {"dip": dip}, mesh_size=8.0)
    assert "planes" not in result_of(model)["details"]
