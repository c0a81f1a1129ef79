"""Scripts written for OpenTURNS' algorithms, with ours in their place."""

import pickle

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.stats import norm

import ot_slope

INPUTS = ot.JointDistribution(
    [ot.LogNormal(1, 0.2), ot.Gumbel(0.3, 1)],
    ot.NormalCopula(ot.CorrelationMatrix([[1, 0.3], [0.3, 1]])),
)
INPUTS.setDescription(["r", "s"])
OUTPUT = ot.CompositeRandomVector(
    ot.SymbolicFunction(["r", "s"], ["r - s^2 / 2"]), ot.RandomVector(INPUTS)
)
EVENT = ot.ThresholdEvent(OUTPUT, ot.Less(), 0.0)


def analytical(kind):
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(INPUTS.getMean())
    algorithm = kind(solver, EVENT)
    algorithm.run()
    return algorithm.getResult()


@pytest.mark.parametrize(
    ("name", "getter"), [("FORM", "getEventProbability"), ("SORM", "getEventProbabilityBreitung")]
)
def test_form_and_sorm(name, getter):
    theirs, ours = analytical(getattr(ot, name)), analytical(getattr(ot_slope, name))
    assert (
        getattr(ours, getter)()
        == approx(getattr(theirs, getter)(), rel=1e-3)
        == approx(ours.pf, rel=1e-3)
    )
    for point in (
        "getStandardSpaceDesignPoint",
        "getPhysicalSpaceDesignPoint",
        "getImportanceFactors",
    ):
        assert list(getattr(ours, point)()) == approx(list(getattr(theirs, point)()), abs=0.01)
    assert list(ours.getImportanceFactors().getDescription()) == ["r", "s"]
    assert isinstance(ours.drawImportanceFactors(), ot.Graph)
    assert pickle.loads(pickle.dumps(ours)).beta == ours.beta


def test_taylor_moments():
    inputs = ot.RandomVector(ot.JointDistribution([ot.LogNormal(1, 0.2), ot.Gumbel(0.3, 1)]))
    output = ot.CompositeRandomVector(OUTPUT.getFunction(), inputs)
    theirs, ours = ot.TaylorExpansionMoments(output), ot_slope.FOSM(output)
    assert ours.getMeanSecondOrder()[0] == approx(theirs.getMeanSecondOrder()[0])
    ours = ot_slope.FOSM(OUTPUT)  # OpenTURNS' own raises on this copula
    ours.run()
    cornell = ours.getMeanFirstOrder()[0] / np.sqrt(ours.getCovariance()[0, 0])
    assert ours.getResult().beta == approx(cornell, rel=1e-3)


def test_pems_points_are_an_experiment_that_openturns_integrates_with():
    inputs = ot.Normal([1, 2], [1, 3], ot.CorrelationMatrix([[1, 0.5], [0.5, 1]]))
    product = ot.SymbolicFunction(["a", "b"], ["a * b"])
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(product, ot.RandomVector(inputs)), ot.Less(), 0.0
    )
    integration = ot.ExperimentIntegration(ot_slope.PEM(event).getExperiment())
    assert integration.integrate(product)[0] == approx(1 * 2 + 0.5 * 1 * 3)


def test_simulation():
    line = ot.CompositeRandomVector(
        ot.SymbolicFunction(["a", "b"], ["3*a + 4*b"]), ot.RandomVector(ot.Normal(2))
    )
    algorithm = ot_slope.MonteCarlo(
        ot.ThresholdEvent(line, ot.Greater(), 5.0), ot.MonteCarloExperiment()
    )
    algorithm.setMaximumOuterSampling(200)
    algorithm.setBlockSize(100)
    algorithm.setMaximumCoefficientOfVariation(0.0)
    algorithm.run()
    result, pf = algorithm.getResult(), norm.sf(1)
    assert result.getOuterSampling() * result.getBlockSize() == result.evaluations == 20_000
    assert result.getProbabilityEstimate() == approx(pf, abs=0.01)
    assert result.getStandardDeviation() == approx(np.sqrt(pf * (1 - pf) / 20_000), rel=0.03)
    assert list(result.getImportanceFactors()) == approx([0.36, 0.64], abs=0.03)
    assert isinstance(result.drawImportanceFactors(), ot.Graph)
    estimate = algorithm.drawProbabilityConvergence().getDrawable(0).getData()
    assert list(estimate[-1]) == approx([20_000, result.pf])


def test_another_experiment_is_refused_by_name():
    with pytest.raises(ot_slope.StudyError, match="LHSExperiment"):
        ot_slope.MonteCarlo(EVENT, ot.LHSExperiment())


def test_a_method_with_no_result_has_nothing_to_read():
    constant = ot.CompositeRandomVector(ot.SymbolicFunction("a", "1"), ot.RandomVector(ot.Normal()))
    form = ot_slope.FORM(ot.ThresholdEvent(constant, ot.Less(), 0.0))
    form.run()
    with pytest.raises(ot_slope.AnalysisError, match="does not change"):
        form.getResult().getEventProbability()


def test_a_getter_that_a_result_lacks_says_what_to_read():
    system = ot_slope.load("rigid-block", {"analysis.system": "series"}).limit_states["system"]
    for algorithm in (ot_slope.PEM(EVENT), ot_slope.FORM(system.event)):
        algorithm.run()
        assert sum(algorithm.getResult().getImportanceFactors()) == approx(1)
        with pytest.raises(AttributeError, match="read beta and pf"):
            algorithm.getResult().getStandardSpaceDesignPoint()


def ours_on(kind, event):
    algorithm = kind(event, samples=40_000)
    algorithm.run()
    return algorithm.getResult()


def test_our_samplers_agree_with_openturns_own():
    ot.RandomGenerator.SetSeed(0)
    theirs = ot.PostAnalyticalImportanceSampling(analytical(ot.FORM))
    theirs.setBlockSize(40_000)
    theirs.setMaximumOuterSampling(1)
    theirs.run()
    for kind in (ot_slope.MonteCarlo, ot_slope.LatinHypercube, ot_slope.ImportanceSampling):
        assert ours_on(kind, EVENT).pf == approx(
            theirs.getResult().getProbabilityEstimate(), rel=0.15
        )
    block = ot_slope.load("rigid-block").limit_states["sliding"]
    design = ot.SobolIndicesExperiment(block.distribution, 10_000).generate()
    indices = ot.JansenSensitivityAlgorithm(design, block.function(design), 10_000)
    total = ours_on(ot_slope.Sobol, block.event).total_order
    assert list(total.values()) == approx(list(indices.getTotalOrderIndices()), abs=0.04)
