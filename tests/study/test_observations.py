"""Updating, against closed forms, quadrature and plain weighting of the prior."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.stats import lognorm, multivariate_normal, norm
from support.memory import with_peak_memory
from support.parallel import untimed

import ot_slope
from ot_slope import Study, StudyError
from ot_slope.models.soil.search.each_sample import EachSampleKernel

STANDARD = {"mean": 0, "sd": 1}


def formula(variables, resistance, load, *observations, **tables):
    return {
        "variables": variables,
        "model": {
            "type": "formula",
            "limit_states": {"g": {"resistance": resistance, "load": load}},
        },
        "analysis": {"methods": []} | tables.pop("analysis", {}),
        "observations": [{"name": f"o{i}"} | own for i, own in enumerate(observations, 1)],
    } | tables


def run(tables, changes=None):
    return Study.from_dict(tables, changes).run().to_dict()


def measured(value, sd, **changes):
    return {"outcome": "measured", "value": value, "sd": sd, "set": changes}


def proof_load(**tables):
    variables = {"r": {"mean": 1000, "sd": 180}, "q": {"mean": 620, "sd": 90}, "left": 1}
    return formula(variables, "left * r", "q", {"outcome": "survived", "set": {"q": 800}}, **tables)


def proof_beta(left=1.0):
    sd = np.hypot(180 * left, 90)
    rho = -180 * left / sd  # between −r and the margin
    both = multivariate_normal.cdf([200 / 180, (620 - 1000 * left) / sd], cov=[[1, rho], [rho, 1]])
    return -norm.ppf(both / norm.cdf(200 / 180))


def test_a_proof_load_serves_cases_sweeps_and_designs_and_none_of_them_moves_it():
    data = run(
        proof_load(
            cases={"corroded": {"left": 0.9}},
            sweep={"vary": "left", "values": [0.8]},
            design={"vary": "left", "bounds": [0.7, 1.2], "target_beta": 2.5},
            analysis={"methods": ["form"], "target_beta": 2.6},
        )
    )
    assert data["summary"]["beta"] == approx(proof_beta(), abs=0.02)
    assert data["summary"]["meets_target"] and not data["warnings"]
    assert data["cases"]["corroded"]["summary"]["beta"] == approx(proof_beta(0.9), abs=0.02)
    swept = data["sweep"][0]["updated"]["limit_states"]["g"]
    assert swept["beta"] == approx(proof_beta(0.8), abs=0.02)
    assert proof_beta(data["design"]["value"]) == approx(2.5, abs=0.03)
    assert data["limit_states"]["g"]["methods"]["form"]["beta"] == approx(380 / np.hypot(180, 90))
    after = data["updated"]["variables"]
    mean = 1000 + 180 * norm.pdf(200 / 180) / norm.cdf(200 / 180)
    assert after["r"]["mean"] == approx(mean, abs=3) and after["q"]["sd"] == 90
    assert data["updated"]["observed"] == ["r"]


def test_the_fragility_curve_is_cut_off_at_the_load_that_was_survived():
    found = run(proof_load(fragility={"vary": "q"}, analysis={"methods": ["form"]}))["fragility"]
    curve, loads = found["limit_states"]["g"], np.array(found["values"])
    before = norm.cdf(loads, 1000, 180)
    after = (before - norm.cdf(800, 1000, 180)).clip(0) / norm.sf(800, 1000, 180)
    assert 800 in loads and curve["pf"] == approx(after, rel=0.05, abs=1e-9)
    assert curve["pf_before"] == approx(before, rel=1e-3)
    assert curve["total"]["beta"] == approx(proof_beta(), abs=0.02)


def test_a_held_variable_that_was_observed_is_held_in_the_observation_too():
    variables = {"a": STANDARD, "b": STANDARD, "k": 0}
    tables = formula(variables, "2", "b + k * a", measured(1, 0.5, k=1))
    tables |= {"fragility": {"vary": "a", "values": [-1, 1]}, "analysis": {"methods": ["form"]}}
    betas = run(tables)["fragility"]["limit_states"]["g"]["beta"]
    assert betas == approx([(2 - 0.8 * (1 - a)) / 0.2**0.5 for a in (-1, 1)], abs=0.03)


@pytest.mark.parametrize("count", [2, 6, 40])
def test_a_rare_failure_after_a_precise_reading_of_half_the_variables(count):
    names, half = [f"x{i}" for i in range(count)], count // 2
    load = f"{'+'.join(names[:half])} + k * ({'+'.join(names[half:])})"
    value, gain = 1.5 * half**0.5, half / (half + 0.01**2)
    limit = gain * value + 4.265 * (half * (1 - gain) + half) ** 0.5
    variables = dict.fromkeys(names, STANDARD) | {"k": 1}
    data = run(formula(variables, str(limit), load, measured(value, 0.01, k=0)))
    assert data["summary"]["beta"] == approx(4.265, abs=0.02)


def test_the_interval_holds_on_a_thin_curved_ridge():
    def density(x, mean, cov):
        spread = np.sqrt(np.log1p(cov**2))
        return lognorm.pdf(x, spread, scale=mean * np.exp(-(spread**2) / 2))

    b, (errors, weights) = np.linspace(1e-4, 2.64, 20001), np.polynomial.hermite_e.hermegauss(21)
    a = (53 + 0.02 * errors[:, None] - 20 * b) / 50
    weights = weights[:, None] * density(a, 1, 0.3) * density(b, 0.6, 0.4)
    pf = weights[100 * a + 90 * b > 190].sum() / weights.sum()
    variables = {
        "a": {"dist": "lognormal", "mean": 1, "cov": 0.3},
        "b": {"dist": "lognormal", "mean": 0.6, "cov": 0.4},
    } | {"p": 100, "q": 90}
    tables = formula(variables, "190", "p * a + q * b", measured(53, 0.02, p=50, q=20))
    found = [run(tables, {"analysis.seed": seed})["summary"] for seed in range(10)]
    assert [own["pf"] for own in found] == approx([pf] * 10, rel=0.1)
    assert sum(own["pf_interval"][0] < pf < own["pf_interval"][1] for own in found) >= 8


def test_four_regions_of_failure_all_count():
    variables = {"x": STANDARD, "y": STANDARD, "z": STANDARD, "k": 1}
    load = "k * max(abs(x), abs(z)) + (1 - k) * y"
    data = run(formula(variables, "4.3", load, measured(1, 0.1, k=0)))
    assert data["summary"]["pf"] == approx(4 * norm.sf(4.3), rel=0.15)


@pytest.mark.parametrize("order", [1, -1])
def test_a_correlated_variable_learns_though_it_was_not_seen(order):
    variables = dict([("r", {"mean": 5, "sd": 1}), ("s", STANDARD)][::order])
    tables = formula(variables, "r", "s", measured(2, 1))
    data = run(tables | {"correlation": [{"between": ["r", "s"], "rho": -0.6}]})
    after = data["updated"]["variables"]["r"]
    assert (after["mean"], after["sd"]) == approx((4.4, 0.82**0.5), abs=0.02)
    assert data["summary"]["beta"] == approx(3.4 / (0.82 + 0.5 + 0.6) ** 0.5, abs=0.02)


def test_a_distribution_in_set_is_another_variable_even_if_it_is_the_same():
    variables = {"r": {"mean": 2, "sd": 1}, "s": STANDARD}
    data = run(formula(variables, "r", "s", {"outcome": "survived", "set": {"s": STANDARD}}))
    both = multivariate_normal.cdf([2**0.5, -(2**0.5)], cov=[[1, -0.5], [-0.5, 1]])
    assert data["summary"]["pf"] == approx(both / norm.cdf(2**0.5), rel=0.04)


def test_a_case_with_another_distribution_has_a_new_variable_and_says_so():
    data = run(proof_load(cases={"tested": {"r.sd": 100}}))
    assert data["cases"]["tested"]["summary"]["beta"] == approx(380 / np.hypot(100, 90), abs=0.02)
    (warning,) = data["warnings"]
    assert warning.startswith("case tested: r: ") and "new variable" in warning
    assert "Not updated" in data["cases"]["tested"]["summary"]["basis"]


def test_a_case_with_nothing_random_has_nothing_to_update():
    assert Study.from_dict(proof_load(cases={"fixed": {"r": 1000, "q": 600}})).run().ok


@pytest.mark.parametrize("seed", range(3))
def test_the_rarer_explanation_of_a_reading_counts(seed):
    variables = {"x": {"mean": 1, "sd": 1}, "k": 0}
    tables = formula(variables, "2", "k * abs(x) - (1 - k) * x", measured(3, 0.05, k=1))
    assert run(tables, {"analysis.seed": seed})["summary"]["pf"] == approx(0.0025, rel=0.15)


@pytest.mark.parametrize("seed", range(4))
def test_a_mode_that_the_margin_does_not_lead_to_leaves_no_false_bound(seed):
    names = [f"x{i}" for i in range(9)]
    load = f"k * z + (1 - k) * max(({'+'.join(names)}) / 3, 9 - 100 * (4 - y))"
    variables = dict.fromkeys([*names, "y", "z"], STANDARD) | {"k": 0}
    found = run(formula(variables, "9", load, measured(1, 0.5, k=1)), {"analysis.seed": seed})
    assert found["summary"]["pf"] in (None, approx(norm.sf(4), rel=0.6))


def test_few_tests_leave_finite_moments():
    strength = {"dist": "lognormal", "mean": 1000, "cov": 0.2, "tests": 6}
    after = run(proof_load(), {"r": strength})["updated"]["variables"]["r"]
    assert 1000 < after["mean"] < 1200 and 150 < after["sd"] < 350


def test_a_curve_over_the_only_variable_that_was_observed():
    tables = proof_load(
        fragility={"vary": "r", "values": [810, 900]}, analysis={"methods": ["form"]}
    )
    assert run(tables)["fragility"]["limit_states"]["g"]["beta"] == approx([190 / 90, 280 / 90])


def test_holding_a_variable_leaves_an_observations_own_distribution_of_it():
    variables = {"r": {"mean": 10, "sd": 1.5}, "q": {"mean": 5, "sd": 1}, "a": 1}
    seen = ({"outcome": "survived", "set": own} for own in ({"a": 0.5}, {"q.mean": 8}))
    tables = formula(variables, "r", "a * q", *seen, analysis={"methods": ["form"]})
    data = run(tables | {"fragility": {"vary": "q", "values": [7, 8]}})
    assert data["fragility"]["limit_states"]["g"]["beta"] == approx([2.88, 1.89], abs=0.03)


def test_a_failure_updates_the_model_factor():
    factor = {"model_factor": {"mean": 1, "sd": 0.1}}
    slip = {"outcome": "failed", "set": {"s": 1}}
    data = run(formula({"s": {"mean": 0.8, "sd": 0.01}}, "1.25", "s", slip, analysis=factor))
    precision = 1 / 0.1**2 + 1 / 0.04**2
    after = data["updated"]["variables"]["model_factor"]
    assert after["mean"] == approx((100 + 0.8 / 0.04**2) / precision, abs=0.002)
    assert after["sd"] == approx(precision**-0.5, rel=0.03)


def test_a_system_fails_if_any_member_does():
    tables = formula(
        {"a": STANDARD, "b": STANDARD}, "3", "a", measured(1, 1) | {"limit_state": "g"}
    )
    tables["model"]["limit_states"]["h"] = {"resistance": "3.5", "load": "b"}
    data = run(tables, {"analysis.system": "series"})
    assert data["summary"]["limit_state"] == "system"
    assert data["summary"]["pf"] == approx(norm.sf(2.5 * 2**0.5) + norm.sf(3.5), rel=0.05)


def test_the_posterior_is_that_of_openturns_own_sampler():
    variables = {"r": {"dist": "lognormal", "mean": 12, "cov": 0.3}, "s": {"mean": 7, "sd": 1}}
    study = Study.from_dict(formula(variables, "r", "s", {"outcome": "failed", "sd": 0.1}))
    prior = study.limit_states["g"].distribution
    chain = ot.RandomWalkMetropolisHastings(prior, [8, 7], ot.Normal([0, 0], [1, 1]))
    link = ot.SymbolicFunction(["r", "s"], ["r / s", "0.1"])
    chain.setLikelihood(ot.Normal(), [[1.0]], link)
    ot.RandomGenerator.SetSeed(1)
    theirs, ours = chain.getSample(20_000)[2000:], study.run().to_dict()["updated"]["variables"]
    assert [own["mean"] for own in ours.values()] == approx(list(theirs.computeMean()), abs=0.1)


@pytest.mark.parametrize(
    ("observations", "name", "chance"),
    [
        ([{"outcome": "survived", "set": {"s": 16}}], "o1", norm.sf(6)),
        ([measured(9.5, 0.1)], "o1", norm.sf(4.5 / 1.01**0.5)),
        ([measured(5, 0.1), measured(4.3, 0.1)], "o2", norm.sf(0.7 / (0.01 + 1 / 101) ** 0.5)),
    ],
)
def test_an_unlikely_observation_is_named_and_no_target_is_met(observations, name, chance):
    variables = {"r": {"mean": 10, "sd": 1}, "s": {"mean": 5, "sd": 1}}
    data = run(formula(variables, "r", "s", *observations, analysis={"target_beta": 0}))
    assert np.log(data["updated"]["observations"][name]["probability"] / chance) == approx(0, abs=1)
    (warning,) = data["warnings"]
    assert f"observation {name} is very unlikely" in warning
    assert data["summary"]["meets_target"] is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis.samples": 60}, "effective samples"),
        ({"r": {"dist": "uniform", "min": 500, "max": 700}}, "observation o1 cannot be explained"),
    ],
)
def test_a_failed_update_gives_no_number(changes, words):
    result = Study.from_dict(proof_load(analysis={"methods": ["form"]}), changes).run()
    assert not result.ok and result.pf is None and words in result.summary["basis"]
    assert words in repr(result).replace("\n", "") and words in result.warnings[-1]


@pytest.mark.parametrize(
    ("then", "now"), [({}, {}), ({"left": 1}, {}), ({"left": 0.9}, {"q.dist": "gumbel"})]
)
def test_surviving_with_the_load_left_alone_meets_no_target(then, now):
    tables = proof_load(analysis={"target_beta": 3})
    tables["observations"][0]["set"] = then
    data = run(tables, now)
    assert data["summary"]["pf"] == 0 and data["summary"]["meets_target"] is None
    assert "same for ever" in data["warnings"][-1]


@pytest.mark.parametrize(
    ("own", "changes", "words"),
    [
        ({"outcome": "measured"}, {}, "needs a value"),
        ({"sd": 0.1}, {}, "takes no sd"),
        ({"stage": 1}, {}, "no stages"),
        ({"limit_state": "h"}, {}, "there is no 'h'"),
        ({"set": {"qq": 1}}, {}, r"observations\[o1\]: set"),
        ({"set": {"q": 1, "r": 2}}, {}, "teaches nothing"),
        ({"outcome": "failed"}, {"limit_states.g": "r - q"}, "bare safety margin"),
        ({}, {"r.mean_cov": 0.1}, "mean_cov"),
        (
            {},
            {"design": {"vary": "left", "bounds": [1, 2], "target_beta": 3, "method": "mc"}},
            "aims",
        ),
    ],
)
def test_mistakes_are_refused_by_name(own, changes, words):
    tables = proof_load()
    tables["observations"][0] |= own
    with pytest.raises(StudyError, match=words):
        Study.from_dict(tables, changes)


def test_a_users_function_is_updated_and_what_it_raises_is_a_failure():
    def result(function):
        variables, own = proof_load()["variables"], proof_load()["observations"]
        return Study.from_function(
            function, variables, vectorized=True, observations=own, analysis={"methods": []}
        ).run()

    assert result(lambda r, q, left: (r, q)).beta == approx(proof_beta(), abs=0.02)
    failed = result(lambda r, q, left: (r, q) if np.min(r) > 700 else 1 / 0)
    assert not failed.ok and failed.pf is None


def test_memory_does_not_grow_with_samples():
    small, large = (
        with_peak_memory(Study.from_dict(proof_load(), {"analysis.samples": n}).run)[1]
        for n in (400_000, 2_000_000)
    )
    assert large < 1.2 * small


@pytest.mark.filterwarnings("error:the workers")
def test_workers_and_a_saved_result_give_the_same(tmp_path):
    study = Study.from_dict(proof_load())
    result = study.run()
    with ThreadPoolExecutor(2) as pool:
        assert untimed(study.run(executor=pool)) == untimed(result)
    result.save(tmp_path)
    assert repr(ot_slope.Result.load(tmp_path)) == repr(result)
    assert "After the observations" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("scale", [{}, {"scale_of_fluctuation": [30, 8]}])
def test_a_slip_on_a_search_against_a_search_in_each_sample_of_the_prior(scale):
    tables = {
        "variables": {"k": 0},
        "model": {
            "type": "slope",
            "method": "bishop",
            "slices": 20,
            "seismic": "k",
            "ground": [[0, 0], [15, 0], [27, 6], [45, 6]],
            "base": -4,
            "layers": [
                {
                    "name": "fill",
                    "unit_weight": 19,
                    "cohesion": 6,
                    "friction": {"mean": 24, "sd": 4},
                },
                {
                    "name": "clay",
                    "top": [[0, 0], [45, 0]],
                    "unit_weight": 17,
                    "cohesion": {"dist": "lognormal", "mean": 24, "cov": 0.25} | scale,
                    "friction": 0,
                },
            ],
        },
        "analysis": {"methods": []},
        "observations": [{"name": "slip", "outcome": "failed", "sd": 0.1, "set": {"k": 0.05}}],
    }

    def factors(changes):
        state = Study.from_dict(tables | {"observations": []}, changes).limit_states["critical"]
        values = state.joint.by_name(state.joint.to_physical(state.joint.trial_points(2000)))
        return EachSampleKernel(state.kernel, state.joint)(values).factor_of_safety

    weights = norm.pdf(factors({"k": 0.05}), 1, 0.1)
    beta = -norm.ppf(np.average(factors({}) < 1, weights=weights))
    data = run(tables)
    assert data["summary"]["beta"] == approx(beta, abs=0.1)
    assert "whole slope" in data["summary"]["basis"]


def test_a_stage_that_the_wall_lacks_or_a_strut_not_yet_in_is_refused():
    for own, words in ({"stage": 4}, "only 3"), ({"limit_state": "lower.buckling"}, "by stage 2"):
        seen = {"name": "seen", "outcome": "survived", "limit_state": "bending", "stage": 2} | own
        with pytest.raises(StudyError, match=words):
            ot_slope.load("monitored-wall", {"observations": [seen]})
