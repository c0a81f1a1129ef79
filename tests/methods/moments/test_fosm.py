import numpy as np
import pytest
from pytest import approx
from support.formulas import formula_state, solved, standard_normals

from ot_slope import FOSM, AnalysisError

R_AND_S = {"r": {"mean": 200, "sd": 20}, "s": {"mean": 120, "sd": 15}}
COV = np.hypot(20 / 200, 15 / 120)


@pytest.mark.parametrize(
    ("margin", "beta"),
    [("difference", 3.2), ("ratio", (1 - 120 / 200) / COV), ("log", np.log(200 / 120) / COV)],
)
def test_each_margin_has_its_closed_form(margin, beta):
    result = solved(FOSM, formula_state(("r", "s"), R_AND_S, margin=margin).event)
    assert result.beta == approx(beta)
    assert (result.evaluations, result.gradient_evaluations) == (1, 1)


@pytest.mark.parametrize("margin", ["ratio", "log"])
def test_a_ratio_needs_a_positive_load(margin):
    state = formula_state(("r", "-s"), R_AND_S, margin=margin)
    assert solved(FOSM, state.event).status == "skipped"


@pytest.mark.parametrize(
    "other", [{"dist": "beta", "min": 25, "max": 50}, {"dist": "gamma"}, {"dist": "lognormal"}]
)
def test_pairs_whose_covariance_openturns_cannot_integrate(other):
    variables = {
        "x": {"dist": "lognormal", "mean": 10, "sd": 0.5},
        "y": {"mean": 39, "sd": 2, **other},
    }
    state = formula_state("x + y - 45", variables, [("x", "y", -0.5)])
    assert solved(FOSM, state.event).beta == approx(4 / np.sqrt(0.25 + 4 - 1))


@pytest.mark.parametrize("g", ["3 - x1*x2", "sin(x1 + pi/2) - 0.5"])
def test_a_margin_that_is_level_at_the_means_gives_no_index(g):
    with pytest.raises(AnalysisError, match="gradient is zero"):
        solved(FOSM, formula_state(g, standard_normals(2)).event)
