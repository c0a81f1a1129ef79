"""What the page says."""

import html
import re
import tomllib

import pytest
from support.reports import CASE, FRICTION, HOSTILE, LONG, hostile_tables, text_of
from support.study_tables import block_tables, formula_tables

import ot_slope
from ot_slope import style


def read(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def page(hostile_report):
    return read(hostile_report / "report.html")


def test_the_sections_come_in_a_checkers_order(page):
    sections = re.findall(r'<section id="(\w+)"', page)
    assert sections == [
        "answer", "assumptions", "inputs", "model", "cases", "importance", "methods", "repeat"
    ]  # fmt: skip


def test_it_opens_with_the_answer(page, hostile_report):
    sampled = next(r for r in ot_slope.Result.load(hostile_report).records() if r["method"] == "mc")
    answer = text_of(page, "answer")
    assert "Factor of safety 1.087" in answer  # as published
    assert f"β {sampled['beta']:.2f}" in answer and "By Monte Carlo." in answer
    assert f"Probability of failure {sampled['pf']:.4f}" in answer
    assert "The methods agree" in answer
    assert f"by Monte Carlo: {FRICTION} (" in answer
    assert f"The governing case is {CASE}" in answer


def test_inputs_have_units_and_cases_their_changes(page):
    inputs = text_of(page, "inputs")
    assert f"{FRICTION} (as friction angle) ° normal 39 2" in inputs
    assert "Weight (kN/m) 460" in inputs and "Friction angle (°) 39 (normal, sd 2)" in inputs
    assert f"{CASE} seismic coefficient 0.1" in inputs


def test_it_holds_what_repeats_the_run(page_of):
    page = read(page_of(hostile_tables(), {"analysis.seed": 7}))
    study, changes = map(html.unescape, re.findall("<pre>(.*?)</pre>", page, flags=re.S))
    assert tomllib.loads(study) == hostile_tables()
    assert changes == "analysis.seed=7"
    assert "Seed 7" in text_of(page, "repeat")
    assert f"ot_slope {ot_slope.__version__}" in text_of(page, "repeat")


def test_the_weakest_of_twenty_governs_and_their_warning_is_given_once(crowded_page):
    answer = text_of(read(crowded_page), "answer")
    assert f"Governing limit state “{LONG}19”, of 20" in answer
    assert answer.count("PEM: with 30 variables") == 1
    assert f"{LONG}0, {LONG}1, " in answer
    assert "20 others" in text_of(read(crowded_page), "importance")


ONLY_MC = {"analysis.methods": ["mc"]}
UNDEFINED = "sqrt(x)"


@pytest.mark.parametrize(
    ("tables", "changes", "said"),
    [
        (block_tables(cohesion=10, friction=39), {}, "as no input is random"),
        (block_tables(), {"analysis.methods": []}, "as no method was chosen"),
        (block_tables(), {"analysis.methods": ["form"]}, "By FORM, which no sampling"),
        # None of 2,000 failing bounds Pf by 1 − 0.05^(1/2000) = 0.00150, or β by 2.97.
        (formula_tables({"g": "9 - x"}), ONLY_MC, "β > 2.97"),
        (formula_tables({"g": "9 - x"}), ONLY_MC, "failure < 0.00150"),
        (formula_tables({"g": "x - 9"}), ONLY_MC, "β < -2.97"),
        (formula_tables({"g": "2 - x"}), {}, "Safety margin 2 every input at its mean"),
        (formula_tables({"g": UNDEFINED}), ONLY_MC, "g: Monte Carlo failed"),
        (formula_tables({"g": "2 - x", "h": UNDEFINED}), ONLY_MC, "for h, which may govern"),
        (formula_tables({"g": "3"}), {}, "FORM does not apply"),
    ],
)
def test_the_answer_says_what_is_not_known(page_of, tables, changes, said):
    assert said in text_of(read(page_of(tables, changes)), "answer")


def test_failures_that_the_histogram_cannot_show_are_counted(page_of):
    # Past x = 2.5 a sample has no factor of safety, and fails.
    states = {"g": {"resistance": "3 + x + 0*sqrt(2.5 - x)", "load": "1"}}
    page = read(page_of(formula_tables(states), ONLY_MC))
    undefined = re.search(r"(\d+) of 2,000 samples count as failures", text_of(page))[1]
    assert f"The shaded part leaves out {undefined} that fail" in text_of(page)


def test_without_a_japanese_font_the_browser_is_left_to_set_the_text(tmp_path, monkeypatch):
    monkeypatch.setattr(style, "fonts", lambda: ("DejaVu Sans",))
    variables = {"粘着力": {"mean": 1, "sd": 1}}
    study = ot_slope.Study.from_function(lambda **x: 1.0, variables, analysis={"methods": []})
    with pytest.warns(UserWarning, match="extra `japanese`"):
        study.run().write_report(tmp_path)
    (figure,) = tmp_path.glob("figures/*.svg")
    assert ">粘着力</text>" in read(figure)


def test_a_notebook_shows_tables_with_the_title_as_text(hostile_report):
    markup = ot_slope.Result.load(hostile_report)._repr_html_()
    assert markup.count("<table") == 8 and "<script" not in markup
    assert HOSTILE in text_of(f"<body>{markup}</body>")
