"""Every distribution of the study file, against SciPy's."""

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats
from support.formulas import formula_state

from ot_slope.inputs.distribution import Distribution
from ot_slope.probability.marginal import Marginal

GUMBEL_SCALE = 2 * np.sqrt(6) / np.pi
LOGNORMAL = stats.lognorm(np.sqrt(np.log(1.09)), scale=10 / np.sqrt(1.09))
GUMBEL = stats.gumbel_r(10 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)
WEIBULL = stats.weibull_min(2.5, scale=7)
UNBOUNDED = {
    "normal": ({"mean": 10, "sd": 5}, stats.norm(10, 5)),
    "lognormal": ({"mean": 10, "sd": 3}, LOGNORMAL),
    "gamma": ({"mean": 10, "cov": 0.5}, stats.gamma(4, scale=2.5)),
    "gumbel": ({"mean": 10, "sd": 2}, GUMBEL),
    "weibull": ({"mean": float(WEIBULL.mean()), "sd": float(WEIBULL.std())}, WEIBULL),
    "exponential": ({"mean": 4}, stats.expon(scale=4)),
}
DISTRIBUTIONS = UNBOUNDED | {
    "uniform": ({"min": 2, "max": 5}, stats.uniform(2, 3)),
    "triangular": ({"min": 2, "mode": 3, "max": 6}, stats.triang(0.25, 2, 4)),
    "beta": ({"mean": 14, "sd": 2, "min": 10, "max": 20}, stats.beta(2, 3, 10, 10)),
    "table": (
        {"values": [-1, 0, 1, 4, 9], "cdf": [0, 0, 0.7, 1, 1]},
        stats.rv_histogram(([0.7, 0.3], [0, 1, 4]), density=False),
    ),
}
SCORES = np.array([-4, -1.5, 0, 0.3, 2, 4])


def marginal_of(**written):
    return formula_state("x", {"x": written}).joint.marginals[0]


@pytest.mark.parametrize("dist", DISTRIBUTIONS)
def test_moments_quantiles_and_slopes(dist):
    written, reference = DISTRIBUTIONS[dist]
    marginal = marginal_of(dist=dist, **written)
    x = reference.ppf(special.ndtr(SCORES))
    assert (marginal.mean, marginal.sd) == approx((reference.mean(), reference.std()))
    assert marginal.skewness == approx(reference.stats(moments="s"), abs=1e-6)
    assert marginal.from_score(SCORES) == approx(x)
    assert marginal.to_score(x) == approx(SCORES, abs=1e-6)
    assert [marginal.slope(z) for z in SCORES] == approx(stats.norm.pdf(SCORES) / reference.pdf(x))


@pytest.mark.parametrize("cut", [{"min": 5}, {"max": 12}, {"min": 5, "max": 12}], ids=str)
@pytest.mark.parametrize("dist", UNBOUNDED)
def test_truncation_moves_the_moments(dist, cut):
    written, reference = UNBOUNDED[dist]
    marginal = marginal_of(dist=dist, **written, **cut)
    low, high = cut.get("min", reference.ppf(1e-15)), cut.get("max", reference.isf(1e-15))
    nodes, weights = np.polynomial.legendre.leggauss(100)
    x = low + (high - low) * (nodes + 1) / 2
    weights = weights * reference.pdf(x)
    mean = np.average(x, weights=weights)
    assert marginal.mean == approx(mean)
    assert marginal.sd**2 == approx(np.average((x - mean) ** 2, weights=weights))
    below, kept = reference.cdf(low), reference.cdf(high) - reference.cdf(low)
    assert marginal.from_score(SCORES) == approx(reference.ppf(below + kept * special.ndtr(SCORES)))


@pytest.mark.parametrize("dist", UNBOUNDED)
def test_the_far_upper_tail_keeps_its_precision(dist):
    written, reference = UNBOUNDED[dist]
    far = marginal_of(dist=dist, **written).from_score(np.array([9.0]))
    assert far == approx([reference.isf(special.ndtr(-9))])


def test_cov_of_a_negative_mean():
    assert marginal_of(mean=-10, cov=0.2).sd == 2


@pytest.mark.parametrize(
    ("keys", "reference"),
    [
        ({"mean": 14, "sd": 3, "min": 0, "max": 16}, stats.truncnorm(-14 / 3, 2 / 3, 14, 3)),
        ({"mean": 0, "sd": 1, "min": 4}, stats.truncnorm(4, np.inf)),
        ({"dist": "exponential", "mean": 2, "min": 1, "max": 5}, stats.truncexpon(2, 1, 2)),
    ],
)
def test_closed_forms_of_truncated_quantiles(keys, reference):
    z = np.linspace(-5, 5, 11)
    found = Marginal.from_input(Distribution(**keys)).from_score(z)
    assert found == approx(reference.ppf(stats.norm.cdf(z)), rel=1e-7)
