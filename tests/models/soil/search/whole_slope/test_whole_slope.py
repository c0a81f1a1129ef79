"""The whole slope's Pf, against closed forms and independent calculations."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm
from support.drawings import drawn, legend
from support.runs import result_of
from support.sections import METHODS, factor_of, moved, slope, soil

import ot_slope
from ot_slope.models.soil.search.whole_slope.kept_surfaces import KeptSurfaces

STUDIES = Path(__file__).with_name("studies")
SPREAD = np.sqrt(np.log(1 + 0.2**2))


def clay(mean, name="soil", **more):
    return soil(name, cohesion={"dist": "lognormal", "mean": mean, "cov": 0.2}, friction=0, **more)


def exact(factor):
    """β where every factor of safety is in proportion to one `clay`'s strength."""
    return np.log(factor) / SPREAD - SPREAD / 2


def run(model, **tables):
    analysis = {"methods": ["fosm"]} | tables.pop("analysis", {})
    return ot_slope.Study.from_dict({"model": model, "analysis": analysis, **tables}).run()


def whole_of(result, name="critical"):
    return result.to_dict()["limit_states"][name]["whole_slope"]


# By importance sampling over all circles, with a separate program; to about 0.01.
INDEPENDENT = {
    "two-clays": 2.622,
    "homogeneous": 2.547,
    "uncertain-foundation": 2.277,
    "water-level": 3.288,
}


@pytest.mark.parametrize("name", INDEPENDENT)
def test_it_meets_an_independent_calculation(name):
    result = ot_slope.load(STUDIES / f"{name}.toml").run()
    whole = whole_of(result)
    assert result.beta == whole["beta"] == approx(INDEPENDENT[name], abs=0.05)
    assert sum(each["share"] for each in whole["mechanisms"]) == approx(1)
    assert sum(whole["importance"].values()) == approx(1)
    assert all(each["beta"] > whole["beta"] - 1e-9 for each in whole["mechanisms"])


@pytest.mark.parametrize("mean", [20, 30, 33, 50, 70, 100])
def test_it_is_exact_from_near_certain_failure_to_a_pf_of_1e_8(mean):
    result = run(slope(method="bishop", layers=[clay(mean)]))
    assert result.beta == approx(exact(result.summary["factor_of_safety"]), abs=0.06)


@pytest.mark.parametrize(
    ("model", "search"),
    [({"method": method}, "circle") for method in METHODS]
    + [({"method": "janbu"}, "polyline"), ({"type": "embankment"}, "circle")],
)
def test_it_serves_every_method_of_slices(model, search):
    surfaces = [{"name": "slip", "search": search}]
    result = run(moved(slope(layers=[clay(55)], surfaces=surfaces, slices=20) | model, (-1, 1)))
    assert result.beta == approx(exact(result.summary["factor_of_safety"]), abs=0.06)


RIDGE = slope(
    method="bishop",
    ground=[[0, 0], [20, 0], [40, 10], [160, 10], [180, 0], [200, 0]],
    base=-3,
    layers=[
        clay(55, "left"),
        clay(58, "right", polygon=[[100, -3], [200, -3], [200, 10], [100, 10]]),
    ],
)
FACES = {"left": {"exit": [0, 40]}, "right": {"exit": [160, 200]}}


@pytest.fixture(scope="module")
def pf_of_faces():
    return [norm.sf(exact(factor_of(RIDGE, search="circle", **own))) for own in FACES.values()]


def test_two_faces_in_independent_soils_are_a_series_system(pf_of_faces):
    left, right = pf_of_faces
    whole = whole_of(run(RIDGE))
    assert whole["pf"] == approx(left + right - left * right, rel=0.1)
    first, second = whole["mechanisms"]
    assert first["points"][0][0] < 40 and second["points"][0][0] > 160
    assert [first["beta"], second["beta"]] == approx(norm.isf(pf_of_faces), abs=0.06)
    assert first["share"] == approx(left / (left + right), abs=0.04)
    assert whole["importance"]["left.cohesion"] == approx(first["share"], abs=0.02)


def test_a_system_joins_its_searches(pf_of_faces):
    surfaces = [{"name": name, "search": "circle", **own} for name, own in FACES.items()]
    result = run(RIDGE | {"surfaces": surfaces}, analysis={"system": "series"})
    assert [whole_of(result, name)["pf"] for name in FACES] == approx(pf_of_faces, rel=0.1)
    assert result.pf == whole_of(result, "system")["pf"] == approx(sum(pf_of_faces), rel=0.1)


def test_correlated_faces_fail_together(pf_of_faces):
    tie = {"between": ["left.cohesion", "right.cohesion"], "rho": 0.999}
    assert run(RIDGE, correlation=[tie]).pf == approx(pf_of_faces[0], rel=0.1)


def test_the_summary_quotes_the_slope_and_not_its_critical_circle():
    """One circle has F = 1 at su = 26.8 kPa by an independent script: a Pf of 0.0107."""
    result = result_of("till-over-clay")
    state = result.to_dict()["limit_states"]["critical"]
    assert (
        state["methods"]["form"]["beta"] > 7.9 and 0.0107 < result.summary["pf_interval"][1] < 0.013
    )
    assert result.summary["meets_target"] is False
    assert "β of 7.94 is not the slope's" in result.summary["basis"]
    assert "Trust" not in repr(result) and "cross-check on this one surface" in repr(result)
    assert state["whole_slope"]["design_point"]["clay.cohesion"] == approx(26.8, abs=0.4)
    share, beta = legend(drawn(result, "mechanisms-critical"))[-2].split(", β ")
    assert share == "1: 100 % of Pf" and float(beta) == approx(2.30, abs=0.03)


def test_a_negative_cohesion_counts_as_zero_and_slivers_are_named():
    """An independent calculation gives 4.39. Left negative, any such cohesion fails: β 2.5."""
    result = ot_slope.load(STUDIES / "normal-cohesion.toml").run()
    assert result.beta == approx(4.39, abs=0.06)
    assert (
        "Slivers make most" in result.summary["basis"]
        and "min_depth = 0.42" in result.summary["basis"]
    )
    each = {"model.surfaces": [{"name": "slip", "search": "circle", "each_sample": True}]}
    each |= {"analysis": {"methods": ["mc"], "samples": 1500, "whole_slope": False}}
    assert ot_slope.load(STUDIES / "normal-cohesion.toml", each).run().pf == 0


def test_samples_count_where_spencers_root_is_not_sound():
    """Bishop's method is within 2 % on these circles, and sound on nearly all."""
    fill = soil("fill", cohesion=4, friction=29)
    weak = clay(34, "clay", top=[[0, -3], [70, -3]]) | {"unit_weight": 16}
    weak["cohesion"]["cov"] = 0.45
    ground = [[0, 0], [25, 0], [37, 5], [70, 5]]
    bishop, spencer = (
        run(slope(ground=ground, layers=[fill, weak], method=m)) for m in ("bishop", "spencer")
    )
    assert spencer.beta == approx(bishop.beta, abs=0.05)


def test_with_a_random_field_it_agrees_with_a_search_in_every_sample():
    states = ot_slope.load("cho", {"analysis.samples": 3000}).run().to_dict()["limit_states"]
    whole, (low, high) = (
        states["critical"]["whole_slope"],
        states["critical"]["methods"]["mc"]["pf_interval"],
    )
    assert whole["pf_interval"][0] < high and low < whole["pf_interval"][1]
    assert "whole_slope" not in states["critical.fixed"]


def test_a_sweep_and_a_design_use_it_unless_a_method_is_written():
    design = {"vary": "clay.cohesion", "bounds": [50, 90], "target_beta": 3}
    changes = {"analysis.methods": ["fosm"], "design": design}
    sweep = {"sweep": {"vary": "clay.cohesion", "values": [45]}}
    result, spread = ot_slope.load("till-over-clay", changes | sweep).run(), np.sqrt(np.log(1.09))
    found = result.to_dict()["design"]
    assert (found["status"], found["method"]) == ("ok", "whole_slope")
    assert found["value"] == approx(26.9 * np.exp(3 * spread + spread**2 / 2), rel=0.015)
    beta = np.log(45 / 26.9) / spread - spread / 2
    assert result.sweep_records()[0]["whole_slope_beta"] == approx(beta, abs=0.05)
    assert "on the whole slope" in " ".join(repr(result).split())
    written = ot_slope.load("till-over-clay", changes | {"design.method": "fosm"}).run()
    assert written.to_dict()["design"]["method"] == "fosm"


def test_uncertain_means_are_averaged_over():
    layer = clay(55)
    layer["cohesion"]["mean_cov"] = 0.1
    result = run(slope(method="bishop", layers=[layer]))
    moved_by = np.array([0.9, 1.1])
    spreads = np.sqrt(np.log(1 + (0.2 / moved_by) ** 2))  # the standard deviation is kept
    betas = np.log(result.summary["factor_of_safety"] * moved_by) / spreads - spreads / 2
    assert result.pf == approx(norm.sf(betas).mean(), rel=0.1)


def test_a_slope_that_cannot_fail_gets_a_bound():
    bounded = soil(cohesion={"dist": "uniform", "min": 50, "max": 60}, friction=0)
    summary = run(slope(layers=[bounded]), analysis={"target_beta": 4.7}).summary
    assert (summary["beta"], summary["pf"], summary["meets_target"]) == (None, 0, True)


@pytest.mark.parametrize("analysis", [{"whole_slope": False}, {"methods": []}])
def test_it_can_be_left_out(analysis):
    result = run(slope(layers=[clay(55)]), analysis=analysis)
    assert "whole_slope" not in result.to_dict()["limit_states"]["critical"]
    assert ("critical surface alone" in result.summary["basis"]) == ("whole_slope" in analysis)


def test_a_check_that_keeps_finding_worse_surfaces_is_a_warning(monkeypatch):
    search = KeptSurfaces.search
    monkeypatch.setattr(KeptSurfaces, "search", lambda *args: search(*args) / 1.1)
    result = run(slope(method="bishop", layers=[clay(55)]))
    assert "its check did not pass" in result.warnings[0]
    lowest = exact(result.summary["factor_of_safety"] / 1.1)
    assert norm.isf(result.summary["pf_interval"][1]) == approx(lowest, abs=0.12)


def test_spencers_method_on_a_steep_face_meets_no_target_that_bishops_misses():
    layer = soil(
        cohesion={"dist": "lognormal", "mean": 45, "cov": 0.25}, friction={"mean": 25, "sd": 2}
    )
    steep = slope(ground=[[0, 0], [20, 0], [22, 10], [60, 10]], layers=[layer])
    target = {"target_beta": run(steep | {"method": "bishop"}).beta + 0.2}
    assert run(steep | {"method": "spencer"}, analysis=target).summary["meets_target"] is not True


def test_if_it_fails_the_summary_says_so_and_meets_no_target(monkeypatch):
    monkeypatch.setattr(KeptSurfaces, "search", lambda *_: 1 / 0)
    result = run(slope(layers=[clay(55)]), analysis={"methods": ["form"], "target_beta": 1})
    assert result.ok and "the whole slope failed" in result.warnings[0]
    assert (
        result.summary["meets_target"] is None and "whole slope failed" in result.summary["basis"]
    )
    assert "The whole slope failed" in repr(result)


def test_memory_does_not_grow_with_the_samples():
    def peak(samples):
        tracemalloc.start()
        run(slope(method="bishop", layers=[clay(55)]), analysis={"samples": samples})
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    peak(1)
    assert peak(2_000_000) < 1.2 * peak(100_000)
