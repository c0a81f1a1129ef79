"""Systems, sweeps, designs and the further methods, as a reader meets them."""

import csv
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.special import ndtr
from support.command import command
from support.reports import HOSTILE, text_of
from support.study_tables import formula_tables

from ot_slope import Result, Study, StudyError, figures
from ot_slope.methods import METHODS
from ot_slope.study.writing import as_toml


def tables(**design):
    """Independent members with β = t and β = 2.5, and factors of safety 1 + t/10 and 1.25."""
    sides = {
        "a": {"resistance": "10 + t", "load": "10 + x"},
        "b": {"resistance": "12.5", "load": "10 + y"},
    }
    study = formula_tables(sides, "xy")
    study["variables"]["t"] = 2
    study["analysis"] |= {"system": "series", "methods": ["fosm", "mc", "form"]}
    design = {"vary": "t", "bounds": [0, 8], "target_beta": 3, "limit_state": "a"} | design
    return study | {"sweep": {"vary": "t", "values": [3, 1, 7]}, "design": design}


@cache
def result():
    return Study.from_dict(tables()).run()


def drawn(figure, *arguments):
    return figure(*arguments, ax=Figure().add_subplot())


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("medium", ["terminal", "notebook", "page"])
def test_each_medium_tells_the_system_the_sweep_and_the_design(medium, page_of):
    markup = {
        "terminal": lambda: f"<body>{str(result()).replace('<', '')}",
        "notebook": lambda: f"<body>{result()._repr_html_()}",
        "page": lambda: page_of(tables()).read_text("utf-8"),
    }
    text = text_of(markup[medium]())
    assert "any of its 2 limit states does; minimum factor of safety 1.200" in text
    assert "Ditlevsen's bounds on FORM's Pf: 0.0288 to 0.0288." in text
    assert "a 78.7 % 78.7 %" in text  # (p_a − p_a·p_b/2) / Pf
    assert "7 1.700 7.00" in text
    solution = "t = 3 gives β 3.00 (Pf 0.00135) for a, by FORM."
    assert f"{solution} That is 1.5 times the input value, 2." in text


def test_the_system_heads_the_page_and_an_unsolved_design_says_why(page_of):
    page = page_of(tables(bounds=[0, 1])).read_text("utf-8")
    lead = "The series system, which fails if any of its limit states does"
    assert text_of(page, "answer").startswith(lead)
    assert "the likeliest is a Minimum factor of safety 1.200" in text_of(page, "answer")
    assert "has no solution: found no t from 0 to 1 that gives β 3" in text_of(page, "design")


def test_a_users_name_stays_text(page_of):
    study = tables(limit_state=HOSTILE)
    study["model"]["limit_states"][HOSTILE] = "t - x"
    assert "<script" not in page_of(study).read_text("utf-8")


def test_the_files_hold_the_figures_and_leave_with_their_study(tmp_path):
    result().save(tmp_path, report=False)
    sweep = [r for r in rows_of(tmp_path / "sweep.csv") if r["method"] == "form"]
    assert [float(r["beta"]) for r in sweep if r["limit_state"] == "a"] == pytest.approx([3, 1, 7])
    a, b, system = (r for r in rows_of(tmp_path / "methods.csv") if r["method"] == "form")
    assert float(a["system_share"]) + float(b["system_share"]) == pytest.approx(1)
    assert float(system["pf_bound_high"]) == pytest.approx(1 - ndtr(2) * ndtr(2.5))
    x = next(row for row in rows_of(tmp_path / "design.csv") if row["variable"] == "x")
    assert (float(x["value"]), float(x["design_value"])) == pytest.approx((3, 3), abs=1e-4)
    assert str(Result.load(tmp_path)) == str(result())
    (tmp_path / "design.csv").write_text("mine")
    Study.from_dict(formula_tables({"g": "2 - x"})).run().save(tmp_path, report=False)
    assert not (tmp_path / "sweep.csv").exists() and (tmp_path / "design.csv").read_text() == "mine"


def test_the_sweep_is_drawn_in_order_with_a_gap_where_no_sample_failed():
    fosm, mc, _ = drawn(figures.sweep_beta, result(), "a").lines
    assert fosm.get_xydata() == pytest.approx(np.array([[1, 1], [3, 3], [7, 7]]))
    assert np.isnan(mc.get_ydata()[-1])
    ax = drawn(figures.sweep_pf, result())
    assert ax.get_yscale() == "log"
    assert ax.lines[0].get_ydata() == pytest.approx(1 - ndtr([1, 3, 7]) * ndtr(2.5))


def test_the_design_is_drawn_with_its_target_and_solution():
    tried, target, _, solution = drawn(figures.design, result()).lines
    assert tried.get_ydata() == pytest.approx(tried.get_xdata(), abs=1e-4)
    assert target.get_ydata()[0] == 3
    assert solution.get_xydata()[0] == pytest.approx([3, 3], abs=1e-4)


@pytest.mark.parametrize("figure", [figures.sweep_beta, figures.sweep_pf, figures.design])
def test_a_figure_says_which_section_it_needs(figure):
    with pytest.raises(StudyError, match=r"needs a \["):
        drawn(figure, Study.from_dict(formula_tables({"g": "2 - x"})).run())


def test_a_systems_histogram_fails_below_one():
    ax = drawn(figures.factor_of_safety, result())
    assert ax.get_xlabel().startswith("Minimum factor") and ax.lines[0].get_xdata()[0] == 1


def test_a_failure_at_one_value_of_the_sweep_sets_the_exit_status(tmp_path):
    study = formula_tables({"g": "sqrt(t) - x"}) | {"sweep": {"vary": "t", "values": [4, -1]}}
    study["variables"]["t"] = 1
    (tmp_path / "s.toml").write_text(as_toml(study))
    done = command("run", tmp_path / "s.toml", "--methods", "fosm")
    assert done.status == 3 and "t at -1: g: FOSM failed" in done.err and "2.00" in done.out


def test_every_method_fits_a_terminal_and_has_its_own_mark():
    study = formula_tables({"g": "10 + 3*x + 4*a_rather_long_name"}, ["x", "a_rather_long_name"])
    analysis = {"methods": list(METHODS), "samples": 10_000, "budget": 40}
    found = Study.from_dict(study | {"analysis": analysis}).run()
    text = str(found).split("Warning")[0]
    assert max(map(len, text.splitlines())) <= 80 and "…" not in text
    first, total = text.split("Sobol index")[1].split("a_rather_long_name")[1].split()[:2]
    assert (float(first), float(total)) == pytest.approx((0.64, 0.64), abs=0.1)
    lines = drawn(figures.beta, found).lines
    assert (
        len({(m.get_color(), m.get_marker()) for m in lines if m.get_marker() != "|"})
        == len(METHODS) - 1
    )


def test_a_latin_hypercube_feeds_the_figures_without_monte_carlo():
    found = Study.from_dict(formula_tables({"g": "1 - x"}), {"analysis.methods": ["lhs"]}).run()
    ax = drawn(figures.convergence, found)
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(ndtr(-1), abs=0.01)
    assert ax.get_legend().get_texts()[0].get_text() == METHODS["lhs"].label
    assert drawn(figures.factor_of_safety, found).patches
