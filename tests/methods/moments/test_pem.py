from itertools import pairwise

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support.formulas import STANDARD, formula_state, solved, standard_normals

from ot_slope import PEM, AnalysisError

SKEWED = {
    "a": {"dist": "lognormal", "mean": 10, "sd": 4},
    "b": {"dist": "exponential", "mean": 1},
    "c": {"dist": "triangular", "min": 0, "mode": 3, "max": 3.5},
}


def index(margins, weights):
    mean = weights @ margins
    return mean / np.sqrt(weights @ (margins - mean) ** 2)


def test_rosenblueths_weights_for_two_correlated_variables():
    variables = {"a": {"mean": 4, "sd": 1}, "b": {"mean": 3, "sd": 2}}
    result = solved(PEM, formula_state("a^2 * b - 5", variables, [("a", "b", 0.6)]).event)
    a, b = np.array([[5, 5, 3, 3], [5, 1, 5, 1]])
    assert result.beta == approx(index(a**2 * b - 5, np.array([1.6, 0.4, 0.4, 1.6]) / 4))
    assert result.evaluations == 4


def test_with_skewness_it_is_gauss_quadrature():
    state = formula_state("a * c - b^3", SKEWED)
    experiment = ot.GaussProductExperiment(state.distribution, [2] * 3)
    points, weights = map(np.array, experiment.generateWithWeights())
    a, b, c = points.T
    expected = index(a * c - b**3, weights)
    assert solved(PEM, state.event, skewness=True).beta == approx(expected)
    assert solved(PEM, state.event).beta != approx(expected, abs=0.01)


@pytest.mark.parametrize("skewness", [False, True])
@pytest.mark.parametrize(("size", "points"), [(1, 2), (3, 8), (12, 4096), (13, 27), (30, 61)])
def test_a_linear_margin_is_exact_whatever_the_skew_and_correlation(size, points, skewness):
    variables = {f"x{i}": {"dist": "lognormal", "mean": 2, "sd": 0.5} for i in range(size)}
    slopes = np.arange(1.0, size + 1)
    g = " + ".join(f"{slope} * {name}" for slope, name in zip(slopes, variables, strict=True))
    state = formula_state(g, variables, [(a, b, -0.3) for a, b in pairwise(variables)])
    result = solved(PEM, state.event, skewness=skewness)
    variance = 0.25 * (slopes @ slopes - 0.6 * slopes[1:] @ slopes[:-1])
    assert result.beta == approx(2 * slopes.sum() / np.sqrt(variance))
    assert list(result.importance.values()) == approx(slopes**2 / (slopes @ slopes))
    assert result.evaluations == points
    assert any("2n + 1" in warning for warning in result.warnings) == (size > 12)


def test_the_cheaper_scheme_keeps_each_variables_curvature_in_the_mean():
    variables = standard_normals(14)
    g = " + ".join(f"({name} + 1)^2" for name in variables)
    assert solved(PEM, formula_state(g, variables).event).beta == approx(28 / np.sqrt(4 * 14))


def test_points_that_all_give_one_margin_give_no_index():
    with pytest.raises(AnalysisError, match="same at all of its points"):
        solved(PEM, formula_state("4 - x^2", {"x": STANDARD}).event)


def test_negative_weights_never_pass_for_a_variance():
    pairs = [("x1", "x2", -0.45), ("x1", "x3", -0.45), ("x2", "x3", -0.45)]
    state = formula_state("12 - (x1 + x2 + x3)^2", standard_normals(3), pairs)
    with pytest.raises(AnalysisError, match="no variance"):
        solved(PEM, state.event)
