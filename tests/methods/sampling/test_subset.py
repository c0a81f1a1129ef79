import openturns as ot
import pytest
from pytest import approx
from scipy import special, stats
from support.events import foreign_event
from support.formulas import formula_state, solved, standard_normals

from ot_slope import SubsetSimulation


def on(g, count=1, **options):
    return solved(SubsetSimulation, formula_state(g, standard_normals(count)).event, **options)


@pytest.mark.parametrize(
    "g",
    [
        "min(3.5 - x1, 1)",
        "max(3.5 - x1, -0.001)",
        "max(2 - x1, 0) + min(3.5 - x1, 1)",
        "(3.5 - x1) / abs(3.5 - x1)",
    ],
)
def test_plateaus_do_not_bias_it(g):
    result = on(g, samples=500_000)
    assert result.pf == approx(special.ndtr(-3.5), rel=0.3)


def test_a_margin_clipped_at_zero_fails_only_if_zero_does():
    closed, open_ = (
        solved(SubsetSimulation, foreign_event("max(3.5 - a, 0)", ot.Normal(2), operator))
        for operator in (ot.LessOrEqual, ot.Less)
    )
    assert closed.pf == approx(special.ndtr(-3.5), rel=0.2)
    assert (open_.pf, open_.beta) == (0, None)


def test_it_needs_no_design_point():
    result = on("40 - " + " - ".join(f"x{i}^2" for i in range(1, 7)), 6)
    assert result.pf == approx(stats.chi2.sf(40, 6), rel=0.4)
    assert "several failure regions" in result.warnings[0]


def test_importance_is_alpha_squared_on_a_plane():
    result = on("20 - 3*x1 - 4*x2", 2)
    assert result.importance == approx({"x1": 0.36, "x2": 0.64}, abs=0.03)
    assert result.warnings == ()


@pytest.mark.parametrize("g", ["1 + 0*x1", "1 + x1^2", "30 - x1"])
def test_no_failure_gives_a_bound_and_no_index(g):
    result = on(g, samples=10_000)
    assert (result.pf, result.beta, result.pf_interval[0]) == (0, None, 0)
    assert 0 < result.pf_interval[1] < 0.01


def test_too_small_a_budget_is_said():
    assert "raise samples" in on("5.3 - x1", samples=4000).warnings[0]
