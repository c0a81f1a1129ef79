"""What holds for all four methods."""

import openturns as ot
import pytest
from pytest import approx
from support.events import ALL_METHODS, block_state, foreign_event
from support.formulas import STANDARD, formula_state, solved

from ot_slope import FORM, FOSM, PEM, AnalysisError


@pytest.mark.parametrize("method", ALL_METHODS)
def test_the_global_generator_and_log_are_left_as_found(method, capfd):
    original, state = ot.Log.Flags(), ot.RandomGenerator.GetState()
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetState(state)
    ot.Log.Show(ot.Log.WARN | ot.Log.ERROR)
    try:
        solved(method, foreign_event("min(2 - a, 2.5 - b^2)", ot.Normal(2)))
        assert ot.Log.Flags() == ot.Log.WARN | ot.Log.ERROR
    finally:
        ot.Log.Show(original)
    assert ot.RandomGenerator.Generate() == expected
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ALL_METHODS)
def test_a_second_run_repeats_the_first(method):
    algorithm = method(block_state().event)
    with pytest.raises(AnalysisError, match="run"):
        algorithm.getResult()
    algorithm.run()
    first = algorithm.getResult()
    algorithm.run()
    second = algorithm.getResult()
    assert (second.beta, second.evaluations) == (first.beta, first.evaluations)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize("rho", [0, -0.5, -0.8])
@pytest.mark.parametrize(("order", "unit"), [("xy", 1), ("yx", 1), ("xy", 1000)])
def test_importance_depends_on_neither_order_nor_units(method, rho, order, unit):
    written = {"x": {"mean": 10 * unit, "sd": 2 * unit}, "y": {"mean": 39, "sd": 2}}
    variables = {name: written[name] for name in order}
    state = formula_state(f"3*x/{unit} + 5*y - 205", variables, [("x", "y", rho)])
    result = solved(method, state.event)
    tolerance = 0.01 if result.pf_interval else 1e-6
    assert result.importance == approx({"x": 9 / 34, "y": 25 / 34}, abs=tolerance)


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize("factor", [1e-12, 1e-6, 1e9, 1e12])
def test_the_margins_units_change_nothing(method, factor):
    variables = {"r": {"dist": "lognormal", "mean": 9, "sd": 2}, "s": {"mean": 2, "sd": 0.4}}
    plain, scaled = (
        solved(method, formula_state(f"{k} * (r - s^2)", variables).event) for k in (1, factor)
    )
    assert scaled.beta == approx(plain.beta, abs=1e-7)
    assert scaled.importance == approx(plain.importance, abs=1e-5)


@pytest.mark.parametrize("method", ALL_METHODS)
def test_the_opposite_margin_has_the_opposite_index(method):
    variables = {"r": {"dist": "gumbel", "mean": 9, "sd": 2}, "s": {"mean": 2, "sd": 0.4}}
    safe, failing = (
        solved(method, formula_state(g, variables).event) for g in ("r - s^2", "s^2 - r")
    )
    assert failing.beta == approx(-safe.beta) and failing.beta < 0
    assert failing.pf == approx(1 - safe.pf)


@pytest.mark.parametrize("method", [FOSM, PEM, FORM])
def test_a_margin_that_nothing_moves_is_skipped(method):
    result = solved(method, formula_state("3 + 0*x", {"x": STANDARD}).event)
    assert (result.status, result.beta) == ("skipped", None)


@pytest.mark.parametrize("method", ALL_METHODS)
def test_a_failure_raises_and_leaves_no_figure(method):
    algorithm = method(formula_state("log(x - 0.5)", {"x": STANDARD}).event)
    with pytest.raises(AnalysisError, match="undefined"):
        algorithm.run()
    result = algorithm.getResult()
    assert (result.status, result.beta, result.pf) == ("failed", None, None)
