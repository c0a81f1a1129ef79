import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import special
from support.events import block_state, foreign_event
from support.formulas import formula_state, solved, standard_normals

from ot_slope import SORM, Study


def on(g, count=2):
    return solved(SORM, formula_state(g, standard_normals(count)).event)


def as_system(**members):
    model = {"type": "formula", "limit_states": members}
    tables = {"variables": standard_normals(4), "model": model, "analysis": {"system": "series"}}
    return solved(SORM, Study.from_dict(tables).limit_states["system"].event)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_paraboloid_gives_breitungs_figure_with_its_sign(side, unit):
    result = on(f"{side * unit} * (3 - x1 + 0.1*(x2 + x3)^2 - 0.02*(x2 - x3)^2)", 3)
    chance = special.ndtr(-3) / np.sqrt((1 + 3 * 0.4) * (1 - 3 * 0.08))
    assert result.beta == approx(-side * special.ndtri(chance), abs=1e-5)
    assert result.pf == approx(chance if side > 0 else 1 - chance, rel=1e-4)
    assert result.warnings == ()


def test_it_matches_openturns_own_on_the_block():
    state, solver = block_state(), ot.AbdoRackwitz()
    solver.setStartingPoint(state.distribution.getMean())
    theirs = ot.SORM(solver, state.event)
    theirs.run()
    expected = theirs.getResult().getEventProbabilityBreitung()
    assert solved(SORM, state.event).pf == approx(expected, rel=1e-4)


def test_a_function_with_no_gradient_will_do():
    function = ot.PythonFunction(2, 1, lambda x: [3 - x[0] + 0.1 * x[1] ** 2])
    result = solved(SORM, foreign_event(function, ot.Normal(2)))
    assert result.pf == approx(special.ndtr(-3) / np.sqrt(1.6), rel=1e-4)


def test_one_variable_has_no_curvature():
    assert on("4 - exp(x1)", 1).beta == approx(np.log(4))


@pytest.mark.parametrize(
    ("g", "reason"), [("max(2 - x1, 2 - x2)", "corner"), ("9 - x1^2 - x2^2", "too tightly")]
)
def test_where_the_formula_has_no_meaning_it_is_skipped(g, reason):
    result = on(g)
    assert (result.status, result.pf) == ("skipped", None) and reason in result.message


@pytest.mark.parametrize(
    ("g", "doubt"),
    [
        ("3 - x1*x2", "several design points"),
        ("0.2 - x1 + x2^2", "too curved"),
        ("3 - x1 + max(x2, 0)^2", "curvature jumps"),
    ],
)
def test_doubts_are_said(g, doubt):
    assert doubt in on(g).warnings[0]


def test_a_system_takes_each_members_corrected_index():
    result = as_system(a="3 - x1 + 0.1*x2^2", b="3 - x3 + 0.2*x4^2")
    alone = special.ndtr(-3) / np.sqrt([1.6, 2.2])
    assert result.pf == approx(1 - np.prod(1 - alone), rel=1e-3)


def test_a_system_does_not_drop_a_rare_member_that_it_cannot_correct():
    result = as_system(a="max(3 - x1, 3 - x2)", b="6 - x3")
    assert result.status == "skipped" and "limit state a" in result.message
