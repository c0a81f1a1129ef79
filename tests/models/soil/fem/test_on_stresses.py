"""The whole slope and `each_sample` on the elastic stresses, against brute force."""

from functools import cache

import numpy as np
import pytest
import skfem
from pytest import approx
from scipy.stats import norm
from support.continua import elastic, factors_of, fem_of, lame_of, peer_mesh, peer_solve
from support.sections import moved, result_of, slope, soil, study_of

from ot_slope.dual import Dual, tangent_of
from ot_slope.models.soil.fem.pieces import Pieces

SEARCH = {"name": "any", "search": "circle", "min_depth": 1.0}
# The fill's circle is critical at the means, but the clay's is the likelier to fail.
FILL, CLAY = (14.0, 0.08), (85.0, 0.4)
SECTION = elastic(
    slope(
        layers=[
            soil("fill", 19, {"dist": "lognormal", "mean": FILL[0], "cov": FILL[1]}, 25),
            soil(
                "clay",
                19,
                {"dist": "lognormal", "mean": CLAY[0], "cov": CLAY[1]},
                0,
                top=[[0, -2], [70, -2]],
            ),
        ]
    ),
    mesh_size=2.5,
)


@cache
def circles():
    """For each of a grid of circles, on scikit-fem's stresses: its length in the fill and in the
    clay, its friction, and its load."""
    model = fem_of(SECTION)
    mesh, modulus = peer_mesh(model.fields), 1e4 * (model.body.layer_of[:, None] + 1)
    basis, u = peer_solve(mesh, modulus, 0.3, 19.0)
    (xx, xy), (yx, yy) = basis.interpolate(u).grad
    lame, shear = lame_of(modulus, 0.3)
    linear = skfem.Basis(mesh, skfem.ElementDG(skfem.ElementTriP1()), intorder=2)
    parts = lame * (xx + yy) + 2 * shear * xx, lame * (xx + yy) + 2 * shear * yy, shear * (xy + yx)
    grid = np.meshgrid(np.arange(0, 70.1, 0.25), np.arange(-10, 10.1, 0.25))
    under = grid[1] <= np.interp(grid[0], [20, 40], [0, 10])
    tables = np.zeros((3, *under.shape))
    inside = [grid[0][under].clip(1e-4, 70 - 1e-4), (grid[1][under] - 1e-4).clip(-10 + 1e-4)]
    rows = np.array_split(np.array(inside), 40, axis=1)
    stresses = np.array([-linear.project(part) for part in parts])
    tables[:, under] = np.hstack([stresses @ linear.probes(each).T for each in rows])
    centre_x, centre_y, bottom = (
        axis.reshape(-1, 1)
        for axis in np.meshgrid(
            np.arange(20, 36.0), np.arange(11, 31.0), [-10, -8, -6, -1.9, -1, -0.5]
        )
    )
    radius, angle = centre_y - bottom, np.linspace(-1.5, 1.5, 600)
    x, y = centre_x + radius * np.sin(angle), centre_y - radius * np.cos(angle)
    length = radius * (angle[1] - angle[0]) * (y < np.interp(x, [20, 40], [0, 10]))
    cells = (
        np.floor((y + 10) * 4 + 0.5).astype(int).clip(0, 80),
        np.rint(x * 4).astype(int).clip(0, 280),
    )
    xx, yy, xy = tables[:, cells[0], cells[1]]
    normal = xx * np.sin(angle) ** 2 + yy * np.cos(angle) ** 2 - xy * np.sin(2 * angle)
    along = (yy - xx) * np.sin(2 * angle) / 2 + xy * np.cos(2 * angle)
    in_fill = y > -2
    terms = in_fill, ~in_fill, in_fill * normal * np.tan(np.radians(25)), along
    return np.array([(term * length).sum(axis=1) for term in terms])[
        :, ~((x < 0) & (length > 0)).any(axis=1)
    ]


def brute_force_beta():
    """The clay's strength at which some circle fails, integrated over the fill's."""
    in_fill, in_clay, friction, load = circles()
    scores, weights = np.polynomial.hermite_e.hermegauss(9)
    fill, clay = (np.sqrt(np.log1p(cov**2)) for _, cov in (FILL, CLAY))
    lacking = load - friction - FILL[0] * np.exp(fill * scores[:, None] - fill**2 / 2) * in_fill
    needed = (lacking[:, in_clay > 0] / in_clay[in_clay > 0]).max(axis=1)
    return norm.isf(weights @ norm.cdf(np.log(needed / CLAY[0]) / clay + clay / 2) / weights.sum())


@pytest.mark.parametrize("facing", [1, -1])
def test_the_whole_slope_fails_on_a_circle_that_is_not_critical_at_the_means(facing):
    result = result_of(
        moved(SECTION | {"surfaces": [SEARCH]}, (facing, 1)), methods=["fosm"], samples=25_000
    )
    state = result["limit_states"]["any"]
    assert (
        result["summary"]["beta"]
        == state["whole_slope"]["beta"]
        == approx(brute_force_beta(), abs=0.08)
    )
    assert state["methods"]["fosm"]["beta"] > state["whole_slope"]["beta"] + 3
    assert np.min(state["whole_slope"]["mechanisms"][0]["points"], axis=0)[1] < -6


def test_each_sample_has_the_least_factor_of_safety_of_any_circle():
    states = study_of(SECTION | {"surfaces": [SEARCH | {"each_sample": True}]}).limit_states
    x = np.array([[14.0, 85], [10, 70], [14, 30], [18, 22]])
    in_fill, in_clay, friction, load = circles()
    factors = (x[:, :1] * in_fill + x[:, 1:] * in_clay + friction) / load
    assert states["any"].respond(x).factor_of_safety == approx(
        factors[:, load > 0].min(axis=1), rel=0.02
    )
    assert states["any.fixed"].respond(x).factor_of_safety[3] > 1.5 * factors[3, load > 0].min()


@cache
def with_random_stiffness():
    fill, clay = SECTION["layers"]
    fill = fill | {"poisson": {"mean": 0.3, "sd": 0.03}, "unit_weight": {"mean": 19, "sd": 1}}
    clay = clay | {"youngs_modulus": {"dist": "lognormal", "mean": 2e4, "cov": 0.6}}
    circle = {"name": "deep", "centre": [28, 18], "radius": 24}
    model = fem_of(
        SECTION | {"layers": [fill, clay], "surfaces": [circle], "mesh_size": 4.0, "seismic": 0.1}
    )
    u = np.random.default_rng(0).standard_normal((12, model.joint.dimension))
    return model, model.joint.to_physical(u)


def test_any_surface_in_any_sample_has_the_limit_states_own_sums_and_gradients(monkeypatch):
    model, x = with_random_stiffness()
    monkeypatch.setattr(model.strains, "batch", 5)
    kernel, values = model.slip_kernels["deep"], model.joint.by_name(Dual.seed(x))
    slip, pairs = kernel.slip, np.array([[0] * 12, np.random.default_rng(1).permutation(12)])
    found = kernel.method.solve(
        slip.section, slip.surface, kernel.method.parameters(model.inputs, values), pairs
    )
    own = kernel(values)
    for side in ("resistance", "load"):
        ours, expected = getattr(found, side), getattr(own, side)[pairs[1]]
        assert ours.value == approx(expected.value, rel=2e-3)
        terms = [tangent_of(each, 0) * model.joint.sds for each in (ours, expected)]
        assert terms[0] == approx(terms[1], abs=0.02 * np.abs(terms[1]).max())


def test_a_negative_cohesion_counts_as_zero_only_in_the_whole_slope():
    model, x = with_random_stiffness()
    kernel, column = model.slip_kernels["deep"], model.joint.names.index("fill.cohesion")
    x = x[[0, 0]]
    x[:, column] = 0, -5
    values, slip = model.joint.by_name(x), kernel.slip
    assert np.ptp(kernel.method.with_floor()(slip.section, slip.surface, values).resistance) < 1e-9
    assert np.ptp(kernel(values).resistance) > 20


def test_a_system_leaves_its_points_out_of_the_whole_slope_and_says_what_they_are():
    model = SECTION | {"surfaces": [SEARCH], "points": [{"name": "deep", "at": [34, -7]}]}
    states = result_of(model, methods=["fosm"], system="series", samples=25_000)["limit_states"]
    assert states["system"]["whole_slope"]["beta"] == approx(brute_force_beta(), abs=0.08)
    assert "not of collapse" in states["deep"]["caveat"] and "caveat" not in states["any"]


def test_the_earthquake_follows_a_trial_surface_that_slides_to_the_right():
    plane = {"name": "plane", "points": [[24, 2], [52, 10]]}
    rigid = moved(slope(seismic=0.2, surfaces=[plane]), (-1, 1))
    kernel = fem_of(elastic(rigid, mesh_size=2.0)).slip_kernels["plane"]
    found = kernel.method(kernel.slip.section, kernel.slip.surface, {})
    assert found.first_factor == approx(factors_of(rigid)["plane"], rel=0.01)


def test_a_trial_surface_has_no_factor_of_safety_without_an_elastic_solution():
    model, x = with_random_stiffness()
    kernel, x = model.slip_kernels["deep"], x[:2].copy()
    x[0, model.joint.names.index("fill.poisson")] = 0.6
    found = kernel.method(kernel.slip.section, kernel.slip.surface, model.joint.by_name(x))
    assert np.isnan(found.margin).tolist() == [True, False]


def test_a_circles_pieces_are_read_on_the_arc_and_not_on_their_chords():
    slip = with_random_stiffness()[0].slip_surfaces["deep"]
    pieces = Pieces.of(slip.section, slip.surface, 4)
    assert np.hypot(pieces.x - 28, pieces.y - 18) == approx(24)
