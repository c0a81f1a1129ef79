import numpy as np
import pytest
from scipy import stats
from support.rock import pole

from ot_slope.models.rock.joints.vectors import line, normal, scattered_normal


def test_orientations_are_east_north_and_up():
    np.testing.assert_allclose(normal(30, 90).as_array(), [0.5, 0, np.sqrt(0.75)], atol=1e-15)
    assert (line(25, 310).plunge, line(25, 310).trend) == pytest.approx((25, 310))


@pytest.mark.parametrize("fisher_k", [0.1, 1, 5, 15, 16, 1e4])
@pytest.mark.parametrize("plane", [(0, 0), (55, 200), (90, 359)])
def test_scattered_normals_follow_fishers_distribution(fisher_k, plane):
    rng = np.random.default_rng(0)
    ours = scattered_normal(*plane, fisher_k, *rng.normal(size=(2, 8000))).as_array()
    theirs = stats.vonmises_fisher(pole(*plane), fisher_k).rvs(8000, random_state=rng)
    np.testing.assert_allclose(np.linalg.norm(ours, axis=1), 1)
    for axis in (pole(*plane), *rng.normal(size=(2, 3))):
        assert stats.ks_2samp(ours @ axis, theirs @ axis, method="asymp").pvalue > 1e-3


@pytest.mark.parametrize("fisher_k", [0.1, 20])
def test_scores_of_zero_give_the_mean_and_huge_ones_a_unit_vector(fisher_k):
    with np.errstate(divide="ignore"):
        found = scattered_normal(55, 200, fisher_k, np.array([0.0, 40.0]), np.zeros(2)).as_array()
    np.testing.assert_allclose(found, [pole(55, 200), -pole(55, 200)], atol=1e-6)
