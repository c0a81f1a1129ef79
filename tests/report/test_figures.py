"""The figure functions, and the numbers that their artists hold."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch
from scipy import stats
from support.runs import result_of
from support.study_tables import block_tables, formula_tables

import ot_slope
from ot_slope import figures, style


def run(tables, **changes):
    return ot_slope.Study.from_dict(tables, changes).run()


def drawn(function, result, *names, **options):
    return function(result, *names, ax=Figure().add_subplot(), **options)


def method(result, name, case=""):
    return next(r for r in result.records() if (r["method"], r["case"]) == (name, case))


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def marked(ax, marker):
    return np.vstack([line.get_xydata() for line in ax.lines if line.get_marker() == marker])


def contours(ax):
    """The failure boundary, then FOSM's line."""
    return [c.get_paths()[0].vertices for c in ax.collections if not c.filled]


@pytest.fixture(scope="module")
def block():
    further = {
        "cases": {"weak": {"friction": {"mean": 36, "sd": 2}}},
        "sweep": {"vary": "cohesion", "values": [8, 12]},
        "design": {"vary": "cohesion", "bounds": [5, 20], "target_beta": 3},
        "fragility": {"vary": "cohesion", "values": [8, 12]},
    }
    return run(block_tables() | further)


@pytest.fixture(scope="module")
def linear():
    """g = 10 − 4x − 3y: β = 2, at (1.6, 1.2)."""
    return run(formula_tables({"g": "10 - 4*x - 3*y"}, "xy"))


@pytest.mark.parametrize(
    "name", sorted(set(figures.__all__) - {"uncertain_means", "updated_input"})
)
def test_each_draws_on_the_axes_given_and_changes_no_setting(block, name):
    ax, other = Figure().subplots(2)
    with mpl.rc_context({"font.size": 17}):
        before = mpl.rcParams.copy()
        assert getattr(figures, name)(block, ax=ax) is ax
        assert dict.items(mpl.rcParams) == dict.items(before)
    assert ax.has_data() and not other.has_data()
    assert (ax.get_ylabel() if name == "convergence" else ax.get_xlabel()).endswith(")")  # a unit


def test_without_axes_it_makes_a_pyplot_figure(block):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    assert figures.beta(block).figure is pyplot.gcf()
    pyplot.close()


def test_beta_is_marked_with_the_sampling_interval(linear):
    ax, sampled = drawn(figures.beta, linear), method(linear, "mc")
    assert [marked(ax, marker)[0, 0] for marker in "sD^"] == pytest.approx([2, 2, 2], abs=1e-5)
    assert marked(ax, "o")[0, 0] == pytest.approx(stats.norm.isf(sampled["pf"]))
    ends = stats.norm.isf([sampled["pf_high"], sampled["pf_low"]])
    assert marked(ax, "|")[:, 0] == pytest.approx(ends)


def test_each_case_has_its_row(block):
    ax = drawn(figures.beta_by_case, block)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["base case", "weak"]
    assert list(marked(ax, "^")[:, 0]) == [method(block, "form", c)["beta"] for c in ("", "weak")]


def test_importance_names_the_largest_four_and_sums_the_rest():
    tables = formula_tables({"g": "20 - a - 2*b - 3*c - 4*d - 5*f - 6*h"}, "abcdfh")
    ax = drawn(figures.importance, run(tables, **{"analysis.methods": ["fosm"]}))
    assert legend(ax) == ["h", "f", "d", "c", "the rest (2)"]
    widths = [bar.get_width() for bar in ax.patches]
    assert widths == pytest.approx(np.array([36, 25, 16, 9, 5]) / 0.91)


def areas(ax, chosen):
    steps = [p.get_data() for p in ax.patches if isinstance(p, StepPatch) and chosen(p)]
    return [step.values @ np.diff(step.edges) for step in steps]


def is_failing(patch):
    return same_color(patch.get_facecolor()[:3], style.RED)


def test_the_failing_area_is_pf_in_each_case(block):
    ax = drawn(figures.factor_of_safety, block)
    pfs = [method(block, "mc", case)["pf"] for case in ("", "weak")]
    assert areas(ax, is_failing) == pytest.approx(pfs)
    assert areas(ax, lambda patch: not patch.get_fill()) == pytest.approx([1, 1], abs=2e-3)


def test_rare_failures_stay_in_the_histogram():
    result = run(formula_tables({"g": "3.5 - x"}), **{"analysis.samples": 100_000})
    pf = method(result, "mc")["pf"]
    assert pf > 0
    assert areas(drawn(figures.factor_of_safety, result), is_failing) == pytest.approx([pf])


def test_an_inputs_curves_are_its_densities_in_the_cases(block):
    ax = drawn(figures.input_histogram, block, "friction")
    for line, mean in zip(ax.lines, (39, 36), strict=True):
        x, density = line.get_data()
        assert density == pytest.approx(stats.norm.pdf(x, mean, 2))
    for bars, mean in zip(ax.patches, (39, 36), strict=True):
        density, edges, _ = bars.get_data()
        assert density @ np.diff(edges**2 / 2) == pytest.approx(mean, abs=0.2)


def test_convergence_ends_at_the_result_and_its_interval(linear):
    ax, sampled = drawn(figures.convergence, linear), method(linear, "mc")
    assert ax.lines[0].get_xydata()[-1] == pytest.approx([2000, sampled["pf"]])
    band = ax.collections[0].get_paths()[0].vertices
    ends = np.unique(band[band[:, 0] == 2000, 1])
    assert ends == pytest.approx([sampled["pf_low"], sampled["pf_high"]])


def test_the_plane_of_a_linear_margin(linear):
    ax = drawn(figures.standard_space, linear)
    boundary, fosm = contours(ax)
    assert boundary @ [4, 3] == pytest.approx(10, abs=0.01)
    assert fosm @ [4, 3] == pytest.approx(10, abs=0.01)
    assert marked(ax, "^")[0] == pytest.approx([1.6, 1.2], abs=1e-4)
    assert np.abs(marked(ax, "D")) == pytest.approx(np.ones((4, 2)))
    assert (marked(ax, "x") @ [4, 3]).min() > 9.99
    assert (marked(ax, ".") @ [4, 3]).max() < 10.01


def test_the_design_point_is_the_boundarys_nearest_with_correlated_lognormals():
    # ln R − ln S is normal, so β has a closed form.
    tables = formula_tables({"g": {"resistance": "r", "load": "s"}}, "")
    tables["variables"] = {
        "r": {"dist": "lognormal", "mean": 2, "cov": 0.3},
        "s": {"dist": "lognormal", "mean": 1, "cov": 0.2},
    }
    tables["correlation"] = [{"between": ["r", "s"], "rho": 0.4}]
    variance = np.log(1.09) + np.log(1.04) - 2 * np.log(1 + 0.4 * 0.3 * 0.2)
    beta = np.log(2 * np.sqrt(1.04 / 1.09)) / np.sqrt(variance)
    ax = drawn(figures.standard_space, run(tables))
    (point,) = marked(ax, "^")
    assert np.hypot(*point) == pytest.approx(beta, abs=1e-3)
    assert contours(ax)[0] @ point / beta == pytest.approx(beta, abs=0.01)


def test_every_design_point_is_drawn():
    ax = drawn(figures.standard_space, run(formula_tables({"g": "3 - x*y"}, "xy")))
    points = np.sort(marked(ax, "^"), axis=0)
    assert points == pytest.approx(np.sqrt(3) * np.array([[-1, -1], [1, 1]]), abs=1e-3)


def test_without_form_the_view_still_reaches_the_boundary():
    tables = formula_tables({"g": "6 - x - y/9"}, "xy")
    ax = drawn(figures.standard_space, run(tables, **{"analysis.methods": ["fosm"]}))
    assert "limit state surface" in legend(ax)


@pytest.mark.parametrize("dip", [0, 30, 60, 90])
def test_the_blocks_forces_have_their_directions_and_sizes(dip):
    tables = block_tables(dip=dip, uplift=60, seismic=0.1, anchor={"force": 20, "plunge": 15})
    ax = drawn(figures.drawing, run(tables, **{"analysis.methods": []}))
    arrows = [np.subtract(a.xy, a.xyann) for a in ax.texts if a.arrow_patch]
    bearings = [np.angle(complex(*arrow)) for arrow in arrows[:5]]
    expected = np.radians([-90, 180, dip + 90, -15, dip + 180])  # W, kW, U, T, S
    assert np.cos(bearings - expected) == pytest.approx(1)
    a = np.radians(dip)
    load = 460 * (np.sin(a) + 0.1 * np.cos(a)) - 20 * np.cos(a + np.radians(15))
    assert {"kW, seismic: 46 kN/m", f"S, driving: {load:.4g} kN/m"} <= set(legend(ax))


def test_names_are_drawn_as_written():
    variables = {name: {"mean": 0, "sd": 1} for name in (r"$\oops$", "_leading")}
    study = ot_slope.Study.from_function(
        lambda **x: 3 - 2 * x[r"$\oops$"] - x["_leading"], variables, analysis={"methods": ["fosm"]}
    )
    ax = drawn(figures.importance, study.run())
    ax.figure.draw_without_rendering()  # as mathematics, the first name would raise
    assert legend(ax) == [r"\$\oops\$", "_leading"]


def test_a_figure_that_cannot_be_drawn_says_why(block):
    with pytest.raises(ot_slope.StudyError, match="did you mean 'sliding'"):
        drawn(figures.importance, block, "slidng")
    with pytest.raises(ot_slope.StudyError, match="did you mean 'weak'"):
        drawn(figures.beta, block, case="week")
    result = run(formula_tables({"g": "2 - x"}), **{"analysis.methods": ["form"]})
    with pytest.raises(ot_slope.StudyError, match="needs a Monte Carlo or Latin hypercube run"):
        drawn(figures.convergence, result)
    with pytest.raises(ot_slope.StudyError, match="needs two random variables"):
        drawn(figures.standard_space, result)


def test_the_mean_and_cov_of_pf_stand_beside_the_published_values(block):
    result = result_of("kitaura")
    ax = figures.uncertain_means(result, ax=Figure().subplots())
    means, covs = ([line.get_xdata() for line in panel.lines] for panel in ax.child_axes)
    assert means[1][:7] == pytest.approx([0.155, 0.187, 0.198, 0.204, 0.199, 0.198, 0.733])
    assert means[0][:3] == pytest.approx([0.134, 0.202, 0.246], abs=0.006)
    assert [own[5] for own in covs] == pytest.approx([1.095, 0.69, 0.49], abs=0.02)
    betas = [line.get_xdata()[0] for line in drawn(figures.beta_by_case, result).lines]
    assert betas == pytest.approx(stats.norm.isf(means[0]))
    with pytest.raises(ot_slope.StudyError, match="mean_cov"):
        figures.uncertain_means(block)
