"""A checker's sums, from slices.csv alone."""

import csv
import re
from types import SimpleNamespace

import numpy as np
import pytest

from ot_slope import Result, Study
from ot_slope.report.slice_table import closing, page_table

FILL = {
    "name": "fill",
    "unit_weight": 19,
    "saturated_unit_weight": 21,
    "cohesion": 8,
    "friction": 30,
}
CLAY = {
    "name": "=clay",
    "top": [[0, 3], [60, 3]],
    "unit_weight": 18,
    "cohesion": 15,
    "friction": 20,
}
CIRCLE = {"name": "slip", "centre": [24, 18], "radius": 21}
POLYLINE = {"name": "slip", "points": [[16, 0], [24, -2], [36, 2], [45, 10]]}
NAIL = {"name": "nail", "head": [28, 4], "end": [48, -1], "force": 60}
WET = {"water": {"table": [[0, 0], [20, 0], [45, 6], [60, 6]]}}
PONDED = {"water": {"table": [[0, 4], [28, 4], [60, 8]]}}
LOADED = {
    "loads": [{"name": "road", "between": [35, 50], "pressure": 20, "end_pressure": 5}],
    "line_loads": [{"name": "post", "x": 33, "force": 40, "inclination": -20}],
    "crack": {"depth": 2, "water": 0.8},
}
SEISMIC = {"seismic": 0.15, "vertical_seismic": 0.05}
NAILED = {
    "anchors": [NAIL, NAIL | {"name": "passive", "head": [32, 6], "passive": True}],
    "piles": [{"name": "pile", "head": [24, 2], "end": [24, -8], "shear": 30, "passive": True}],
}
UNDRAINED = {"undrained_intercept": 10, "undrained_angle": 15}
DRAWDOWN = {
    "water": {"table": [[0, 9], [60, 9]]},
    "drawdown": {"table": [[0, 1], [60, 1]]},
    "layers": [FILL | UNDRAINED, CLAY | UNDRAINED],
}
POWER = {
    "name": "rockfill",
    "unit_weight": 20,
    "strength": "power",
    "coefficient": 2,
    "exponent": 0.8,
}
HEADS = [
    {"name": "pond", "between": [0, 26], "level": 3},
    {"name": "lake", "between": [50, 60], "level": 11},
]
PERVIOUS = [each | {"permeability": 1e-6} for each in (FILL, CLAY)]
SLOPES = {
    "dry": {},
    "wet": WET,
    "ponded": PONDED,
    "loaded": LOADED,
    "seismic": SEISMIC | WET,
    "nailed": NAILED,
    "everything": PONDED | LOADED | SEISMIC | NAILED,
    "composite": {"base": -2, "surfaces": [CIRCLE | {"composite": True}]} | SEISMIC | PONDED,
    "curved": {"layers": [POWER, CLAY]} | WET | NAILED,
    "drawdown": DRAWDOWN,
    "seepage": {"seepage": {"heads": HEADS, "mesh_size": 3}, "layers": PERVIOUS} | SEISMIC,
    "fails before drawdown": DRAWDOWN | {"seismic": 0.4, "drawdown": {"table": [[0, 9], [60, 9]]},
        "layers": [FILL | {"undrained_intercept": 60, "undrained_angle": 25}]},
}  # fmt: skip


def slope(**inputs):
    ground = [[0, 0], [20, 0], [40, 10], [60, 10]]
    model = {"type": "slope", "ground": ground, "base": -10, "layers": [FILL, CLAY], "slices": 20}
    return model | {"surfaces": [CIRCLE]} | inputs


def mirrored(value, key=""):
    if isinstance(value, dict):
        return {k: mirrored(v, k) for k, v in value.items()}
    if key in ("ground", "top", "table", "points"):
        return [[-x, y] for x, y in value[::-1]]
    if key in ("centre", "head", "end"):
        return [-value[0], value[1]]
    if key in ("x", "inclination", "between"):
        return np.negative(value).tolist()
    return [mirrored(each) for each in value] if isinstance(value, list) else value


def run(model, **tables):
    return Study.from_dict({"model": model} | tables).run()


def read(folder):
    with (folder / "slices.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def saved(model, folder):
    """The factor of safety, and the columns of numbers in slices.csv."""
    result = run(model)
    result.save(folder, report=False)
    rows = read(folder)
    numbers = rows[0].keys() - {"case", "limit_state", "layer"}
    s = SimpleNamespace(**{key: np.array([float(row[key]) for row in rows]) for key in numbers})
    s.sin, s.cos = np.sin(np.radians(s.base_angle)), np.cos(np.radians(s.base_angle))
    s.tan_phi, s.down = np.tan(np.radians(s.friction)), s.weight + s.vertical_load
    s.uplift = s.pore_pressure * s.base_length
    s.cohesive = s.cohesion * s.base_length + s.support_resistance
    s.resisting = s.shear_strength * s.base_length + s.support_resistance
    return result.records()[0]["factor_of_safety"], s


def fellenius(s):
    normal = s.down * s.cos - s.horizontal_load * s.sin - s.uplift
    return sum(s.shear_arm * (s.cohesive + normal * s.tan_phi)) / sum(s.driving_moment)


def bishop(s):
    factor, strength = 1.0, s.cohesive + (s.down / s.cos - s.uplift) * s.tan_phi
    for _ in range(100):
        m = 1 + s.sin / s.cos * s.tan_phi / factor
        factor = sum(s.shear_arm * strength / m) / sum(s.driving_moment)
    return factor


def by_moments(s):
    return sum(s.shear_arm * s.resisting) / sum(s.driving_moment)


def by_forces(s):
    normal = s.normal_stress * s.base_length + s.uplift
    return sum(s.resisting * s.cos) / sum(normal * s.sin + s.horizontal_load)


@pytest.mark.parametrize("name", SLOPES)
@pytest.mark.parametrize("by_hand", [fellenius, bishop])
def test_the_factor_of_safety_follows_from_the_file(tmp_path, name, by_hand):
    factor, s = saved(slope(method=by_hand.__name__, **SLOPES[name]), tmp_path)
    assert [by_hand(s), by_moments(s)] == pytest.approx([factor, factor], rel=1e-7)


@pytest.mark.parametrize(
    ("inputs", "sums"),
    [
        ({"method": "spencer"}, [by_moments, by_forces]),
        ({"method": "morgenstern-price"}, [by_moments, by_forces]),
        ({"method": "janbu"}, [by_forces]),
        ({"method": "spencer", "surfaces": [POLYLINE]}, [by_forces]),
        ({"method": "fellenius", "surfaces": [POLYLINE]}, [fellenius, by_moments]),
        ({"pore_pressure_form": "effective-weight"}, [by_moments]),
        ({"method": "bishop", "surfaces": [{"name": "slip", "search": "circle"}]}, [bishop]),
        ({"type": "embankment", "layers": [FILL | {"excess_pore_ratio": 0.3}]}, [fellenius]),
    ],
)
def test_the_stresses_are_in_equilibrium(tmp_path, inputs, sums):
    factor, s = saved(slope(**SLOPES["everything"] | inputs), tmp_path)
    assert [each(s) for each in sums] == pytest.approx([factor] * len(sums), rel=1e-7)


def test_a_mirrored_slope_has_the_same_slices_from_the_other_end(tmp_path):
    model = slope(method="bishop", **SLOPES["everything"])
    (_, one), (factor, other) = (saved(each, tmp_path) for each in (model, mirrored(model)))
    assert bishop(other) == pytest.approx(factor, rel=1e-7)
    other.x_left, other.x_right = -other.x_right, -other.x_left
    for key, column in vars(one).items():
        assert vars(other)[key][::-1] == pytest.approx(column, rel=1e-6, abs=1e-6), key


def test_weights_and_moments_are_those_of_a_circular_segment(tmp_path):
    # The chord runs from the toe to the crest, at an angle i, and subtends 2θ.
    centre, radius, i = [20, 25], 25, np.arctan(0.5)
    theta = np.arcsin(np.hypot(20, 10) / 2 / radius)
    area = radius**2 * (theta - np.sin(2 * theta) / 2)
    reach = 2 * (radius * np.sin(theta)) ** 3 / (3 * area)  # from the centre to the centroid
    circle = CIRCLE | {"centre": centre, "radius": radius}
    _, s = saved(slope(layers=[FILL], surfaces=[circle], slices=200, seismic=0.2), tmp_path)
    assert sum(s.weight) == pytest.approx(19 * area, rel=1e-4)
    assert sum(s.base_length) == pytest.approx(2 * theta * radius, rel=1e-4)
    moment = 19 * area * reach * (np.sin(i) + 0.2 * np.cos(i))
    assert sum(s.driving_moment) == pytest.approx(moment / radius, rel=1e-4)


def test_each_moment_is_on_the_slice_that_bears_the_force(tmp_path):
    post = {"name": "post", "x": 33, "force": 40, "inclination": -90}
    _, s = saved(slope(line_loads=[post], **PONDED), tmp_path)
    beyond_the_weight = s.driving_moment - s.weight * s.sin
    (loaded,) = np.flatnonzero((s.x_left > 28) & (s.horizontal_load != 0))
    assert beyond_the_weight[loaded] == pytest.approx(40 * (18 - 6.5) / 21)
    level = s.x_right <= 20  # under 4 m of water
    middle, width = (s.x_left + s.x_right)[level] / 2, (s.x_right - s.x_left)[level]
    assert beyond_the_weight[level] == pytest.approx(4 * 9.81 * width * (middle - 24) / 21)


def test_each_case_has_its_own_slices_and_drawing(tmp_path):
    model = slope(surfaces=[{"name": "slip", "search": "circle"}])
    result = run(model, cases={"+flood": {"model": PONDED | {"loads": LOADED["loads"]}}})
    result.save(tmp_path, report=False)
    rows = read(tmp_path)
    assert {row["case"] for row in rows if float(row["pore_pressure"])} == {"'+flood"}
    assert {row["layer"] for row in rows} == {"fill", "'=clay"}
    dry, wet = (result._output.case_data(case).drawings[0] for case in ("", "+flood"))
    assert wet.each_case and wet.data["water"] and wet.data["loads"] and not dry.data["water"]
    assert wet.data["surfaces"][0]["points"] != dry.data["surfaces"][0]["points"]
    Result.load(tmp_path).save(tmp_path / "again", report=False)
    assert read(tmp_path / "again") == rows


def test_a_surface_without_a_factor_of_safety_has_no_rows_and_leaves_no_earlier_ones(tmp_path):
    saved(slope(), tmp_path)
    held = slope(anchors=[NAIL | {"force": 5000}])
    run(held).save(tmp_path, report=False)
    assert not (tmp_path / "slices.csv").exists()


@pytest.mark.parametrize(
    "inputs",
    [
        {"method": "bishop"} | SLOPES["everything"],
        {"method": "janbu"} | SLOPES["everything"],
        {"method": "spencer"} | SLOPES["composite"],
        {"method": "morgenstern-price"} | SLOPES["composite"],
        {"method": "spencer", "surfaces": [POLYLINE], "water": {"table": [[0, 12], [60, 12]]}},
    ],
)
def test_the_pages_table_sums_to_the_factor_of_safety(inputs):
    result = run(slope(**inputs))
    slices, factor = result._output.case_data().slices["slip"], result.summary["factor_of_safety"]
    table = page_table(slices)
    sums = dict(zip(table.header, table.rows[-1], strict=True))
    assert float(sums["R (kN/m)"]) / float(sums["S (kN/m)"]) == pytest.approx(factor, abs=1e-3)
    assert max(len(cell) for row in table.rows for cell in row) <= 6
    assert closing(slices, factor).endswith("That is the factor of safety F.")
    assert "is not the factor of safety" in closing(slices, 1.01 * factor)


def test_columns_of_zeros_are_left_out():
    dry = page_table(run(slope())._output.case_data().slices["slip"])
    assert " ".join(label.split()[0] for label in dry.header) == "Slice x l α W c φ σ′ τ R S"


def test_the_page_leads_from_the_sums_to_a_factor_of_safety_with_a_model_factor(page_of):
    analysis = {"model_factor": {"mean": 0.85, "sd": 0.05}, "methods": []}
    page = page_of({"model": slope(method="bishop"), "analysis": analysis}).read_text("utf-8")
    assert re.search(r"times the model factor 0.85, [\d.]+. That is the factor of safety F", page)
