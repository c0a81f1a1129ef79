"""Our limit states as OpenTURNS sees them."""

import pickle
import subprocess
import sys

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support.events import ALL_METHODS, block_state, foreign_event
from support.formulas import STANDARD, formula_state, solved

from ot_slope import FORM, AnalysisError

EXACT_PF = 0.0546495  # the block's, by quadrature


@pytest.fixture
def seeded():
    before = ot.RandomGenerator.GetState()
    ot.RandomGenerator.SetSeed(1)
    yield
    ot.RandomGenerator.SetState(before)


def test_point_sample_and_kernel_give_one_margin():
    state = block_state()
    x = np.random.default_rng(0).normal([10, 39], [0.5, 2], (5, 2))
    dip = np.radians(46.8)
    margin = 10.96 * x[:, 0] + 460 * (np.cos(dip) * np.tan(np.radians(x[:, 1])) - np.sin(dip))
    assert state.respond(x).margin == approx(margin)
    assert np.ravel(state.function(x)) == approx(margin)
    assert [state.function(point)[0] for point in x] == approx(margin)
    assert list(state.distribution.getDescription()) == ["cohesion", "friction"]


def test_the_gradient_is_exact_in_tiny_units_and_costs_no_evaluation():
    function = formula_state("1/x + y", {"x": {"mean": 1e-6, "cov": 0.1}, "y": STANDARD}).function
    assert np.array(function.gradient([1e-6, 0])) == approx(np.array([[-1e12], [1]]), rel=1e-12)
    assert function.getEvaluationCallsNumber() == 0


def test_an_undefined_margin_raises_where_openturns_would_count_it_safe(seeded):
    state = formula_state("sqrt(x)", {"x": {"mean": 1, "sd": 1}})
    with pytest.raises(AnalysisError, match="undefined at"):
        state.function.gradient([-1.0])
    simulation = ot.ProbabilitySimulationAlgorithm(state.event, ot.MonteCarloExperiment())
    simulation.setBlockSize(100)
    with pytest.raises(AnalysisError, match="undefined at"):
        simulation.run()


def test_openturns_form_and_sorm_take_our_event():
    state = block_state()
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(state.distribution.getMean())
    form, sorm = ot.FORM(solver, state.event), ot.SORM(solver, state.event)
    form.run()
    sorm.run()
    assert form.getResult().getGeneralisedReliabilityIndex() == approx(1.599040, abs=1e-5)
    assert sorm.getResult().getEventProbabilityBreitung() == approx(0.0547032, abs=1e-6)


def test_openturns_monte_carlo_and_subset_take_our_event(seeded):
    event = block_state().event
    crude = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    for simulation in (crude, ot.SubsetSampling(event)):
        simulation.setBlockSize(5000)
        simulation.setMaximumOuterSampling(4)
        simulation.setMaximumCoefficientOfVariation(0.0)
        simulation.run()
        assert simulation.getResult().getProbabilityEstimate() == approx(EXACT_PF, abs=0.006)


@pytest.mark.parametrize("method", ALL_METHODS)
def test_the_kernel_route_equals_the_function_route(method):
    variables = {"r": {"dist": "lognormal", "mean": 9, "sd": 2}, "s": {"mean": 2, "sd": 0.4}}
    state = formula_state("r - s^2", variables, [("r", "s", -0.4)])
    direct = solved(method, state.event)
    through = solved(method, foreign_event(state.function, state.distribution))
    assert through.beta == approx(direct.beta, abs=1e-9)
    assert through.importance == approx(direct.importance, abs=1e-9)
    assert through.failures == direct.failures


def test_events_functions_and_results_survive_pickling():
    state = block_state()
    event, function, result = pickle.loads(
        pickle.dumps((state.event, state.function, solved(FORM, state.event)))
    )
    assert solved(FORM, event).beta == result.beta == approx(1.599040, abs=1e-5)
    assert function.gradient([10, 39])[0, 0] == approx(10.96, rel=1e-14)


def test_a_pickled_function_works_in_a_new_process():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer)([10, 39])[0])"
    pickled = pickle.dumps(block_state().function)
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickled)
    assert float(printed) == approx(364.594 - 335.326, abs=0.002)
