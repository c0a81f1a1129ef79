import numpy as np
import pytest
from support.fields import cho, field, study
from support.sections import soil

from ot_slope.errors import StudyError
from ot_slope.inputs.distribution import Distribution
from ot_slope.probability.marginal import Marginal

KINDS = [
    {"dist": "normal", "mean": 23, "cov": 0.2},
    {"dist": "normal", "mean": 23, "cov": 0.5, "min": 10},
    *({"dist": dist, "mean": 23, "cov": 0.5} for dist in ("lognormal", "gamma", "weibull")),
    {"dist": "gumbel", "mean": 23, "cov": 0.2},
    {"dist": "exponential", "mean": 23},
    {"dist": "uniform", "min": 10, "max": 30},
    {"dist": "triangular", "min": 10, "mode": 14, "max": 40},
    {"dist": "beta", "mean": 23, "sd": 6, "min": 5, "max": 50},
    {"dist": "table", "values": [10, 20, 25, 40], "cdf": [0, 0.3, 0.8, 1]},
]


def variance_reduction(length, scale):
    """Vanmarcke's, for the correlation exp(−2|τ|/θ)."""
    t = 2 * length / scale
    return 2 * (t - 1 + np.exp(-t)) / t**2


@pytest.mark.parametrize(("run", "rise"), [(24, 0), (0, 4.5), (18, 4)])
def test_an_average_along_a_line_has_vanmarckes_variance(run, rise):
    model = study(cho(layers=[soil("clay", 20, field(23, dist="normal"), 0)]))._base.model
    along = (np.arange(4000) + 0.5) / 4000
    cells = model.grids.cells["clay.cohesion"].index(3 + run * along, 0.2 + rise * along)
    weights = np.bincount(cells, minlength=model.joint.dimension) / len(cells)
    # On a straight line the two exponentials make one.
    expected = variance_reduction(run / 40 + rise / 4, 1.0)
    assert weights @ model.joint.pearson @ weights == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("written", KINDS, ids=lambda written: written["dist"])
def test_every_cell_keeps_the_distribution(written):
    cohesion = written | {"scale_of_fluctuation": [120, 30]}
    joint = study(cho(layers=[soil("clay", 20, cohesion, 0)])).limit_states["slip"].joint
    exact = Marginal.from_input(Distribution.model_validate(written)).distribution
    x = joint.to_physical(np.random.default_rng(0).standard_normal((20_000, joint.dimension)))
    assert joint.dimension > 10
    np.testing.assert_allclose(x.std(axis=0), exact.getStandardDeviation()[0], rtol=0.04)
    for share in (0.02, 0.5, 0.9):
        below = np.mean(x < exact.computeQuantile(share)[0], axis=0)
        np.testing.assert_allclose(below, share, atol=4.5 * np.sqrt(share * (1 - share) / len(x)))
    np.testing.assert_allclose(np.corrcoef(x.T), joint.pearson, atol=0.035)


def correlated(scale, rho):
    layers = [soil("clay", 20, field(23, (80, 16), 0.5), field(10, scale, 0.2, "gamma"))]
    between = ["clay.cohesion", "clay.friction"]
    return {"model": cho(layers=layers), "correlation": [{"between": between, "rho": rho}]}


@pytest.mark.parametrize("scale", [(80, 16), (120, 10)])
def test_two_fields_have_their_correlation_at_each_point(scale):
    joint = study(correlated(scale, -0.5)).limit_states["slip"].joint
    x = joint.to_physical(np.random.default_rng(0).standard_normal((8000, joint.dimension)))
    at = joint.columns["clay.cohesion"], joint.columns["clay.friction"]
    np.testing.assert_allclose(np.diag(np.corrcoef(x.T)[at]), -0.5, atol=0.035)
    np.testing.assert_allclose(np.diag(joint.pearson[at]), -0.5, atol=1e-6)


def test_scales_far_apart_can_be_weakly_correlated():
    found = study(correlated((1e7, 1e7), -0.3), ["fosm"])
    joint = found.limit_states["slip"].joint
    at = joint.columns["clay.cohesion"], joint.columns["clay.friction"]
    np.testing.assert_allclose(np.diag(joint.pearson[at]), -0.3, atol=1e-6)
    assert found.run().to_dict()["limit_states"]["slip"]["methods"]["fosm"]["beta"] > 0


def test_scales_far_apart_cannot_be_strongly_correlated():
    with pytest.raises(StudyError, match="bring the scales together"):
        study(correlated((1e4, 1e4), -0.85)).run()
