import numpy as np
import pytest
from scipy import integrate
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ot_slope.methods.systems.multinormal import series_probability


def equicorrelated(count, rho):
    return np.full((count, count), rho) + (1 - rho) * np.eye(count)


def exact_index(betas, rho):
    """Given the one factor that they share, the members are independent."""

    def over_the_factor(part):
        def density(z):
            safe = log_ndtr((betas - np.sqrt(rho) * z) / np.sqrt(1 - rho)).sum()
            return part(safe) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)

        return integrate.quad(density, -14, 14, epsabs=0, points=range(-10, 11), limit=200)[0]

    pf = over_the_factor(lambda safe: -np.expm1(safe))
    return -ndtri(pf) if pf < 0.5 else ndtri(over_the_factor(np.exp))


@pytest.mark.parametrize("rho", [0.0, 0.6, 0.95])
@pytest.mark.parametrize(
    "betas",
    [
        (2,),
        (-2,),
        (0, 0),
        (-1, -0.5),
        (0, 2),
        (3, 2.5, 2, 9),
        (8, 8.1, 8.2),
        (-5, -5, -4),
        (2,) * 12,
    ],
)
def test_it_meets_the_integral_within_ditlevsens_bounds(betas, rho):
    betas = np.array(betas, dtype=float)
    found, beta = (
        series_probability(betas, equicorrelated(len(betas), rho)),
        exact_index(betas, rho),
    )
    assert found.beta == pytest.approx(beta, abs=2e-3)
    assert found.pf == pytest.approx(ndtr(-beta), rel=5e-3, abs=0)
    low, high = found.bounds
    assert low * (1 - 1e-7) <= ndtr(-beta) <= high * (1 + 1e-7) and low <= found.pf <= high
    assert found.shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("betas", [(2, 2, 2), (3, 2, 2.001), (-1, 0, 1), (-7, -6, 1)])
def test_parallel_planes_fail_with_the_nearest(betas):
    assert series_probability(np.array(betas, float), np.ones((3, 3))).beta == pytest.approx(
        min(betas)
    )


@pytest.mark.parametrize("betas", [(2, 3), (7, 7), (0, 1), (-1, 1.5), (-6, 6.5)])
def test_opposed_planes_add(betas):
    found = series_probability(np.array(betas, float), equicorrelated(2, -1.0))
    assert found.pf == pytest.approx(ndtr(-betas[0]) + ndtr(-betas[1]), rel=1e-9, abs=0)
    assert ndtr(found.beta) == pytest.approx(ndtr(betas[0]) - ndtr(-betas[1]), rel=1e-6, abs=0)


def test_opposed_planes_can_leave_nothing_safe():
    found = series_probability(np.array([-1.0, 0.5]), equicorrelated(2, -1.0))
    assert (found.pf, found.beta) == (pytest.approx(1), -np.inf)


@pytest.mark.parametrize("half_side", [0.3, 1.0, 4.0])
def test_more_planes_than_dimensions(half_side):
    angles = 0.4 + np.pi / 2 * np.arange(4)
    square = series_probability(np.full(4, half_side), np.cos(angles - angles[:, None]))
    assert square.beta == pytest.approx(ndtri((1 - 2 * ndtr(-half_side)) ** 2), abs=1e-3)
    assert square.shares == pytest.approx([0.25] * 4, abs=2e-3)


def test_the_index_outlasts_a_pf_that_rounds_to_0_or_1():
    safe, failing = (series_probability(np.full(2, beta), np.eye(2)) for beta in (50.0, -50.0))
    assert safe.beta == pytest.approx(-ndtri_exp(np.log(2) + log_ndtr(-50)))
    assert failing.beta == pytest.approx(ndtri_exp(2 * log_ndtr(-50)))


def test_a_failure_of_both_is_shared_equally():
    a, b = ndtr(-0.5), ndtr(-1.0)
    parts = np.array([a - a * b / 2, b - a * b / 2])
    found = series_probability(np.array([0.5, 1.0]), np.eye(2))
    assert found.shares == pytest.approx(parts / parts.sum(), abs=1e-3)


def test_ditlevsens_bounds_for_independent_members_in_any_order():
    a, b, c = ndtr(-np.array([0.5, 1.0, 1.5]))
    expected = a + b - a * b + c - a * c - b * c, a + b + c - a * b - a * c
    assert series_probability(np.array([1.5, 0.5, 1.0]), np.eye(3)).bounds == pytest.approx(
        expected
    )
