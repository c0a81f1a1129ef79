"""Variables fitted to measurements."""

import math
import statistics

import numpy as np
import pytest
from scipy import stats
from support.samples import COHESIONS, as_csv, block, result_of

import ot_slope
from ot_slope import StudyError, figures
from ot_slope.probability.goodness_of_fit import goodness
from ot_slope.study.changes import changed

MEAN, SD, N = statistics.mean(COHESIONS), statistics.stdev(COHESIONS), len(COHESIONS)
LOGS = np.log(COHESIONS)
LOGNORMAL = stats.lognorm(LOGS.std(ddof=1), scale=math.exp(LOGS.mean()))
CUT = stats.truncnorm((7 - MEAN) / SD, np.inf, MEAN, SD)


@pytest.fixture
def lab(tmp_path):
    def written(text=None, values=COHESIONS, **keys):
        (tmp_path / "lab.csv").write_text(text or as_csv(["c"], *zip(values)), encoding="utf-8")
        return {"file": str(tmp_path / "lab.csv"), "column": "c", **keys}

    return written


@pytest.mark.parametrize(
    ("keys", "mean", "sd"),
    [
        *(({"dist": dist}, MEAN, SD) for dist in ("normal", "Gamma", "gumbel", "weibull")),
        ({"dist": "beta", "min": 0, "max": 20}, MEAN, SD),
        ({"dist": "lognormal"}, LOGNORMAL.mean(), LOGNORMAL.std()),
        ({"dist": "exponential"}, MEAN, MEAN),
        ({"dist": "uniform"}, (7.75 + 13) / 2, 5.25 * (1 + 2 / 12) / math.sqrt(12)),
        ({"min": 7}, CUT.mean(), CUT.std()),
        ({"cov": 0.1, "scale": 2}, 2 * MEAN, 0.2 * MEAN),
    ],
)
def test_moments(lab, keys, mean, sd):
    found = result_of(block(cohesion=lab(**keys)))["variables"]["cohesion"]
    assert (found["mean"], found["sd"]) == pytest.approx((mean, sd), rel=1e-6)


def test_a_triangular_fit_finds_the_triangle(lab):
    truth = stats.triang(0.25, 4, 8)
    keys = lab(values=truth.ppf((np.arange(400) + 0.5) / 400), dist="triangular")
    result = result_of(block(cohesion=keys))
    found = result["variables"]["cohesion"]
    assert (found["mean"], found["sd"]) == pytest.approx((truth.mean(), truth.std()), rel=0.02)
    assert not result["warnings"]


def test_mean_cov_from_the_data_is_the_standard_error(lab):
    def uncertain(cohesion):
        methods = result_of(block(cohesion=cohesion))["limit_states"]["sliding"]["methods"]
        return methods["fosm"]["uncertain_means"]

    written = {"mean": MEAN, "sd": SD, "mean_cov": stats.sem(COHESIONS) / MEAN}
    assert uncertain(lab(mean_cov="data")) == pytest.approx(uncertain(written), rel=1e-6, abs=0)


def test_the_test_of_fit_allows_for_estimated_parameters():
    # D'Agostino and Stephens' formula for a normal of unknown mean and sd, 0.34 < A²* < 0.6.
    sample = stats.lognorm(0.36).ppf((np.arange(40) + 0.5) / 40)
    statistic, p_value = goodness("normal", tuple(sample))
    known = stats.norm(sample.mean(), sample.std(ddof=1))
    terms = (2 * np.arange(40) + 1) * (known.logcdf(sample) + known.logsf(sample[::-1]))
    assert statistic == pytest.approx(-40 - terms.mean())
    modified = statistic * (1 + 0.75 / 40 + 2.25 / 40**2)
    assert 0.34 < modified < 0.6  # with known parameters, p would be over 0.6
    expected = math.exp(0.9177 - 4.279 * modified - 1.38 * modified**2)
    assert p_value == pytest.approx(expected, abs=3 * math.sqrt(expected * (1 - expected) / 400))


def test_warnings(lab):
    def said(**keys):
        return " ".join(result_of(block(cohesion=lab(**keys)))["warnings"])

    skewed = stats.lognorm(0.7, scale=10).ppf((np.arange(40) + 0.5) / 40)
    assert "fits its 40 measurements poorly" in said(values=skewed)
    assert not said(values=skewed, dist="lognormal")
    assert "4 measurements are too few" in said(values=COHESIONS[:4])
    assert "leave out 2 of its 10" in said(max=12)
    assert "marked 'lb'" in said(text=as_csv(["c (lb)"], *zip(COHESIONS)))
    assert not said(text=as_csv(["c"], ["kN/m²"], *zip(COHESIONS)))


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("c\nMPa\n1\n2\n3", {}, "in MPa, and this input is in kPa; `scale = 1000`"),
        ("c (peak) [MPa]\n1\n2\n3", {"scale": 100}, "`scale = 1000`"),
        ("c (kgf/cm2)\n1\n2\n3", {}, "`scale = 98.0665`"),
        ("c (°)\n1\n2\n3", {}, "in °, and this input is in kPa"),
        ("test,c\nA,1\nB,2\nC,3\nMean,2", {}, "line 5: 'Mean' marks a summary"),
        ("c\n1\n2\n<5", {}, "line 4, column 1 .c.: '<5' is not a number"),
        ("a,c\n<5,1\n2,2\n3,3\n4,4", {"column": 1}, "line 2, column 1 .a.: '<5' is not"),
        ("c\n1\n2", {}, "needs 3 values"),
        ("c\n2\n2\n2", {}, "no scatter"),
        ("c\n0\n2\n3", {"dist": "lognormal"}, "above zero"),
        ("c\n-2\n0\n3", {"mean_cov": "data"}, "too near zero"),
        (None, {"dist": "beta", "min": 8, "max": 20}, "1 of its values lie outside"),
        (None, {"column": 4}, "no row has a value in column 4"),
        (None, {"dist": "cauchy"}, "cohesion.dist: must be"),
        (None, {"shet": "A"}, "cohesion.shet: unknown key; did you mean 'sheet'"),
    ],
)
def test_refusals(lab, text, keys, cause):
    with pytest.raises(StudyError, match=cause):
        result_of(block(cohesion=lab(text, **keys)))


def test_a_shared_variable_is_checked_against_the_unit_of_its_input(lab):
    tables = block(cohesion="c") | {"variables": {"c": lab("c (MPa)\n0.01\n0.02\n0.03")}}
    with pytest.raises(StudyError, match="in MPa"):
        result_of(tables)
    converted = result_of(changed(tables, {"cohesion.scale": 1000}))
    assert converted["variables"]["c"]["mean"] == pytest.approx(20)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"cohesion.mean": 8}, ("normal", 8, SD)),
        ({"cohesion.cov": 0.1}, ("normal", MEAN, 0.1 * MEAN)),
        ({"cohesion.dist": "gamma"}, ("gamma", MEAN, SD)),
        ({"cohesion.column": 1}, ("normal", MEAN, SD)),
        ({"cohesion": {"mean": 5, "sd": 1}}, ("normal", 5, 1)),
    ],
)
def test_changes(lab, change, expected):
    found = result_of(changed(block(cohesion=lab()), change))["variables"]["cohesion"]
    assert tuple(found.values()) == pytest.approx(expected)


@pytest.mark.parametrize("dist", ["normal", "uniform"])
def test_sweep_and_design_move_the_mean_and_keep_the_sd(lab, dist):
    result = result_of(
        block(cohesion=lab(dist=dist), friction=20)
        | {"sweep": {"vary": "cohesion", "values": [9, 14]}}
        | {"design": {"vary": "cohesion", "bounds": [4, 30], "target_beta": 3, "method": "fosm"}}
    )
    needed = 46 * (0.5 - math.cos(math.pi / 6) * math.tan(math.radians(20)))  # for R = S
    sd = result["variables"]["cohesion"]["sd"]
    betas = [step["limit_states"]["sliding"]["methods"]["fosm"]["beta"] for step in result["sweep"]]
    assert betas == pytest.approx([(9 - needed) / sd, (14 - needed) / sd])
    assert result["design"]["value"] == pytest.approx(needed + 3 * sd, rel=1e-3)


def test_the_figure_shows_every_measurement_against_the_density(lab):
    ax = figures.input_histogram(ot_slope.Study.from_dict(block(cohesion=lab())).run())
    ax = ax.axes[0] if hasattr(ax, "savefig") else ax
    assert [mark[0, 0] for mark in ax.collections[0].get_segments()] == sorted(COHESIONS)
    x, density = ax.lines[0].get_data()
    assert density == pytest.approx(stats.norm(MEAN, SD).pdf(x))
