"""Sections on which a search is apt to miss, against the minima of an independent search."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.sections import factor_of, moved, result_of, section_of, slope, soil, state_of

import ot_slope
from ot_slope import figures
from ot_slope.models.soil.search.circles import CircleSpace
from ot_slope.models.soil.section.inputs import Surface

STUDIES = Path(__file__).with_name("studies")
BEST_KNOWN = {
    "dipping-seam-polyline": 0.9377,
    "strong-over-weak-polyline": 1.4759,
    "two-seams-polyline": 1.0210,
    "benches-polyline": 0.9496,
    "long-flat-polyline": 1.2962,
    "surveyed-circle": 1.1860,
    "dipping-seam-circle": 1.0971,
}


def found_in(name):
    result = ot_slope.load(STUDIES / f"{name}.toml").run().to_dict()
    (state,) = result["limit_states"].values()
    return state, result["warnings"]


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_the_best_known_minimum_is_found(name):
    allowed = 1.01 if name.endswith("circle") else 1.02
    assert 0.97 < found_in(name)[0]["factor_of_safety"] / BEST_KNOWN[name] < allowed


@pytest.mark.parametrize(("name", "lowest"), [("cracked-outcrop", 1.490), ("anchored-seam", 1.852)])
def test_a_mechanism_among_unsolved_polylines_is_found_within_five_percent(name, lowest):
    """Against searches of 95 times the effort. The next mechanisms have 1.70 and 2.31."""
    assert 0.97 < found_in(f"{name}-polyline")[0]["factor_of_safety"] / lowest < 1.05


def test_the_small_circles_at_a_dams_wet_toe_are_found():
    """Toe circles of radius 0.6 m and 0.2 m have 1.498 and 1.453; the large ones, 1.559."""
    state, (warning,) = found_in("dam-toe")
    assert state["factor_of_safety"] < 1.498
    assert "sliver" in warning and "no cohesion" in warning


def test_a_circle_just_over_an_anchors_head_is_found():
    anchor = {"name": "tie", "head": [24, 2], "end": [50, -6], "force": 300}
    model = slope(method="bishop", anchors=[anchor])
    beside_head = factor_of(slope(method="bishop"), search="circle", exit=[24.02, 24.02])
    assert factor_of(model) == approx(beside_head, rel=2e-3)


def test_a_strip_load_does_not_fail_below_the_lower_bound_of_plasticity():
    load = {"name": "strip", "between": [0, 10], "pressure": (2 + np.pi) * 20}
    model = slope(ground=[[-20, 0], [20, 0]], layers=[soil(cohesion=20, friction=0)], loads=[load])
    assert 4 / (2 + np.pi) < factor_of(model | {"method": "spencer"}, search="polyline") < 1


TWO_FACES = slope(ground=[[0, 0], [20, 0], [40, 10], [60, 10], [81, 0], [100, 0]], method="bishop")


@pytest.mark.parametrize("facing", [1, -1])
def test_the_other_face_is_reported_and_drawn_as_a_local_minimum(facing):
    model = moved(TWO_FACES, (facing, 1))
    alone = factor_of(model, search="circle", **moved({"exit": [60, 100]}, (facing, 1)))
    result = ot_slope.Study.from_dict({"model": model, "analysis": {"methods": []}}).run()
    (other,) = result.to_dict()["limit_states"]["critical"]["details"]["other_minima"]
    assert other["factor_of_safety"] == approx(alone, rel=1e-3)
    assert facing * other["centre"][0] > 60
    labels = [text.get_text() for text in figures.drawing(result).get_legend().get_texts()]
    assert f"local minimum: FS {alone:.3f}" in labels
    assert f"local minimum 1: factor of safety {alone:.4g}" in repr(result)


def test_the_contours_name_the_critical_circle_and_leave_out_the_other_minima():
    result = ot_slope.Study.from_dict({"model": TWO_FACES, "analysis": {"methods": []}}).run()
    factor = result.to_dict()["limit_states"]["critical"]["factor_of_safety"]
    legend = figures.drawing(result, "fs-contours").get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    assert [label for label in labels if "FS" in label] == [f"critical: FS {factor:.3f} by Bishop"]


def test_a_plain_slope_has_one_minimum():
    for search in ("circle", "polyline"):
        assert "other_minima" not in state_of(slope(method="spencer"), search=search)["details"]


def test_a_flake_off_a_vertical_face_is_a_sliver():
    model = slope(ground=[[0, 0], [10, 0], [10, 6], [30, 6]], layers=[soil("sand", cohesion=0)])
    (warning,) = result_of(model | {"method": "bishop"})["warnings"]
    assert "sliver" in warning and "sand has no cohesion" in warning


def test_failure_at_a_loads_edge_is_blamed_on_the_load():
    crane = {"name": "crane", "between": [30, 34], "pressure": 150}
    ground, clay = [[0, 0], [10, 0], [15, 3], [50, 3]], [soil(cohesion=25, friction=0)]
    result = result_of(slope(ground=ground, layers=clay, loads=[crane], method="bishop"))
    assert result["limit_states"]["critical"]["factor_of_safety"] == approx(5.52 / 6, abs=0.005)
    (warning,) = result["warnings"]
    assert "edge of the load crane" in warning and "cohesion" not in warning


def test_form_converges_on_the_circle_of_lowest_beta():
    """An independent Bishop's method has F = 1 at β 3.4 to 3.6 on the circles near it."""
    methods = found_in("least-beta-cutting")[0]["methods"]
    assert 3.2 < methods["form"]["beta"] < 3.7
    assert 3.2 < methods["mc"]["beta"] < 3.7
    # Only where φ is over 35°, and the 55° exit locks before F falls to 1, is there no answer.
    assert sum(methods["mc"].get("special_samples", {}).values()) < methods["mc"]["failures"] / 10


@pytest.mark.parametrize("facing", [1, -1])
def test_a_range_that_ends_at_a_vertical_face_includes_it(facing):
    weak = soil("weak", cohesion=12, friction=20, polygon=[[0, 3], [40, 3], [40, 9], [0, 9]])
    model = slope(ground=[[0, 0], [15, 0], [15, 6], [40, 6]], layers=[soil(cohesion=90), weak])
    within, beyond = (
        factor_of(
            moved(model, (facing, 1)), search="circle", **moved({"exit": [10, x]}, (facing, 1))
        )
        for x in (15, 15.01)
    )
    assert within == approx(beyond, rel=1e-3)


def test_a_range_as_narrow_as_a_rounding_error_is_a_point():
    narrow, point = (factor_of(slope(), search="circle", entry=[45, x]) for x in (45 + 1e-14, 45))
    assert narrow == approx(point)


def test_a_search_for_beta_does_not_end_where_a_circle_grazes_a_random_crack():
    crack, clay = (
        {"depth": {"mean": 3, "sd": 0.5}, "water": 1},
        soil(cohesion={"mean": 30, "sd": 6}),
    )
    surfaces = [{"name": "slip", "search": "circle", "minimise": "beta"}]
    model = slope(method="bishop", layers=[clay], crack=crack, surfaces=surfaces)
    methods = result_of(model, methods=["fosm", "mc"])["limit_states"]["slip"]["methods"]
    assert methods["fosm"]["pf"] < methods["mc"]["pf_interval"][1] < 1e-4


def test_the_lattice_is_bounded_however_many_the_anchors():
    heads = [[x, (x - 20) / 2] for x in np.linspace(20.5, 39.5, 200).tolist()]
    anchors = [
        {"name": f"nail{i}", "head": head, "end": [head[0] + 12, head[1] - 3], "force": 1}
        for i, head in enumerate(heads)
    ]
    section = section_of(slope(anchors=anchors))
    assert (
        CircleSpace(section, Surface(name="slip", search="circle")).lattice()[..., 0].size < 500_000
    )
