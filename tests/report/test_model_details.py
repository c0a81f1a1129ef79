"""A model's details under its labels, and the output of a study with many limit states."""

import tomllib
from dataclasses import replace

import pytest
from support.command import command
from support.runs import result_of

from ot_slope import MethodResult, Study
from ot_slope.models import MODELS
from ot_slope.report.model_details import labels_for, lines, lines_and_tables, notes
from ot_slope.report.tables import TextTable, importance_table
from ot_slope.study.result import LimitStateResult

STATE = LimitStateResult(1.5, 3.0, 2.0, 1.0, "", {}, {})


def test_like_dicts_and_rankings_are_tables_and_the_rest_is_lines():
    said, tables = lines_and_tables(
        {
            "joints": 9,
            "sets": {"a_b": {"dip": 35.04, "fisher_k": None}, "c": {"dip": 2.0, "fisher_k": 2e-4}},
            "unlike": {"x": {"one": 1}, "y": {"two": 2}},
            "ranking": {"by_p_b": ["x", "y"], "by_pf": ["y", "x"]},
        }
    )
    assert said == ["joints measured: 9", "unlike x: one 1", "unlike y: two 2"]
    sets = [["a_b", "35.0", "–"], ["c", "2.00", "2.00e-04"]]
    assert tables == [
        TextTable(["Joint set", "Dip (°)", "Fisher's K"], sets),
        TextTable(["Rank", "By occurrence", "By Pf"], [["1", "x", "y"], ["2", "y", "x"]]),
    ]


def test_a_users_name_is_not_taken_for_a_key():
    (table,) = lines_and_tables({"sets": {"dip": {"dip": 35.0}}})[1]
    assert table.rows == [["dip", "35.0"]]


def test_a_key_that_two_models_share_has_the_unit_of_its_own():
    assert lines({"weight": 2.0, "uplift": 1.0})[0].startswith("block weight 2 kN/m, ")
    assert lines({"weight": 2.0, "trend": 1.0}) == ["weight 2 kN, trend 1°"]


def unlabelled(value, labels, path=""):
    """The paths of values with no label. A group may go under a name that the user gave."""
    if isinstance(value, list):
        return [found for item in value for found in unlabelled(item, labels, path)]
    found = []
    for key, item in value.items() if isinstance(value, dict) else ():
        own = path + (key if path + key in labels else "*")
        if own not in labels and not (path and isinstance(item, dict)):
            found.append(path + key)
        found += unlabelled(item, labels, f"{own}/")
    return found


def check_labels(model, result):
    own = MODELS[model].labels
    for details in (result.details, *(state.details for state in result.limit_states.values())):
        assert not unlabelled(details, own)
        used = {path: label for path, label in own.items() if path.split("/")[0] in details}
        assert used.items() <= labels_for(details).items()


@pytest.mark.parametrize("model", MODELS)
def test_every_detail_of_a_template_gets_its_own_models_label(model):
    tables = tomllib.loads(MODELS[model].template.decode())
    check_labels(model, Study.from_dict(tables, {"analysis.methods": []}).run()._result)


@pytest.mark.parametrize(
    ("model", "study"), [("slope", "cho"), ("fem", "sakurai-doi"), ("key_block", "road-cutting")]
)
def test_so_do_those_of_fields_bedding_and_surveys(model, study):
    check_labels(model, result_of(study)._result)


def test_a_term_is_explained_once_and_only_where_it_is_used():
    (note,) = notes([{"radius": 1.0, "yield_coefficient": 0.2}] * 2)
    assert note.startswith("Yield coefficient: ") and not notes([{"radius": 1.0}])


def test_importance_leaves_out_zeros_and_sums_what_would_print_as_zero():
    shares = {"a": 0.9998, "b": 1e-4, "c": 1e-4, "d": 0.0}
    table = importance_table(replace(STATE, methods={"mc": MethodResult(importance=shares)}))
    assert table.rows == [["a", "100.0 %"], ["2 others", "0.0 %"]]


def test_ten_blocks_fit_a_terminal_with_no_figure_cut():
    out = command("run", "mine-slope-scalar", "--set", "analysis.samples=1000").out
    assert out.count("factor of safety") == 3 + 1 and "…" not in out
    assert max(map(len, out.splitlines())) <= 80
    assert all(heading in out for heading in ("Sampled", "By Pf", "target β (×W)"))
    assert out.count("Block occurrence, P(B), is") == 1


def test_blocks_with_the_same_figures_are_detailed_once_and_named():
    out = command("run", "mine-slope-scalar", "--set", "analysis.samples=1000").out
    detailed = [line.partition(":")[0] for line in out.splitlines() if ": factor of safety" in line]
    assert detailed[:2] == ["1+2+3", "1+4+5"] and "hold for 2+4+5, 3+4+5." in out


def test_totals_are_followed_by_those_of_their_parts_that_are_not_zero():
    out = " ".join(command("run", "road-cutting", "--set", "analysis.methods=[]").out.split())
    assert "toppling 20 159 0.173 planar sliding, set 3" in out
    assert "toppling, set 4 20 21 0.940" in out and "toppling, set 3" not in out
