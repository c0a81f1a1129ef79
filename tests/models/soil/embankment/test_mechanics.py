import math

import numpy as np
import pytest
from support import kitaura
from support.kitaura import layer, tables

from ot_slope import Study, StudyError

SEARCH = [{"name": "toe", "search": "circle"}]


def run(study):
    return Study.from_dict(study).run().to_dict()


def toe(methods=(), **inputs):
    return run(tables(methods, **inputs))["limit_states"]["toe"]


@pytest.mark.parametrize(("k", "excess", "count"), [(0, 0, 10), (0.34, 0, 40), (0.2, 0.5, 7)])
def test_equation_9(k, excess, count):
    properties = {"excess_pore_ratio": (excess, 0)}
    found = toe(seismic=k, slices=count, layers=[layer(**properties)])
    expected = kitaura.moments(k, count, **properties)[:2]
    assert (found["resistance"], found["load"]) == pytest.approx(expected, rel=1e-10)


def test_each_slice_takes_its_own_values_and_its_base_the_layer_at_its_middle():
    sand = layer("sand", cohesion=(4, 1), unit_weight=(20, 1), excess_pore_ratio=(0.4, 0.1))
    layers = [layer(), sand | {"top": [[-10, 0.5], [25, 0.5]]}]
    study = Study.from_dict(tables(layers=layers, between_slices="independent"))
    state = study.limit_states["toe"]
    x = state.joint.to_physical(np.random.default_rng(0).standard_normal((1, 71)))[0]
    at = dict(zip(state.distribution.getDescription(), x, strict=True))
    margin, k = 0, at["seismic"]
    for i, (width, floor, top, length, alpha) in enumerate(kitaura.slices(10), 1):
        level, base = min(max(0.5, floor), top), "sand" if floor < 0.5 else "fill"
        weight = width * (top - level) * at[f"fill.unit_weight[{i}]"]
        weight += width * (level - floor) * at[f"sand.unit_weight[{i}]"]
        normal = weight * (math.cos(alpha) - k * math.sin(alpha))
        normal *= 1 - at.get(f"{base}.excess_pore_ratio[{i}]", 0)
        margin += at[f"{base}.cohesion[{i}]"] * length
        margin += normal * math.tan(math.radians(at[f"{base}.friction[{i}]"]))
        margin -= weight * (math.sin(alpha) + k * math.cos(alpha))
    assert state.function(x)[0] == pytest.approx(margin, rel=1e-10)


def test_at_the_centroid_the_load_is_that_of_equation_8():
    moment = sum(
        width * (top - floor) * (7 * math.sin(alpha) + 0.3 * (6.5 - (top + floor) / 2))
        for width, floor, top, _, alpha in kitaura.slices(10)
    )
    found = toe(seismic=0.3, seismic_at="centroid")
    assert found["load"] == pytest.approx(17.65 * moment / 7, rel=1e-10)
    assert found["resistance"] == pytest.approx(kitaura.moments(0.3)[0], rel=1e-10)


@pytest.mark.parametrize("seismic_at", ["arc", "centroid"])
def test_the_factor_of_safety_is_one_at_the_yield_coefficient(seismic_at):
    inputs = {
        "seismic_at": seismic_at,
        "layers": [layer(excess_pore_ratio=(0.2, 0.05))],
        "water": {"table": [[-10, 0], [0, 0], [25, 3]]},
        "loads": [{"name": "road", "between": [7, 12], "pressure": 10}],
        "crack": {"depth": 1, "water": 0.5},
    }
    k = toe(**inputs)["details"]["yield_coefficient"]
    assert toe(**inputs, seismic=k)["factor_of_safety"] == pytest.approx(1, abs=1e-10)


def test_the_critical_circle_yields_at_the_least_yield_coefficient():
    details = toe(surfaces=SEARCH, slices=40, seismic=0.1)["details"]
    least = details["least_yield_coefficient"]
    assert least < details["yield_coefficient"]
    found = toe(surfaces=SEARCH, slices=40, seismic=least)
    assert found["factor_of_safety"] == pytest.approx(1, abs=1e-3)


def test_a_search_for_the_least_beta_beats_the_given_circle_and_the_least_factor():
    surfaces = [
        {"name": "given", "centre": kitaura.CENTRE, "radius": kitaura.RADIUS},
        {"name": "fs", "search": "circle"},
        {"name": "beta", "search": "circle", "minimise": "beta"},
    ]
    states = run(tables(["fosm"], surfaces=surfaces, between_slices="independent"))["limit_states"]
    assert min(states, key=lambda name: states[name]["factor_of_safety"]) == "fs"
    assert min(states, key=lambda name: states[name]["methods"]["fosm"]["beta"]) == "beta"


@pytest.mark.parametrize("between", ["identical", "independent"])
def test_a_mirrored_embankment_gives_the_same(between):
    inputs = {"methods": ["fragility", "form"], "between_slices": between}
    left = toe(**inputs)["methods"]
    right = toe(
        **inputs,
        ground=[[-x, y] for x, y in kitaura.GROUND],
        surfaces=[{"name": "toe", "centre": [-2.5, 6.5], "radius": 7}],
    )["methods"]
    assert right["fragility"]["pf"] == pytest.approx(left["fragility"]["pf"], rel=1e-9)
    assert right["form"]["design_point"] == pytest.approx(left["form"]["design_point"], rel=1e-6)


def test_independent_slices_sum_importance_and_average_the_design_point():
    """With cohesion alone random the margin is linear, and FORM has a closed form."""
    soil = layer(unit_weight=(17.65, 0), friction=(25, 0))
    form = toe(["form"], layers=[soil], seismic=0.3, between_slices="independent")["methods"][
        "form"
    ]
    lengths = np.array([length for *_, length, _ in kitaura.slices(10)])
    margin = np.subtract(*kitaura.moments(0.3)[:2])
    design = 11.77 - margin * lengths / (lengths @ lengths)
    assert form["beta"] == pytest.approx(margin / (3.531 * np.linalg.norm(lengths)))
    assert form["importance"] == pytest.approx({"fill.cohesion": 1})
    each = {f"fill.cohesion[{i}]": value for i, value in enumerate(design, 1)}
    assert form["design_point"] == pytest.approx(each | {"fill.cohesion": design.mean()})
    assert form["partial_factors"]["fill.cohesion"] == pytest.approx(design.mean() / 11.77)


def test_independent_slices_correlate_only_within_a_slice():
    study = tables(["fosm"], seismic=0.3, between_slices="independent")
    study["model"]["layers"] = [layer(unit_weight=(17.65, 0))]
    study["correlation"] = [{"between": ["fill.cohesion", "fill.friction"], "rho": -0.5}]
    variance, sd_tan = 0, math.radians(2.5) / math.cos(math.radians(25)) ** 2
    for width, floor, top, length, alpha in kitaura.slices(10):
        normal = 17.65 * width * (top - floor) * (math.cos(alpha) - 0.3 * math.sin(alpha))
        a, b = 3.531 * length, normal * sd_tan
        variance += a * a + b * b - a * b
    expected = np.subtract(*kitaura.moments(0.3)[:2]) / math.sqrt(variance)
    assert run(study)["limit_states"]["toe"]["methods"]["fosm"]["beta"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"between_slices": "independent"}, "depends on the number of slices (10)"),
        ({"slices": 3, "surfaces": SEARCH}, "use more slices"),
        ({"surfaces": [{"name": "toe", "points": [[0, 0], [9, 4]]}]}, "is for a circle"),
    ],
)
def test_warnings(inputs, words):
    assert not run(tables([]))["warnings"]
    assert sum(words in text for text in run(tables([], **inputs))["warnings"]) == 1


@pytest.mark.parametrize(
    ("inputs", "top", "words"),
    [
        ({"slices": 700}, {}, "use fewer slices"),
        ({"layers": [layer(excess_pore_ratio=(1.2, 0))]}, {}, "excess_pore_ratio.*at most 1"),
        ({"method": "bishop"}, {}, "model.method"),
        (
            {},
            {"correlation": [{"between": ["seismic", "fill.cohesion"], "rho": 0.2}]},
            "no correlation between fill.cohesion and seismic",
        ),
        (
            {"seismic": "k", "layers": [layer() | {"excess_pore_ratio": "k"}]},
            {"variables": {"k": {"mean": 0.3, "sd": 0.05}}},
            "only layers can use it",
        ),
    ],
)
def test_refusals(inputs, top, words):
    with pytest.raises(StudyError, match=words):
        Study.from_dict(tables(between_slices="independent", **inputs) | top)


def test_uncertain_means_keep_the_surface_found_at_the_written_means():
    def state(surface, cohesion, **doubt):
        soil = layer(cohesion=(cohesion, 3))
        soil["cohesion"] |= doubt
        return toe(["fosm"], layers=[soil], surfaces=[{"name": "toe", **surface}])

    sought = state({"search": "circle"}, 12, mean_cov=0.5)
    circle = {key: sought["details"][key] for key in ("centre", "radius")}
    pf = [state(circle, cohesion)["methods"]["fosm"]["pf"] for cohesion in (6, 18)]
    assert sought["methods"]["fosm"]["uncertain_means"]["pf_mean"] == pytest.approx(np.mean(pf))
