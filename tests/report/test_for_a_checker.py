"""The title block, the assumptions and the listed inputs are true of the study."""

import re
import tomllib
import typing
from types import SimpleNamespace

import numpy as np
import pytest
from support.reports import HOSTILE, text_of
from support.runs import result_of
from support.study_tables import block_tables, formula_tables
from support.walls import layer, wall

import ot_slope
from ot_slope.inputs.quantity import Measure
from ot_slope.inputs.table import Table
from ot_slope.models import MODELS
from ot_slope.models.input_labels import label_of
from ot_slope.report import model_details
from ot_slope.report.listed_inputs import value_text

WET = [[0, 0], [10, 0], [40, 4]]
SLOPE = {
    "variables": {"n": {"mean": 6, "sd": 1}},
    "model": {
        "type": "slope",
        "method": "bishop",
        "ground": [[0, 0], [10, 0], [22, 6], [40, 6]],
        "base": -5,
        "layers": [
            {"name": "fill", "unit_weight": 18, "cohesion": 5, "friction": {"mean": 30, "sd": 2}},
            {"name": "clay", "top": [[0, -1], [40, -1]], "unit_weight": 17, "cohesion": "5 * n"}
            | {"friction": 0},
        ],
        "surfaces": [{"name": "deep", "centre": [15, 10], "radius": 13}],
    },
    "analysis": {"methods": ["fosm"]},
    "cases": {"wet": {"water": {"table": WET}}, "same": {"analysis.seed": 3}},
    "report": {"project": HOSTILE, "revision": 2, "checker": "The county"},
}


@pytest.fixture(scope="module")
def page(page_of):
    return page_of(SLOPE).read_text(encoding="utf-8")


def test_the_title_block_has_what_was_given_as_text(page):
    assert f"Project {HOSTILE} Revision 2 Checked by The county" in text_of(page)
    assert "<script" not in page and "Prepared by" not in page


def test_the_title_block_is_saved_and_can_be_changed():
    study = ot_slope.Study.from_dict(block_tables(), {"report.revision": "C"})
    assert study.run().to_dict()["report"]["revision"] == "C"
    with pytest.raises(ot_slope.StudyError, match=r"report\.autor: unknown key.*author"):
        ot_slope.Study.from_dict(block_tables() | {"report": {"autor": "x"}})


def test_an_assumption_of_some_cases_names_them(page):
    said = text_of(page, "assumptions")
    assert "There is no groundwater (in: base case, same)." in said
    assert "no flow is solved (in: wet)." in said
    assert "An earthquake" in said and "there is no search" in said


def test_what_some_cases_leave_unchecked_names_them(page_of):
    tables = block_tables() | {"analysis": {"methods": []}, "cases": {"shaken": {"seismic": 0.1}}}
    assert "An earthquake (in: base case)." in page_of(tables).read_text(encoding="utf-8")
    nail = {"name": "1", "head": [16, 3], "end": [32, 0], "force": 20}
    pile = {"name": "1", "head": [12, 1], "end": [12, -4], "shear": 20}
    cases = {"bare": {"anchors": [], "piles": []}, "short": {"anchors": [nail | {"end": [20, 2]}]}}
    model = SLOPE["model"] | {"anchors": [nail], "piles": [pile]}
    page = page_of(SLOPE | {"model": model, "cases": cases}).read_text(encoding="utf-8")
    assert "bending and corrosion (in: base case, short)." in page
    assert "short 1, end, x and y 20, 2 m" in text_of(page, "inputs")  # the pile has that name too


def test_each_cases_governing_limit_state_has_a_table(page_of):
    tables = formula_tables({f"g{n}": f"{n} - x" for n in range(2, 8)})
    tables |= {"cases": {"odd": {"limit_states.g7": "1 - x"}}, "analysis": {"methods": ["form"]}}
    said = text_of(page_of(tables).read_text(encoding="utf-8"), "cases")
    assert "g7 Case" in said and "g6" not in said and "govern in no case" in said


def test_a_formula_and_a_coordinate_are_listed_as_they_are(page_of):
    tables = formula_tables({"g": {"resistance": "beta", "load": "1"}}, ["beta"])
    assert "Resistance beta" in text_of(page_of(tables).read_text(encoding="utf-8"), "inputs")
    assert value_text([12024.0, 118.0]) == "12024, 118"


def test_a_case_that_changes_a_wedge_is_drawn(page_of):
    tables = tomllib.loads(MODELS["wedge"].template.decode())
    tables |= {"cases": {"flatter": {"face.dip": 60}}, "analysis": {"methods": []}}
    assert "Case flatter. The wedge" in page_of(tables).read_text(encoding="utf-8")


def test_design_values_say_which_mechanism_they_are_of():
    changes = {"till.friction": {"mean": 23.3, "sd": 3}, "analysis.methods": ["fosm"]}
    printed = " ".join(repr(ot_slope.load("till-over-clay", changes).run()).split())
    assert "those of mechanism 1 alone" in printed


def test_soils_stand_side_by_side_with_units_and_distributions(page):
    inputs = text_of(page, "inputs")
    assert "Soil fill clay Unit weight (kN/m³) 18 17" in inputs
    assert "Cohesion (kPa) 5 30 (varies with n) Friction angle (°) 30 (normal, sd 2) 0" in inputs
    assert "Ground line, x and y (m) (0, 0), (10, 0), (22, 6), (40, 6)" in inputs
    assert "Radius (m) 13" in inputs


def test_a_case_that_changes_a_line_says_so_and_alone_is_drawn(page):
    assert "wet water table, x and y (0, 0), (10, 0), (40, 4) m" in text_of(page, "inputs")
    assert "Case wet." in text_of(page, "cases") and "Case same." not in text_of(page, "cases")


def test_no_raw_key_stands_before_the_quoted_study(page):
    words = text_of(page.split("<pre>")[0] + "</body>")
    assert re.findall(r"\w+_\w+|fill\.\w+", words) == ["ot_slope"]


def test_a_length_of_next_to_nothing_is_zero():
    lines = model_details.lines({"centre": [1.07e-13, 9.0], "seepage": {"flow": 2e-10}})
    assert "centre (0, 9) m" in lines[0] and "flow 2e-10" in lines[1]


def plain_numbers(table, group=""):
    """The group and the key of every number that is no quantity, and so has no unit of its own."""

    def parts(kind):
        yield kind
        for inner in typing.get_args(kind):
            yield from parts(inner)

    table.model_rebuild()
    for key, field in table.model_fields.items():
        kinds = [*parts(field.annotation), *field.metadata]
        tables = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Table)]
        for inner in tables:
            yield from plain_numbers(inner, key)
        if float in kinds and not tables and not any(isinstance(k, Measure) for k in kinds):
            yield group, key


@pytest.mark.parametrize("model", MODELS)
def test_every_number_of_a_model_has_a_unit_unless_it_is_a_ratio(model):
    bare = {k for g, k in plain_numbers(MODELS[model].model.table) if not label_of(g, k).unit}
    assert bare <= {"fisher_k", "target_beta", "grid", "where", "missing"}


def test_liquefaction_stays_unchecked_when_one_case_has_an_earthquake(page_of):
    page = page_of(SLOPE | {"cases": {"shaken": {"seismic": 0.2}}}).read_text(encoding="utf-8")
    said = text_of(page, "assumptions")
    assert "Liquefaction" in said and "steady force (in: shaken)" in said
    governing = text_of(page, "cases")
    assert "The slices of deep, in case shaken slip circle centre (15, 10) m" in governing


def test_a_formula_is_listed_with_what_a_case_does_to_it(page_of):
    tables = formula_tables({"g": {"resistance": "3 + x", "load": "1"}})
    tables |= {"cases": {"heavy": {"limit_states.g.load": "1.3"}}}
    inputs = text_of(page_of(tables).read_text(encoding="utf-8"), "inputs")
    assert "Limit state g Resistance 3 + x Load 1" in inputs and "heavy g, load 1.3" in inputs


def test_a_fitted_input_names_its_file_and_not_its_folder(page_of, tmp_path):
    (tmp_path / "lab.csv").write_text("c\n8\n10\n12\n")
    tables = block_tables(cohesion={"file": str(tmp_path / "lab.csv"), "column": "c"})
    inputs = text_of(page_of(tables).read_text(encoding="utf-8"), "inputs")
    assert "10 (normal, sd 2; from lab.csv, column 1 (c))" in inputs


def test_defaults_that_act_are_listed_and_keys_that_do_nothing_are_not(page, page_of):
    assert "Pore pressure form" not in page and "Least depth" not in page
    clay = {"name": "clay", "unit_weight": 17, "strength": "shansep", "su_ratio": 0.3}
    changes = {"layers": [clay], "method": "fellenius"}
    inputs = text_of(page_of({"model": SLOPE["model"] | changes}).read_text("utf-8"), "inputs")
    assert "Exponent 0.8 OCR 1" in inputs and "Pore pressure form total-weight" in inputs


def test_all_that_shapes_a_distribution_is_listed(page_of):
    tables = block_tables(
        friction={"mean": 39, "sd": 2, "tests": 6},
        cohesion={"dist": "triangular", "min": 5, "mode": 8, "max": 15},
        uplift={"dist": "table", "values": [0, 20], "return_periods": [1, 100]},
    )
    tables |= {"analysis": {"methods": []}, "cases": {"more": {"friction.tests": 30}}}
    inputs = text_of(page_of(tables).read_text("utf-8"), "inputs")
    assert "normal, from 6 tests" in inputs and "more friction angle normal, from 30" in inputs
    assert "39 (normal, sd 2 of 6 tests)" in inputs
    assert "triangular from 5 to 15, mode 8" in inputs
    assert "uplift Value (kN/m) 0, 20 Return period (years) 1, 100" in inputs


def test_a_wall_states_the_earth_pressure_coefficients_that_it_worked_out(page_of):
    model = wall(layers=[layer(friction=30, at_rest=0.6)])
    said = text_of(page_of({"model": model}).read_text("utf-8"), "assumptions")
    assert "coefficients of 0.333 active, 3 passive." in said  # Rankine's


def test_a_search_has_the_characteristic_values_of_the_whole_slope():
    result = result_of("till-over-clay")
    whole, strength = result.to_dict()["limit_states"]["critical"]["whole_slope"], "clay.cohesion"
    own = result.to_dict()["variables"][strength]
    zeta = np.sqrt(np.log1p((own["sd"] / own["mean"]) ** 2))
    fractile = own["mean"] * np.exp(-(zeta**2) / 2 - 1.644854 * zeta)
    assert whole["characteristic_values"][strength] == pytest.approx(fractile)
    factor = fractile / whole["design_point"][strength]
    assert whole["code_factors"][strength] == pytest.approx(factor)
    assert "Characteristic value" in repr(result)


def test_the_search_that_runs_by_default_is_listed(page_of):
    model = {key: value for key, value in SLOPE["model"].items() if key != "surfaces"}
    page = page_of(SLOPE | {"model": model, "analysis": {"methods": []}}).read_text("utf-8")
    assert "Slip surface critical Search circle" in text_of(page, "inputs")
    assert "there is no search" not in page


def test_every_limit_state_shows_its_resistance_and_load(page_of):
    states = {f"g{n}": {"resistance": f"{n} + x", "load": "2"} for n in range(3, 9)}
    said = text_of(page_of(formula_tables(states)).read_text("utf-8"), "model")
    assert "g8 8 2 4.000" in said


def test_the_centres_of_two_circles_make_no_table():
    states = {n: SimpleNamespace(details={"centre": [1.0, 2.0]}) for n in ("left", "right")}
    assert model_details.across_limit_states(states) == []
