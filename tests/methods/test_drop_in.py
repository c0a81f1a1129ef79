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
    assert ours.getGradientAtMean()[1, 0] == approx(-inputs.getMean()[1])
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


def beyond(beta):
    line = ot.CompositeRandomVector(
        ot.SymbolicFunction(["a", "b"], ["3*a + 4*b"]), ot.RandomVector(ot.Normal(2))
    )
    return ot.ThresholdEvent(line, ot.Greater(), 5.0 * beta)


def test_another_event_leaves_the_earlier_result_as_it_was():
    form = ot_slope.FORM(beyond(1))
    form.run()
    first = form.getAnalyticalResult()
    form.setEvent(EVENT)
    form.run()
    assert first.getHasoferReliabilityIndex() == approx(1)
    assert list(form.getResult().design_point) == ["r", "s"]


def test_the_solvers_start_finds_a_failure_too_narrow_for_the_search():
    names = [f"x{i}" for i in range(6)]
    pocket = "+".join(f"({x} - {c})^2" for x, c in zip(names, [1, -1, 1, -1, 0, 0], strict=True))
    margin = ot.SymbolicFunction(names, [f"min(3 - x5, 100 * ({pocket} - 0.01))"])
    output = ot.CompositeRandomVector(margin, ot.RandomVector(ot.Normal(6)))
    solver = ot.Cobyla()
    solver.setStartingPoint([0.95, -0.95, 0.95, -0.95, 0, 0])
    form = ot_slope.FORM(ot.ThresholdEvent(output, ot.Less(), 0.0))
    form.setNearestPointAlgorithm(solver)
    form.run()
    assert form.getResult().beta == approx(2 - 0.1, abs=1e-3)
    assert form.getNearestPointAlgorithm().getStartingPoint() == solver.getStartingPoint()


@pytest.mark.parametrize("kind", ["MonteCarlo", "LatinHypercube", "ImportanceSampling"])
def test_a_simulation_ends_at_the_precision_asked_for(kind):
    algorithm = getattr(ot_slope, kind)(beyond(1))
    algorithm.setMaximumOuterSampling(10**7)
    algorithm.setMaximumCoefficientOfVariation(0.05)
    algorithm.run()
    result, pf = algorithm.getResult(), norm.sf(1)
    assert 200 < result.getOuterSampling() == result.evaluations < 1.2 * (1 - pf) / pf / 0.05**2
    assert result.pf == approx(pf, rel=0.15)
    assert result.pf_interval[0] < pf < result.pf_interval[1]


@pytest.mark.parametrize("kind", ["MonteCarlo", "Sobol"])
def test_a_simulation_tells_its_progress_and_can_be_stopped(kind):
    algorithm, told = getattr(ot_slope, kind)(beyond(1), samples=40_000), []
    algorithm.setProgressCallback(told.append)
    algorithm.setStopCallback(lambda: told[-1] >= 25)
    algorithm.run()
    assert algorithm.getResult().evaluations == approx(10_000, abs=400)
    assert list(algorithm.getResult().importance.values()) == approx([0.36, 0.64], abs=0.06)


def test_the_samples_can_be_had_afterwards():
    algorithm = ot_slope.MonteCarlo(beyond(1), samples=40_000)
    algorithm.setKeepSample(True)
    algorithm.run()
    result = algorithm.getResult()
    assert np.sum(np.array(algorithm.getOutputSample()) > 5) == result.failures
    tail_mean = norm.pdf(1) / norm.sf(1)
    centre = result.getMeanPointInEventDomain()
    assert list(centre) == approx([0.6 * tail_mean, 0.8 * tail_mean], abs=0.03)


@pytest.mark.parametrize("form", [ot.FORM, ot_slope.FORM])
def test_importance_sampling_follows_a_form_result(form):
    first_order = analytical(form)
    pf = ours_on(ot_slope.ImportanceSampling, first_order).pf
    assert pf == approx(first_order.getEventProbability(), rel=0.15)


def test_simulation():
    algorithm = ot_slope.MonteCarlo(beyond(1), ot.MonteCarloExperiment())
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
    with pytest.raises(ot_slope.StudyError, match=r"LHSExperiment; use ot_slope\.LatinHypercube"):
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
