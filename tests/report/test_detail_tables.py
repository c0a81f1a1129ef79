"""Details as tables, and the output of a study with many limit states."""

from support.command import command

from ot_slope.report.detail_tables import lines_and_tables
from ot_slope.report.overview import gathered_warnings
from ot_slope.report.tables import TextTable, importance_table


def test_like_dicts_and_rankings_are_tables_and_the_rest_is_lines():
    lines, tables = lines_and_tables(
        {
            "joints": 9,
            "sets": {"a_b": {"dip": 35.04, "fisher_k": None}, "c": {"dip": 2.0, "fisher_k": 2e-4}},
            "unlike": {"x": {"one": 1}, "y": {"two": 2}},
            "ranking": {"by_p_b": ["x", "y"], "by_pf": ["y", "x"]},
        }
    )
    assert lines == ["joints 9", "unlike x: one 1", "unlike y: two 2"]
    assert tables == [
        TextTable(["Sets", "Dip", "K"], [["a_b", "35.0", "–"], ["c", "2.00", "2.00e-04"]]),
        TextTable(["Ranking", "By P(B)", "By Pf"], [["1", "x", "y"], ["2", "y", "x"]]),
    ]


def test_importance_leaves_out_zeros_and_sums_what_would_print_as_zero():
    shares = {"a": 0.9998, "b": 1e-4, "c": 1e-4, "d": 0.0}
    table = importance_table({"methods": {"mc": {"importance": shares}}})
    assert table.rows == [["a", "100.0 %"], ["2 others", "0.0 %"]]


def test_many_warnings_that_differ_in_a_count_become_one():
    names = list("abcdefghij")
    warnings = ["a: 1,200 of 5,000 fell", "b: 90 of 5,000 fell", "c: β 2.1", "d: β 2.2"]
    data = {"limit_states": dict.fromkeys(names), "cases": {}, "warnings": warnings}
    assert gathered_warnings(data) == ["a, b: 90 to 1,200 of 5,000 fell", "c: β 2.1", "d: β 2.2"]


def test_ten_blocks_fit_a_terminal_with_no_figure_cut():
    out = command("run", "mine-slope-scalar", "--set", "analysis.samples=1000").out
    assert out.count("factor of safety") == 3 and "…" not in out
    assert max(map(len, out.splitlines())) <= 80
    assert all(heading in out for heading in ("P(B) sampled", "By Pf", "Direct force ratio"))
