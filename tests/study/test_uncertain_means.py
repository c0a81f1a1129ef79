from itertools import product

import numpy as np
import pytest
from scipy import optimize, special, stats
from support.study_tables import block_tables

from ot_slope import Study, StudyError

METHODS = ["fosm", "pem", "mc", "form"]


def run(tables):
    return Study.from_dict(tables).run().to_dict()


def formula(margin, methods=METHODS, samples=40_000, **variables):
    return {
        "variables": variables,
        "model": {"type": "formula", "limit_states": {"g": margin}},
        "analysis": {"methods": methods, "samples": samples},
    }


def estimates(data):
    (state,) = data["limit_states"].values()
    return {name: found.get("uncertain_means") for name, found in state["methods"].items()}


def moments(pf):
    return {"pf_mean": np.mean(pf), "pf_cov": np.std(pf) / np.mean(pf)}


def weibull(mean):
    def cov(shape):
        return np.sqrt(special.gamma(1 + 2 / shape) / special.gamma(1 + 1 / shape) ** 2 - 1)

    shape = optimize.brentq(lambda shape: cov(shape) - 2 / mean, 1, 50)
    return stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))


def beta(mean):
    size = mean * (20 - mean) / 4 - 1
    return stats.beta(size * mean / 20, size * (1 - mean / 20), scale=20)


GUMBEL_SCALE = 2 * np.sqrt(6) / np.pi
# Each as written with a mean of 10, and with the same standard deviation about the mean m.
KINDS = {
    "normal": ({"mean": 10, "cov": 0.2}, lambda m: stats.norm(m, 2)),
    "truncated": (
        {"mean": 10, "sd": 2, "min": 6},
        lambda m: stats.truncnorm((6 - m) / 2, np.inf, m, 2),
    ),
    "lognormal": (
        {"dist": "lognormal", "mean": 10, "cov": 0.2},
        lambda m: stats.lognorm(np.sqrt(np.log1p(4 / m**2)), scale=m / np.sqrt(1 + 4 / m**2)),
    ),
    "gamma": ({"dist": "gamma", "mean": 10, "sd": 2}, lambda m: stats.gamma(m * m / 4, 0, 4 / m)),
    "gumbel": (
        {"dist": "gumbel", "mean": 10, "sd": 2},
        lambda m: stats.gumbel_r(m - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE),
    ),
    "weibull": ({"dist": "weibull", "mean": 10, "sd": 2}, weibull),
    "beta": ({"dist": "beta", "mean": 10, "sd": 2, "min": 0, "max": 20}, beta),
    "exponential": ({"dist": "exponential", "mean": 10}, lambda m: stats.expon(m - 10, 10)),
    "uniform": ({"dist": "uniform", "min": 5, "max": 15}, lambda m: stats.uniform(m - 5, 10)),
    "triangular": (
        {"dist": "triangular", "min": 4, "mode": 8, "max": 18},
        lambda m: stats.triang(4 / 14, m - 6, 14),
    ),
    "table": (
        {"dist": "table", "values": [4, 8, 20], "cdf": [0, 0.5, 1]},
        lambda m: stats.rv_histogram(([1, 1], np.array([-6, -2, 10]) + m), density=False),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_distribution_keeps_its_scatter(kind):
    written, about = KINDS[kind]
    found = estimates(run(formula("x - 8.5", ["fosm", "form"], x=written | {"mean_cov": 0.1})))
    moved = [about(9), about(11)]
    assert found["form"] == pytest.approx(moments([x.cdf(8.5) for x in moved]), rel=1e-4)
    by_moments = [stats.norm.cdf(8.5, x.mean(), x.std()) for x in moved]
    assert found["fosm"] == pytest.approx(moments(by_moments), rel=1e-4)


VARIABLES = {
    "r": {"mean": 10, "sd": 2, "mean_cov": 0.1},
    "s": {"mean": 5, "sd": 1},
    "fixed": {"mean": 2, "sd": 0, "mean_cov": 0.5},
}
CORRELATION = [{"between": ["r", "s"], "rho": 0.25}]  # so that r − s has a variance of 4


def margin(r, s, fixed):
    return r - s - fixed


def linear_study(kind):
    tables = formula("r - s - fixed", **VARIABLES) | {"correlation": CORRELATION}
    if kind == "formula":
        return Study.from_dict(tables)
    return Study.from_function(
        margin,
        VARIABLES,
        gradient=(lambda **_: {"r": 1, "s": -1, "fixed": -1}) if kind == "gradient" else None,
        vectorized=kind != "function",
        correlation=CORRELATION,
        analysis=tables["analysis"],
    )


@pytest.mark.parametrize("kind", ["formula", "function", "gradient"])
def test_every_method_with_a_fixed_input_and_correlation(kind):
    data = linear_study(kind).run().to_dict()
    expected = moments([stats.norm.sf((r - 5 - f) / 2) for r, f in product((9, 11), (1, 3))])
    found = estimates(data)
    for method in METHODS:
        assert found[method] == pytest.approx(expected, rel=0.04 if method == "mc" else 1e-5)
    assert data["limit_states"]["g"]["methods"]["form"]["beta"] == pytest.approx(1.5)


def test_the_block_and_case_keys():
    tables = block_tables(friction=39.0, cohesion={"mean": 10, "sd": 2, "mean_cov": 0.1})
    tables["analysis"] = {"methods": ["form"]}
    tables["cases"] = {
        "wider": {"cohesion.mean_cov": 0.2, "friction.mean_cov": 0.05},
        "known": {"cohesion.mean_cov": 0},
    }

    def pf(cohesion, friction=39):
        dip = np.radians(46.8)
        needed = 460 * (np.sin(dip) - np.cos(dip) * np.tan(np.radians(friction))) / 10.96
        return stats.norm.cdf(needed, cohesion, 2)

    data = run(tables)
    assert estimates(data)["form"] == pytest.approx(moments([pf(9), pf(11)]), rel=1e-5)
    wider = moments([pf(*point) for point in product((8, 12), (37.05, 40.95))])
    assert estimates(data["cases"]["wider"])["form"] == pytest.approx(wider, rel=1e-5)
    assert estimates(data["cases"]["known"])["form"] is None


def test_a_point_without_a_pf_leaves_no_estimate():
    data = run(formula("sqrt(x) - 0.5", ["fosm"], x={"mean": 1, "sd": 0.1}))
    assert estimates(data)["fosm"] is None
    data = run(formula("sqrt(x - 0.8) - 0.1", ["fosm"], x={"mean": 1, "sd": 0.1, "mean_cov": 0.3}))
    assert estimates(data)["fosm"] == {"pf_mean": None, "pf_cov": None}
    assert any("no Pf at 1 of the 2 points" in text for text in data["warnings"])


@pytest.mark.parametrize(
    ("margin", "method", "x", "words"),
    [
        ("x", "mc", {"mean": 5, "sd": 1, "mean_cov": 0.1}, "too few to estimate the mean"),
        ("x", "form", {"mean": 5, "sd": 0, "mean_cov": 0.1}, "mean_cov has no effect"),
        (
            "3 - abs(x - 2)",
            "form",
            {"mean": 4, "sd": 1, "mean_cov": 0.45},
            "at one or more of the points, found several design points",
        ),
    ],
)
def test_warnings(margin, method, x, words):
    assert any(words in text for text in run(formula(margin, [method], 1000, x=x))["warnings"])


def uncertain(mean, mean_cov, **keys):
    return {"mean": mean, "cov": 0.5 if keys else 0.01, "mean_cov": mean_cov} | keys


@pytest.mark.parametrize(
    ("inputs", "rho", "words"),
    [
        ({"cohesion": uncertain(10, 1)}, 0, "cohesion.mean_cov"),
        ({"cohesion": uncertain(10, -0.1)}, 0, "cohesion.mean_cov"),
        ({"dip": uncertain(80, 0.2)}, 0, "dip: mean_cov moves its mean to 96"),
        ({"cohesion": uncertain(10, 0.6, dist="beta", min=0, max=15)}, 0, "with the mean moved"),
        (
            {name: uncertain(20, 0.6, dist="lognormal") for name in ("cohesion", "friction")},
            -0.7,
            "once mean_cov has moved the means",
        ),
    ],
)
def test_refusals_come_before_the_run(inputs, rho, words):
    correlation = [{"between": ["cohesion", "friction"], "rho": rho}]
    with pytest.raises(StudyError, match=words):
        Study.from_dict(block_tables(**inputs) | {"correlation": correlation})


def test_at_most_ten_means_are_uncertain():
    variables = {f"x{i}": uncertain(1, 0.1) for i in range(11)}
    with pytest.raises(StudyError, match=r"x10\.mean_cov: at most 10"):
        Study.from_dict(formula(" + ".join(variables), **variables))


def test_an_uncertain_variance_and_an_input_that_is_averaged_first():
    r = {"mean": 10, "sd": 2, "mean_cov": 0.1, "variance_cov": 0.5}
    tables = formula("r - s", ["form"], r=r, s={"mean": 5, "sd": 0, "mean_cov": 0.2})
    tables["analysis"]["average_first"] = ["s"]
    pf = np.array([[stats.norm.cdf(s, m, v**0.5) for s in (4, 6)] for m in (9, 11) for v in (2, 6)])
    found = run(tables)["limit_states"]["g"]["methods"]["form"]["uncertain_means"]
    covs = [each.std() / each.mean() for each in (pf, pf.mean(axis=1))]
    assert list(found.values()) == pytest.approx([pf.mean(), *covs], rel=1e-5)


@pytest.mark.parametrize(
    ("x", "more", "said"),
    [
        ({"dist": "uniform", "min": 0, "max": 1, "variance_cov": 0.1}, {}, "takes no variance_cov"),
        (
            {"dist": "beta", "mean": 5, "sd": 4, "min": 0, "max": 10, "variance_cov": 0.9},
            {},
            "variance moved",
        ),
        ({"mean": 1, "sd": 1}, {"analysis": {"average_first": ["y"]}}, "no input 'y'"),
        (
            {"mean": 1, "sd": 1},
            {"cases": {"a": {}}, "published": {"source": "s", "cases": {"b": {}}}},
            "no case 'b'",
        ),
    ],
)
def test_mistakes_in_the_keys_beside_mean_cov(x, more, said):
    with pytest.raises(StudyError, match=said):
        Study.from_dict(formula("x", ["form"], x=x) | more)
