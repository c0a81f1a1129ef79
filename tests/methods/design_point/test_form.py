import numpy as np
import pytest
from pytest import approx
from scipy import special, stats
from support.events import block_state
from support.formulas import STANDARD, formula_state, solved, standard_normals

from ot_slope import FORM, AnalysisError

UNIFORM = {"dist": "uniform", "min": -1, "max": 1}
PLANE = standard_normals(2)
# RP numbers are problems of TNO's black-box reliability challenge, written from memory.
HARD = {
    "RP25, a corner": ("max(x1^2 - 8*x2 + 16, -16*x1 + x2 + 32)", PLANE),
    "RP28, a saddle": (
        "x1*x2 - 146.14",
        {"x1": {"mean": 78064, "sd": 11710}, "x2": {"mean": 0.0104, "sd": 0.00156}},
    ),
    "RP31, flat": ("2 - x2 + 256*x1^4", PLANE),
    "RP35, three points": ("min(2 - x2 + exp(-0.1*x1^2) + (0.2*x1)^4, 4.5 - x1*x2)", PLANE),
    "RP53, wavy": (
        "sin(5*x1/2) + 2 - (x1^2 + 4)*(x2 - 1)/20",
        {"x1": {"mean": 1.5, "sd": 1}, "x2": {"mean": 2.5, "sd": 1}},
    ),
    "RP55, bounded": (
        "min(0.2 + 0.6*(x1 - x2)^4 - abs(x1 - x2)/sqrt(2), 5/sqrt(2) - 2.2 - abs(x1 - x2))",
        {"x1": UNIFORM, "x2": UNIFORM},
    ),
    "RP57, a corner and a decoy": (
        "min(max(3 - x1^2 + x2^3, 2 - x1 - 8*x2), (x1 + 3)^2 + (x2 + 3)^2 - 4)",
        PLANE,
    ),
    "RP111, four points": ("12.5 - abs(x1*x2)", PLANE),
    "an island": ("(x1 - 3)^2 + (x2 - 1)^2 - 0.04", PLANE),
    "a wedge pointing sideways": ("max(2 - x1, 2*x1 - x2 - 3)", PLANE),
    "a corner of hollow faces": (
        "max(1.29 + 1.52*x1 + 0.2*x2 - 0.2*x1^2 - 0.09*x1*x2 - 0.13*x2^2,"
        " 2.18 - 1.03*x1 + 1.28*x2 - 0.07*x1^2 - 0.05*x1*x2 + 0.18*x2^2)",
        PLANE,
    ),
    "failing at the origin": ("x1^2 + 2*x2^2 - 4", PLANE),
    "failing at the origin, a corner": ("min(x1 - 1, x2 - 2)", PLANE),
}


def form(g, variables, correlation=()):
    return solved(FORM, formula_state(g, variables, correlation).event)


def brute_force(state):
    """Signed distance to the nearest point of the other outcome, on ever finer grids."""

    def fails(u):
        return state.respond(state.joint.to_physical(u)).margin < 0

    at_origin = fails(np.zeros((1, 2)))[0]
    best = np.zeros(2)
    for reach in (6, 0.6, 0.06):
        axis = np.linspace(-reach, reach, 301)
        grid = best + np.stack(np.meshgrid(axis, axis), -1).reshape(-1, 2)
        other = grid[fails(grid) != at_origin]
        best = other[np.linalg.norm(other, axis=1).argmin()]
    return np.linalg.norm(best) * (-1 if at_origin else 1)


@pytest.mark.parametrize("name", HARD)
def test_hard_problems_against_brute_force(name):
    state = formula_state(*HARD[name])
    assert solved(FORM, state.event).beta == approx(brute_force(state), abs=2e-3)


@pytest.mark.parametrize(
    ("g", "size", "beta"),
    [
        ("x1 + x2", 2, 0),
        ("x1 * x2", 2, 0),
        ("12 - x1", 3, 12),
        ("x1 - 30", 1, -30),
        ("exp(20 - 5*x1) - 1", 2, 4),
        ("1 - exp(5*x1 - 20)", 2, 4),
        ("(2 - x1)^3", 2, 2),
        ("3 - abs(x1)", 3, 3),
        ("4 - x1*x2*x3*x4", 12, np.sqrt(8)),
        ("max(1 - x1, 1 - x2, 1 - x3, 1 - x4, 1 - x5)", 5, np.sqrt(5)),
        ("sqrt(x1 + 3) - 0.1", 2, 2.99),
        ("log(x1 + 3) + 3", 1, 3 - np.exp(-3)),
    ],
)
def test_closed_forms(g, size, beta):
    assert form(g, standard_normals(size)).beta == approx(beta, abs=1e-3)


@pytest.mark.parametrize("size", [3, 10, 40, 80])
@pytest.mark.parametrize(
    ("g", "beta"),
    [
        ("min(3.5 - {a}, 20*(3 - {b}))", 3),
        ("3 - {a} - 0.2*{b}^2", np.sqrt(8.75)),
        ("min(8 - {a}^2 - {b}, 6 - {a}/5 - {b})", np.sqrt(7.75)),
    ],
    ids=["decoy", "saddle", "RP89"],
)
def test_a_nearer_point_is_found_in_any_direction_among_many_variables(g, beta, size):
    directions = np.linalg.qr(np.random.default_rng(size).standard_normal((size, 2)))[0].T
    a, b = ("+".join(f"{c}*x{i}" for i, c in enumerate(row, 1)) for row in directions)
    result = form(g.format(a=f"({a})", b=f"({b})"), standard_normals(size))
    assert result.beta == approx(beta, abs=1e-3)


@pytest.mark.parametrize("beta", [-4, 0.5, 6])
@pytest.mark.parametrize(
    ("written", "reference"),
    [
        (UNIFORM, stats.uniform(-1, 2)),
        ({"dist": "gamma", "mean": 10, "sd": 5}, stats.gamma(4, scale=2.5)),
        ({"dist": "beta", "mean": 0.4, "sd": 0.2, "min": 0, "max": 1}, stats.beta(2, 3)),
        ({"mean": 10, "sd": 5, "min": 0}, stats.truncnorm(-2, np.inf, 10, 5)),
    ],
    ids=["uniform", "gamma", "beta", "truncated"],
)
def test_one_variable_is_exact_up_to_its_bounds(written, reference, beta):
    limit = reference.isf(special.ndtr(-beta))
    assert form(f"{limit} - x", {"x": written}).beta == approx(beta, abs=1e-3)


def test_correlated_lognormals_are_exact():
    variables = {
        "r": {"dist": "lognormal", "mean": 200, "cov": 0.2},
        "s": {"dist": "lognormal", "mean": 100, "cov": 0.3},
    }
    result = form("r - s", variables, [("r", "s", 0.5)])
    variance = np.log(1.04) + np.log(1.09) - 2 * np.log(1.03)
    assert result.beta == approx(np.log(2 * np.sqrt(1.09 / 1.04)) / np.sqrt(variance))
    assert result.design_point["r"] == approx(result.design_point["s"])
    assert result.partial_factors["s"] == approx(result.design_point["s"] / 100)
    assert result.warnings == () and result.other_design_points is None


def test_a_mean_of_zero_has_no_partial_factor():
    assert form("2 - x", {"x": STANDARD}).partial_factors == {"x": None}


@pytest.mark.parametrize(
    ("g", "rivals"),
    [("min(2 - x1, 2.5 + x2)", [2.5]), ("12.5 - abs(x1*x2)", [5] * 3), ("min(2 - x1, 5 + x2)", [])],
)
def test_it_says_when_there_are_several_design_points(g, rivals):
    result = form(g, PLANE)
    assert [other["beta"] for other in result.other_design_points or []] == approx(rivals)
    assert any("several" in warning for warning in result.warnings) == bool(rivals)


def test_it_says_when_the_design_point_is_a_corner():
    assert "corner" in form("max(1 - x1, 2 - x2)", PLANE).warnings[0]


def test_it_says_when_the_margin_is_undefined_nearer_than_the_design_point():
    result = form("5 - x1 + 0*sqrt(x2 + 2.5)", PLANE)
    assert result.beta == approx(5)
    assert "undefined 2.50 standard deviations" in result.warnings[0]
    assert form("2 - x1 + 0*sqrt(x2 + 2.5)", PLANE).warnings == ()


@pytest.mark.parametrize(
    ("g", "variables"),
    [
        ("3 + x1 - x2", {"x1": UNIFORM, "x2": UNIFORM}),
        ("exp(x1)", PLANE),
        ("(x1 + x2 - 2)^2", PLANE),
        ("abs(x1 - 2)", PLANE),
        ("max(3 - x1, 0)", PLANE),
        ("1 / (x1 + 2)", PLANE),
    ],
    ids=["bounded", "asymptote", "square", "abs", "clipped", "pole"],
)
def test_it_invents_no_design_point(g, variables):
    with pytest.raises(AnalysisError, match="no design point"):
        form(g, variables)


@pytest.mark.parametrize("uplift", [200, 400])
def test_lifting_off_governs_a_block_with_ample_cohesion(uplift):
    state = block_state(cohesion={"mean": 100, "sd": 5}, uplift={"mean": uplift, "sd": 50})
    result = solved(FORM, state.event)
    assert result.beta == approx((460 * np.cos(np.radians(46.8)) - uplift) / 50)
    assert result.importance["uplift"] == approx(1)


@pytest.mark.parametrize("seed", range(8))
def test_blocks_that_may_slide_lift_off_or_be_held_against_brute_force(seed):
    cohesion, uplift, force, plunge = np.random.default_rng(seed).uniform(
        [0, 100, 50, -40], [40, 400, 400, 20]
    )
    state = block_state(
        cohesion=cohesion,
        friction=35,
        uplift={"mean": uplift, "sd": 80},
        anchor={"force": {"mean": force, "sd": 90}, "plunge": plunge},
    )
    assert solved(FORM, state.event).beta == approx(brute_force(state), abs=2e-3)
