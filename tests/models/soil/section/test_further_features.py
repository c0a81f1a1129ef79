"""What holds for every law, load, support and kind of water; and which keys are refused."""

import numpy as np
import pytest
from pytest import approx
from support.sections import (
    CIRCLE,
    FURTHER_FEATURES,
    LAWS,
    METHODS,
    factor_of,
    mirrored,
    of_law,
    result_of,
    seeping,
    slope,
    soil,
)

from ot_slope.errors import StudyError

SLIP = [{"name": "slip", **CIRCLE}]
COMPOSITE = {"base": -2, "surfaces": [SLIP[0] | {"composite": True}]}
FEATURES = FURTHER_FEATURES | {"composite": COMPOSITE}
TABLE = [[0, -1], [70, 5]]


@pytest.mark.parametrize("feature", FEATURES)
def test_a_mirror_changes_nothing(feature):
    model = slope(surfaces=SLIP, slices=20) | FEATURES[feature]
    (slip,) = model["surfaces"]
    model["surfaces"] = [slip | {"name": f"by_{n}", "method": m} for n, m in enumerate(METHODS)]
    own, other = (
        [state["factor_of_safety"] for state in result_of(each)["limit_states"].values()]
        for each in (model, mirrored(model))
    )
    assert own == approx(other, rel=1e-4 if "seepage" in model else 1e-6)  # its mesh is its own


def with_random_strength(feature, **field):
    model = slope(slices=12, method="bishop") | FEATURES[feature]
    first, *rest = model["layers"]
    key = next(k for k in ("su", "su_ratio", "coefficient", "ucs", "friction") if k in first)
    random = {"dist": "lognormal", "mean": first[key], "cov": 0.2, **field}
    return model | {"layers": [first | {key: random}, *rest]}


@pytest.mark.parametrize("feature", FEATURES)
def test_a_search_and_the_whole_slope_are_no_safer_than_one_circle(feature):
    model = with_random_strength(feature)
    given = SLIP[0] | {"composite": feature == "composite"}
    sought = {"name": "critical", "search": "circle", "composite": given["composite"]}
    sought |= {"min_depth": 2.0} if feature == "line load" else {}
    result = result_of(model | {"surfaces": [given, sought]}, methods=["form"])
    one, critical = result["limit_states"].values()
    assert 0.5 < critical["factor_of_safety"] <= one["factor_of_safety"]
    assert critical["whole_slope"]["beta"] < critical["methods"]["form"]["beta"] + 0.1


@pytest.mark.parametrize("method", ["bishop", "spencer"])
def test_a_search_finds_a_slide_and_no_crumb_under_a_line_load(method):
    """Spread over a metre, the same force is carried with ease."""
    strip = {"name": "wall", "between": [40.8, 41.8], "pressure": 80}
    line = {"name": "wall", "x": 41.3, "force": 80}
    spread = factor_of(slope(loads=[strip], method=method))
    assert factor_of(slope(line_loads=[line], method=method)) > 0.8 * spread


@pytest.mark.parametrize("method", METHODS)
def test_a_search_after_a_drawdown_gives_a_factor_that_is_not_negative(method):
    assert factor_of(slope(**FEATURES["drawdown"], method=method, slices=12)) >= 0


@pytest.mark.parametrize("feature", [*LAWS, "composite", "seepage", "drawdown"])
def test_a_long_field_is_one_variable_and_a_short_one_averages(feature):
    def beta(**field):
        model = {"surfaces": SLIP} | with_random_strength(feature, **field)
        return result_of(model, methods=["fosm"])["limit_states"]["slip"]["methods"]["fosm"]["beta"]

    assert beta(scale_of_fluctuation=[1e7, 1e7]) == approx(beta(), rel=1e-4)
    assert np.abs(beta(scale_of_fluctuation=[60, 15])) > np.abs(beta())


NAIL = {"name": "nail", "head": [30, 5], "end": [43, 5], "force": 90}
WET = {"layers": [soil(permeability=1e-5)], "seepage": seeping()}
MISTAKES = [
    ({"layers": [of_law("shansep", su_ratio=0.3, ocr=2, pop=0)]}, "ocr or pop"),
    ({"layers": [soil(ru=0, piezometric=TABLE)]}, "ru or piezometric"),
    ({"layers": [soil(su=30)]}, r"\.su: it belongs to.*undrained"),
    ({"layers": [of_law("undrained", su=30, friction=0)]}, r"\.friction: it belongs"),
    ({"layers": [of_law("hoek-brown", ucs=3e4, mi=10)]}, r"\.gsi: missing"),
    ({"layers": [soil(undrained_angle=10)]}, "undrained_intercept"),
    ({"anchors": [NAIL | {"plate": 0}]}, "plate needs pullout"),
    ({"anchors": [NAIL | {"bond_length": 5}]}, "bond_length needs pullout"),
    ({"anchors": [NAIL | {"pullout": 5, "bond_length": 15}]}, "bond_length is more"),
    ({"line_loads": [{"name": "wall", "x": 80, "force": 1}]}, r"line_loads\[wall\]\.x"),
    ({"water": {"table": TABLE, "grid_factor": 1}}, "grid_factor needs a grid"),
    ({"water": {"grid": [[0, 0, 1], [1, 1, 1], [2, 2, 1]]}}, "water.grid"),
    ({"drawdown": {"table": TABLE}}, "model.drawdown"),
    ({"seepage": seeping()}, r"\.permeability: missing"),
    (WET | {"water": {"table": TABLE}}, "model.water.table"),
    (WET | {"seepage": {"heads": [{"name": "sea", "between": [80, 90], "level": 1}]}}, "sea"),
]


@pytest.mark.parametrize(("inputs", "message"), MISTAKES)
def test_contradictions_are_refused_by_name(inputs, message):
    with pytest.raises(StudyError, match=message):
        result_of(slope(surfaces=SLIP) | inputs)


NOT_IN_EMBANKMENT = ("power", "hoek-brown", "anisotropic", "drawdown", "composite")


@pytest.mark.parametrize("feature", FEATURES)
def test_an_embankment_refuses_a_feature_or_agrees_with_fellenius(feature):
    model = slope(surfaces=SLIP, slices=400) | FEATURES[feature]
    embankment = model | {"type": "embankment", "seismic_at": "centroid"}
    if feature.startswith(NOT_IN_EMBANKMENT):
        with pytest.raises(StudyError, match="cannot honour"):
            result_of(embankment)
    else:
        fellenius = factor_of(model, **CIRCLE, method="fellenius")
        assert factor_of(embankment, **CIRCLE) == approx(fellenius, rel=5e-3)


@pytest.mark.parametrize("feature", FEATURES)
def test_fem_refuses_a_feature_or_comes_near_to_bishop(feature):
    model = slope(surfaces=SLIP) | FEATURES[feature]
    layers = [own | {"youngs_modulus": 3e4, "poisson": 0.35} for own in model["layers"]]
    fem = model | {"type": "fem", "layers": layers, "mesh_size": 4.0}
    if feature in ("undrained", "ramp", "vertical earthquake"):
        assert factor_of(fem, **CIRCLE) == approx(
            factor_of(model, **CIRCLE, method="bishop"), rel=0.05
        )
    else:
        with pytest.raises(StudyError, match="cannot honour"):
            result_of(fem)
