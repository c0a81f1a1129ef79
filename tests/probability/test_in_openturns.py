"""A study's functions and events in the hands of someone who knows OpenTURNS."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import stats
from support.formulas import solved
from support.sections import CIRCLE, slope
from support.study_tables import formula_tables

import ot_slope


def states():
    return ot_slope.Study.from_dict(
        formula_tables({"a": "2 - x", "b": "1 - y"}, ("x", "y"))
    ).limit_states


@pytest.mark.parametrize(("index", "value", "beta"), [(0, 0.5, 1.5), (1, 2.0, 1.0), (4, -1.0, 3.0)])
def test_an_edited_event_is_followed_and_copied_and_leaves_the_study_alone(index, value, beta):
    state = states()["a"]
    event = state.event
    parameters = event.getParameter()
    parameters[index] = value
    event.setParameter(parameters)
    for own in (event, copy.deepcopy(event), pickle.loads(pickle.dumps(event))):
        assert solved(ot_slope.FORM, own).beta == approx(beta, abs=1e-4)
    assert state.event.getParameter() == [0, 1, 0, 1, 0]


def test_the_distribution_is_a_copy():
    state = states()["a"]
    state.distribution.setParameter([5, 1, 0, 1])
    assert state.event.getAntecedent().getMean() == state.distribution.getMean() == [0, 0]


def test_two_limit_states_form_a_union():
    union = ot.UnionEvent([state.event for state in states().values()])
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0, 0])
    system = ot.SystemFORM(solver, union)
    system.run()
    assert system.getResult().getEventProbability() == approx(
        1 - np.prod(stats.norm.cdf([2, 1])), rel=1e-3
    )
    with pytest.raises(ot_slope.StudyError, match="this UnionEvent is not one"):
        ot_slope.FORM(ot.RandomVector(union))


def test_the_hessian_holds_in_any_units():
    variables = {"e": {"mean": 2e8, "sd": 2e7}, "d": {"mean": 1e-6, "sd": 1e-7}}
    tables = formula_tables({"g": "e^2 * d^3"}) | {"variables": variables}
    function = ot_slope.Study.from_dict(tables).limit_states["g"].function
    e, d = 2e8, 1e-6
    exact = [[2 * d**3, 6 * e * d**2], [6 * e * d**2, 6 * e**2 * d]]
    assert np.array(function.hessian([e, d]))[..., 0] == approx(np.array(exact), rel=1e-4, abs=0)


def test_a_function_pickles_as_small_as_its_limit_state():
    state = states()["a"]
    pickled = pickle.dumps(state.function)
    assert len(pickled) < 1.5 * len(pickle.dumps(state)) and pickle.loads(pickled)([3, 0]) == [-1]


def test_a_scipy_distribution_is_a_variable():
    variables = {"x": ot.Distribution(ot.SciPyDistribution(stats.expon()))}
    result = ot_slope.Study.from_function(
        lambda x: 3 - x, variables, analysis={"methods": ["form"]}
    ).run()
    assert result.pf == approx(np.exp(-3), rel=1e-3)


def normals(copula):
    return ot.RandomVector(ot.JointDistribution([ot.Normal()] * 2, copula))


@pytest.mark.parametrize(
    ("vector", "named"),
    [
        (lambda: ot.RandomVector(ot.Multinomial(10, [0.3, 0.3])), "Multinomial"),
        (lambda: normals(ot.MinCopula(2)), "no joint density"),
        (lambda: normals(ot.MarshallOlkinCopula(0.7, 0.4)), "no joint density"),
        (
            lambda: ot.CompoundRandomVector(
                ot.Normal(2), ot.RandomVector(ot.Dirac([0, 1, 0, 1, 0]))
            ),
            "CompoundRandomVector",
        ),
    ],
)
def test_inputs_with_no_map_to_standard_space_are_refused(vector, named):
    total = ot.CompositeRandomVector(ot.SymbolicFunction(["a", "b"], ["a + b"]), vector())
    with pytest.raises(ot_slope.StudyError, match=named):
        ot_slope.MonteCarlo(ot.ThresholdEvent(total, ot.Greater(), 2.0))


@pytest.mark.parametrize("decimals", [3, 5])
def test_a_function_that_rounds_its_answer_gets_wider_steps_and_a_warning(decimals):
    variables = {"r": {"mean": 1.31234, "sd": 0.1}, "s": {"mean": 1, "sd": 0.05}}
    study = ot_slope.Study.from_function(
        lambda r, s: round(r - s, decimals), variables, analysis={"methods": ["fosm"]}
    )
    assert study.run().beta == approx(0.31234 / np.hypot(0.1, 0.05), abs=0.05)
    assert "rounded or noisy" in study.warnings[0]


@pytest.mark.parametrize("method", [ot_slope.FOSM, ot_slope.FORM])
def test_so_does_an_event_that_rounds(method):
    rounded = ot.PythonFunction(2, 1, lambda x: [round(x[0] - x[1], 4)])
    inputs = ot.RandomVector(ot.Normal([1.31234, 1], [0.1, 0.05]))
    algorithm = method(ot.ThresholdEvent(ot.CompositeRandomVector(rounded, inputs), ot.Less(), 0.0))
    algorithm.run()
    assert algorithm.getResult().beta == approx(0.31234 / np.hypot(0.1, 0.05), abs=0.03)
    assert "rounded or noisy" in algorithm.getResult().warnings[-1]


def test_a_line_may_be_an_array():
    model = slope(surfaces=[{"name": "slip", **CIRCLE}])
    as_array = model | {"ground": np.array(model["ground"]), "slices": np.int64(50)}
    assert (
        len(
            {
                ot_slope.Study.from_dict({"model": m}).run().summary["factor_of_safety"]
                for m in (model, as_array)
            }
        )
        == 1
    )


def test_a_misspelt_method_is_offered_each_near_name():
    with pytest.raises(ot_slope.StudyError, match="did you mean 'form', 'fosm' or 'sorm'"):
        ot_slope.load("rigid-block", {"analysis.methods": ["forsm"]})


CTRL_C = """
import signal, openturns as ot, ot_slope
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = None
def margin(a, b):
    global calls
    if calls is not None and (calls := calls + 1) == 5:
        signal.raise_signal(signal.SIGINT)
    return 3 - a * a / 10 - b
variables = {"a": {"mean": 1, "sd": 1}, "b": {"mean": 0, "sd": 1}}
ours = ot_slope.Study.from_function(margin, variables, vectorized=True).limit_states["g"].event
function = ot.PythonFunction(2, 1, lambda x: [margin(*x)])
output = ot.CompositeRandomVector(function, ours.getAntecedent())
theirs = ot.ThresholdEvent(output, ot.Less(), 0.0)
solver = ot.AbdoRackwitz()
solver.setStartingPoint([1, 0])
for form in (ot_slope.FORM(ours), ot_slope.FORM(theirs), ot.FORM(solver, ours)):
    calls = 0
    try:
        form.run()
    except KeyboardInterrupt:
        form.run()
        print(round(form.getResult().getHasoferReliabilityIndex(), 1))
"""


def test_ctrl_c_inside_form_is_an_ordinary_interrupt():
    done = subprocess.run(
        [sys.executable, "-c", CTRL_C], capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "2.8\n" * 3, "")
