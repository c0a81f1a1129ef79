from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats
from support import kitaura
from support.kitaura import GUMBEL, layer, tables
from support.runs import result_of

import ot_slope
from ot_slope import Study

FIXED = {name: (mean, 0) for name, (mean, _) in kitaura.FILL.items()}
VALUES, CDF = [0.1, 0.2, 0.3, 0.45, 0.8], [0, 0.3, 0.3, 0.9, 1]
HAZARDS = {
    "gumbel": (GUMBEL, kitaura.gumbel()),
    "lognormal": (
        {"dist": "lognormal", "mean": 0.2, "cov": 0.6},
        stats.lognorm(np.sqrt(np.log(1.36)), scale=0.2 / np.sqrt(1.36)),
    ),
    "table": (
        {"dist": "table", "values": VALUES, "cdf": CDF},
        stats.rv_histogram((np.diff(CDF), VALUES), density=False),
    ),
}


def run(study):
    return Study.from_dict(study).run().to_dict()


def methods(*names, **inputs):
    return run(tables(["fragility", *names], **inputs))["limit_states"]["toe"]["methods"]


@pytest.mark.parametrize("between", ["identical", "independent"])
@pytest.mark.parametrize("excess", [(0, 0), (0.3, 0.09)])
def test_the_curve_is_equation_15(between, excess):
    found = methods(seismic=0.2, between_slices=between, layers=[layer(excess_pore_ratio=excess)])
    options = {"independent": between == "independent", "excess_pore_ratio": excess}
    curve = found["fragility"]["curve"]
    expected = [kitaura.fragility(k, **options) for k in curve["seismic"]]
    assert curve["pf"] == pytest.approx(expected, rel=1e-8)
    assert found["fragility"]["pf"] == pytest.approx(kitaura.fragility(0.2, **options), rel=1e-8)


@pytest.mark.parametrize("name", HAZARDS)
def test_the_integral_over_the_hazard(name):
    written, hazard = HAZARDS[name]
    found = methods(seismic=written, between_slices="independent")["fragility"]
    expected = kitaura.over_hazard(hazard, points=VALUES[1:-1])
    # A table's quantile jumps across an empty row, and that cell is counted at one side of it.
    assert found["pf"] == pytest.approx(expected, rel=1e-3 if name == "table" else 1e-5)
    assert found["beta"] == pytest.approx(stats.norm.isf(found["pf"]))


@pytest.mark.parametrize("name", HAZARDS)
def test_with_fixed_soil_it_is_the_chance_of_passing_the_yield_coefficient(name):
    written, hazard = HAZARDS[name]
    k = optimize.brentq(lambda k: np.subtract(*kitaura.moments(k)[:2]), 0, 1)
    found = methods(seismic=written, layers=[layer(**FIXED)])["fragility"]
    assert found["pf"] == pytest.approx(hazard.sf(k), rel=1e-5)


@pytest.mark.parametrize("between", ["identical", "independent"])
def test_monte_carlo_confirms_it_where_r_and_s_share_nothing(between):
    """Two layers, a random U and correlated strengths, with the unit weights fixed."""
    fixed = {"unit_weight": (17.65, 0), "friction": (25, 1)}
    sand = layer("sand", excess_pore_ratio=(0.3, 0.08), **fixed) | {"top": [[-10, 0], [25, 0]]}
    study = tables(
        ["fragility", "mc"], 40_000, layers=[layer(**fixed), sand], between_slices=between
    )
    study["correlation"] = [{"between": ["fill.cohesion", "sand.cohesion"], "rho": 0.7}]
    found = run(study)["limit_states"]["toe"]["methods"]
    assert found["fragility"]["pf"] == pytest.approx(found["mc"]["pf"], abs=0.0075)  # 3 errors


def test_the_stand_in_section_against_a_separate_calculation_with_numpy_and_scipy():
    assert methods("mc", slices=40, samples=50_000)["mc"]["pf"] == pytest.approx(0.267, abs=0.007)


def test_his_first_case_has_no_uncertain_means():
    methods = result_of("kitaura").to_dict()["limit_states"]["toe"]["methods"]
    assert "uncertain_means" not in methods["fragility"]


def test_uncertain_means_square_pf_after_integrating_over_the_hazard():
    soil = layer(excess_pore_ratio=(0.2, 0))
    soil["excess_pore_ratio"]["mean_cov"] = 0.5
    seismic = GUMBEL | {"mean_cov": 0.2}
    found = methods(seismic=seismic, layers=[soil], between_slices="independent")["fragility"]
    pf = [
        kitaura.over_hazard(kitaura.gumbel(mean), excess_pore_ratio=(excess, 0))
        for mean, excess in product((0.272, 0.408), (0.1, 0.3))
    ]
    expected = {"pf_mean": np.mean(pf), "pf_cov": np.std(pf) / np.mean(pf)}
    assert found["uncertain_means"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("cohesion", [1, 100])
def test_a_certain_outcome_still_compares(cohesion):
    soil = FIXED | {"cohesion": (cohesion, 0.1)}
    inputs = {"layers": [layer(**soil)], "samples": 100}
    resistance, load, variance, _ = kitaura.moments(0.4, independent=False, **soil)
    at_one_k = methods("mc", seismic=0.4, **inputs)["fragility"]
    assert at_one_k["beta"] == pytest.approx((resistance - load) / np.sqrt(variance))
    hazard = {"dist": "uniform", "min": 0.3, "max": 0.5}
    result = run(tables(["fragility", "mc"], seismic=hazard, **inputs))
    state = result["limit_states"]["toe"]
    assert state["methods"]["fragility"]["pf"] == state["methods"]["mc"]["pf"] == (cohesion == 1)
    assert state["comparison"]["note"].startswith("No method gave a reliability index")
    assert any("too near for it to give a β" in text for text in result["warnings"])


@pytest.mark.parametrize(
    ("inputs", "top", "words"),
    [
        (
            {},
            {"correlation": [{"between": ["seismic", "fill.cohesion"], "rho": 0.3}]},
            "independent",
        ),
        (
            {"seismic": "k", "layers": [layer() | {"excess_pore_ratio": "k"}]},
            {"variables": {"k": {"mean": 0.25, "sd": 0.07}}},
            "independent",
        ),
        (
            {
                "seismic": 0.1,
                "layers": [layer(**FIXED)],
                "loads": [{"name": "far", "between": [20, 24], "pressure": {"mean": 9, "sd": 1}}],
            },
            {},
            "does not change",
        ),
    ],
)
def test_it_is_skipped_where_its_closed_form_does_not_hold(inputs, top, words):
    found = run(tables(**inputs) | top)["limit_states"]["toe"]["methods"]["fragility"]
    assert found["status"] == "skipped"
    assert words in found["message"]


def test_it_warns_where_r_and_s_share_most_of_their_scatter():
    """Importance sampling gives β 4.3 here, and the closed form 2.6."""
    fill = {"name": "fill", "cohesion": 0.5, "friction": {"mean": 38, "sd": 2}}
    model = {
        "type": "embankment",
        "ground": [[-10, 0], [0, 0], [6, 4], [25, 4]],
        "base": -5,
        "seismic": {"dist": "gumbel", "mean": 0.1, "cov": 0.2},
        "layers": [fill | {"unit_weight": {"mean": 18, "cov": 0.1}}],
        "surfaces": [{"name": "toe", "centre": [2.5, 6.5], "radius": 7}],
    }
    tables = {"model": model, "analysis": {"methods": ["fragility"]}}
    (warning,) = ot_slope.Study.from_dict(tables).run().warnings
    assert "takes R and S as independent" in warning and "β is 4." in warning
    assert not ot_slope.Study.from_dict(tables, {"fill.unit_weight": 18}).run().warnings


def test_his_case_6_falls_when_the_hazards_mean_is_averaged_first():
    def averaged_cov(spread):
        # Means of c, γ and φ move by a tenth, and keep their standard deviations.
        soils = product(
            *([(f * m, sd) for f in (0.9, 1.1)] for m, sd in list(kitaura.FILL.values())[:3])
        )
        k = np.linspace(0, 1.5, 151)
        hazard = sum(kitaura.gumbel(0.34 * f).pdf(k) for f in (1 - spread, 1 + spread)) / 200
        pf = [
            hazard
            @ [
                kitaura.fragility(x, count=40, **dict(zip(kitaura.FILL, soil, strict=False)))
                for x in k
            ]
            for soil in soils
        ]
        return np.std(pf) / np.mean(pf)

    cases = result_of("kitaura").to_dict()["cases"]
    found = [
        cases[n]["limit_states"]["toe"]["methods"]["fragility"]["uncertain_means"] for n in "26"
    ]
    expected = [averaged_cov(0.1), averaged_cov(0.2)]
    assert [own["averaged_pf_cov"] for own in found] == pytest.approx(expected, abs=0.005)
    assert expected == pytest.approx([0.84, 0.69], abs=0.01)


@pytest.mark.parametrize("rho", [-0.7, 0.7])
def test_correlation_enters_the_variance_of_r(rho):
    """With γ fixed, R is linear in c and tan φ."""
    soil = {"unit_weight": (17.65, 0), "friction": (25, 4)}
    study = tables(seismic=0.2, layers=[layer(**soil)])
    study["correlation"] = [{"between": ["fill.cohesion", "fill.friction"], "rho": rho}]
    resistance, load, *_ = kitaura.moments(0.2, **soil)
    by_c, by_phi = (
        kitaura.moments(0.2, independent=False, **FIXED | {key: (kitaura.FILL | soil)[key]})[2]
        ** 0.5
        for key in ("cohesion", "friction")
    )
    expected = (resistance - load) / np.sqrt(by_c**2 + by_phi**2 + 2 * rho * by_c * by_phi)
    found = run(study)["limit_states"]["toe"]["methods"]["fragility"]
    assert found["beta"] == pytest.approx(expected, rel=1e-8)
    assert found["importance"]["fill.cohesion"] == pytest.approx(by_c**2 / (by_c**2 + by_phi**2))


def test_its_importance_factors_are_forms_where_r_and_s_share_nothing():
    found = methods("form", layers=[layer(unit_weight=(17.65, 0), cohesion=(18, 3))])
    assert found["fragility"]["importance"] == pytest.approx(found["form"]["importance"], abs=0.03)


def test_a_design_by_it_warns_where_the_mean_pf_misses_the_target():
    study = tables(seismic=GUMBEL | {"mean_cov": 0.3}, between_slices="independent")
    design = {"vary": "fill.cohesion", "bounds": [12, 40], "target_pf": 0.01, "method": "fragility"}
    assert any("misses the target" in text for text in run(study | {"design": design})["warnings"])
