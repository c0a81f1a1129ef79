"""The intervals are honest. A count over 200 seeds has a standard deviation of 1.5 %."""

import numpy as np
import pytest
from pytest import approx
from scipy import special
from support.formulas import formula_state, solved, standard_normals

from ot_slope import ImportanceSampling, LatinHypercube, Sobol, SubsetSimulation
from ot_slope.methods.sampling.estimates import Moments

SEEDS = range(200)


def over_seeds(method, g, samples):
    event = formula_state(g, standard_normals(2)).event
    return [solved(method, event, samples=samples, seed=seed) for seed in SEEDS]


@pytest.mark.parametrize(
    ("method", "g", "pf", "samples"),
    [
        (LatinHypercube, "1 - (x1 + x2)/sqrt(2)", special.ndtr(-1), 2000),
        (LatinHypercube, "1 - x1", special.ndtr(-1), 2000),
        (ImportanceSampling, "3 - x1*x2", 0.009819, 2000),  # RP75, by quadrature
        (SubsetSimulation, "3 - (x1 + x2)/sqrt(2)", special.ndtr(-3), 6000),
    ],
)
def test_the_interval_covers_the_truth_95_times_in_100(method, g, pf, samples):
    results = over_seeds(method, g, samples)
    assert 0.91 <= np.mean([r.pf_interval[0] <= pf <= r.pf_interval[1] for r in results]) <= 0.99
    estimates = [result.pf for result in results]
    assert np.mean(estimates) == approx(pf, abs=3.5 * np.std(estimates) / len(SEEDS) ** 0.5)


def test_the_intervals_of_sobols_indices_do_too():
    results = over_seeds(Sobol, "x1 + x2 + x1*x2", 4000)  # three terms of equal variance
    for key, index in (("first_order_interval", 1 / 3), ("total_order_interval", 2 / 3)):
        intervals = [getattr(result, key)["x1"] for result in results]
        assert 0.91 <= np.mean([low <= index <= high for low, high in intervals]) <= 0.99


def test_merged_moments_are_those_of_the_whole():
    values, moments = 1e6 + np.random.default_rng(0).random(100), Moments()
    for part in np.split(values, [0, 1, 40]):
        moments.merge(Moments.of(part)[0])
    assert (moments.mean, moments.sd) == approx((values.mean(), values.std(ddof=1)))
