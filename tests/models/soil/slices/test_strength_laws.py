"""The laws of strength, against closed forms and a plain calculation by Bishop's method."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support.sections import CIRCLE, FEATURES, METHODS, factor_of, of_law, slope, soil, study_of

from ot_slope import Study
from ot_slope.models.soil.section import strength

PLANE = {"points": [[20, 0], [50, 10]]}  # under a wedge of 50 m²
DIP, LENGTH = np.arctan(1 / 3), np.hypot(30, 10)


def hoek_brown(ucs, gsi, mi, disturbance=0):
    mb = mi * np.exp((gsi - 100) / (28 - 14 * disturbance))
    s = np.exp((gsi - 100) / (9 - 3 * disturbance))
    a = 0.5 + (np.exp(-gsi / 15) - np.exp(-20 / 3)) / 6
    z = np.geomspace(1e-14, 1e3, 20000)
    k = 1 + a * mb * z ** (a - 1)
    normal, shear = (z - s) * ucs / mb + ucs * z**a / (k + 1), ucs * z**a * np.sqrt(k) / (k + 1)
    return lambda stress: np.interp(stress, normal, shear, left=0)


def bishop(shear, ru=0.0):
    """On CIRCLE; `shear` takes σ′ and σv′."""
    sides = np.linspace(26 - np.sqrt(23**2 - 19**2), 26 + np.sqrt(23**2 - 9**2), 1001)
    x = (sides[1:] + sides[:-1]) / 2
    sin = (x - 26) / 23
    cos = np.sqrt(1 - sin**2)
    total = 19 * (np.interp(x, [20, 40], [0, 10]) - 19 + 23 * cos)
    vertical = total * (1 - ru)

    def excess(factor):
        low, high = np.where(sin > 0, -1e4, 0.0), np.full(len(x), 1e4)
        for _ in range(45):
            stress = (low + high) / 2
            over = stress + shear(stress, vertical) * sin / cos / factor > vertical
            low, high = np.where(over, low, stress), np.where(over, stress, high)
        return np.sum(shear(stress, vertical) / cos) / np.sum(total * sin) - factor

    return brentq(excess, 0.5, 20, xtol=1e-6)


def test_raised_is_the_power():
    x, exponent = np.geomspace(1e-4, 1e4, 81)[:, None], np.linspace(0, 1, 11)
    assert strength.raised(x, exponent) == approx(x**exponent, rel=1e-9, abs=0)
    x = np.geomspace(1e-9, 1e9, 81)[:, None]
    assert strength.raised(x, exponent) == approx(x**exponent, rel=1e-4, abs=0)


@pytest.mark.parametrize(("stress", "shear"), [(0, 34.71), (200, 296.58)])
def test_hoek_and_browns_envelope(stress, shear):
    found = strength.curved_strength(strength.HOEK_BROWN, stress, [25000, 40, 10, 0.7])
    assert found == approx(shear, abs=0.005)


ROCK = hoek_brown(3000, 25, 8, 0.5)
SHEARS = [
    (
        of_law("power", coefficient=1.6, exponent=0.7, offset=4, cohesion=3),
        lambda s, _: 3 + 1.6 * np.maximum(s + 4, 0) ** 0.7,
    ),
    (of_law("power", coefficient=4, exponent=0.5), lambda s, _: 4 * np.maximum(s, 0) ** 0.5),
    (of_law("hoek-brown", ucs=3000, gsi=25, mi=8, disturbance=0.5), lambda s, _: ROCK(s)),
    (of_law("undrained", su=40), lambda _, v: 40 + 0 * v),
    (
        of_law("shansep", su_ratio=0.3, ocr=2, su_min=20),
        lambda _, v: np.maximum(0.3 * v * 2**0.8, 20),
    ),
    (of_law("shansep", su_ratio=0.3, pop=60), lambda _, v: 0.3 * v**0.2 * (v + 60) ** 0.8),
]


@pytest.mark.parametrize(("layer", "shear"), SHEARS)
def test_bishops_method_by_each_law(layer, shear):
    model = slope(layers=[layer | {"ru": 0.3}], slices=300)
    assert factor_of(model, **CIRCLE, method="bishop") == approx(bishop(shear, 0.3), rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_power_of_one_is_mohr_and_coulombs_line(method):
    """The offset keeps every base short of the apex."""
    tan, inputs = np.tan(np.radians(25)), FEATURES["partial pond"] | {"seismic": 0.1}
    curve = of_law("power", coefficient=tan, exponent=1, offset=10 / tan)
    own, line = (
        factor_of(slope(**inputs, layers=[layer]), **CIRCLE, method=method)
        for layer in (curve, soil())
    )
    assert own == approx(line, rel=1e-5)


@pytest.mark.parametrize(("apart", "share"), [(0, 1), (-4, 1), (15, 0.6), (-25, 0.2), (-170, 0.8)])
def test_bedding_counts_by_its_angle_to_the_base(apart, share):
    bedding = {"dip": np.degrees(DIP) + apart, "cohesion": 2, "friction": 15}
    model = slope(layers=[soil(strength="anisotropic", bedding=bedding)])
    c, tan = np.array([[2, 10], np.tan(np.radians([15, 25]))]) @ [share, 1 - share]
    expected = (c * LENGTH + 950 * np.cos(DIP) * tan) / (950 * np.sin(DIP))
    assert factor_of(model, **PLANE, method="janbu") == approx(expected, rel=1e-6)


def test_shansep_takes_no_strength_from_a_load_or_a_deeper_pond():
    def resistance(**inputs):
        surfaces = [{"name": "slip", "method": "bishop", **CIRCLE}]
        model = slope(layers=[of_law("shansep", su_ratio=0.4)], surfaces=surfaces, **inputs)
        model["layers"][0]["su_ratio"] = {"mean": 0.4, "sd": 0.04}
        return study_of(model).limit_states["slip"].respond(np.array([[0.4]])).resistance

    assert resistance(**FEATURES["load"]) == approx(resistance(), rel=1e-3)
    shallow, deep = (resistance(water={"table": [[0, y], [70, y]]}) for y in (11, 30))
    assert deep == approx(shallow, rel=1e-6)


HARD = {
    "steep": {"ground": [[0, 0], [28, 0], [31, 10], [70, 10]]},
    "hardly any effective stress": {"water": {"table": slope()["ground"], "unit_weight": 18.5}},
    "drowned": {"water": {"table": [[0, 25], [70, 25]]}},
    "earthquake": {"seismic": 0.4, "vertical_seismic": -0.2},
    "anchors": {key: FEATURES["everything"][key] for key in ("anchors", "crack", "loads")},
}
CURVES = [
    of_law("power", coefficient={"dist": "lognormal", "mean": 3, "cov": 0.4}, exponent=0.6),
    of_law("hoek-brown", ucs={"dist": "lognormal", "mean": 3000, "cov": 0.4}, gsi=20, mi=10),
]


@pytest.mark.parametrize("layer", CURVES, ids=["power", "hoek-brown"])
@pytest.mark.parametrize("case", HARD)
def test_a_stronger_curve_is_safer_on_hard_sections(case, layer):
    surfaces = [{"name": f"by_{n}", "method": own, **CIRCLE} for n, own in enumerate(METHODS)]
    study = study_of(slope(**HARD[case], layers=[layer], surfaces=surfaces, slices=30))
    for method, state in zip(METHODS, study.limit_states.values(), strict=True):
        x = state.joint.to_physical(np.linspace(-4, 4, 200)[:, None])
        factors = state.respond(x).factor_of_safety
        assert np.isfinite(factors).all(), method
        assert (np.diff(factors) >= 0).all(), method


def test_spencers_method_finds_its_root_on_a_curve_in_an_earthquake():
    """Each base's balance by bisection, on 200 slices, gives F = 1.9799 and θ = 21.8°."""
    model = slope(layers=[of_law("power", coefficient=6, exponent=0.6)], seismic=0.25)
    assert factor_of(model, **CIRCLE, method="spencer") == approx(1.9799, rel=1e-3)


def test_a_search_for_beta_does_not_end_where_shansep_has_no_effective_stress():
    """There su is infinitely steep in the water level, and FOSM's β next to nothing."""
    peat = {"name": "peat", "top": [[0, 0], [50, 0]], "unit_weight": 11.5, "strength": "shansep"}
    peat |= {"su_ratio": 0.4, "pop": {"mean": 22, "sd": 3}}
    peat |= {"piezometric": [[0, "head"], [50, "head"]]}
    model = {
        "type": "slope",
        "method": "bishop",
        "ground": [[0, 0], [20, 0], [32, 4], [50, 4]],
        "base": -4,
        "layers": [{"name": "fill", "unit_weight": 18, "cohesion": 5, "friction": 29}, peat],
        "surfaces": [{"name": "slip", "search": "circle", "minimise": "beta", "entry": [30, 50]}],
    }
    tables = {"variables": {"head": {"mean": 0.2, "sd": 0.1}}, "model": model}
    changes = {"analysis.methods": ["fosm", "pem"], "analysis.whole_slope": False}
    fosm, pem = Study.from_dict(tables, changes).run().records()
    assert fosm["beta"] == approx(pem["beta"], rel=0.2)
