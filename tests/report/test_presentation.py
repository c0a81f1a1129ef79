"""Descriptions, details and uncertain means, in the terminal, the notebook and the page."""

import html
import re
from unittest import mock

import numpy as np
import pytest
from scipy import stats
from support.reports import HOSTILE, text_of
from support.study_tables import formula_tables

import ot_slope
from ot_slope.models.capabilities import HasDetails, HasLimitStateDetails
from ot_slope.models.formula.model import MODEL
from ot_slope.report import model_details, wording

TABLE = "  case   Pf\n  1      0.155"
TABLES = formula_tables({"g": "x - 1"}) | {
    "description": f"{HOSTILE}\n[bold]goes on\x1b.\n\n{TABLE}\n",
    "variables": {"x": {"mean": 2, "sd": 1, "mean_cov": 0.25}},
    "analysis": {"methods": ["fosm", "pem", "mc", "form"], "samples": 100},
    "cases": {"vaguer": {"x.mean_cov": 0.5}, "certain": {"x.mean_cov": 0}},
}
FOSM_ALONE = {"analysis.methods": ["fosm"]}


def two_points(mean_cov):
    """Mean Pf and its cov: β is the shifted mean less 1."""
    pf = stats.norm.sf(2 * np.array([1 - mean_cov, 1 + mean_cov]) - 1)
    return pf.mean(), pf.std() / pf.mean()


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class WithDetails(MODEL, HasDetails, HasLimitStateDetails):
    def details(self, results):
        return {"sets": {"<i>": {"dip": 61.0}}}

    def details_of(self, name):
        return {"slip_mode": "<u>wedge"}


@pytest.fixture(scope="module")
def shown(page_of):
    """The result, and its text in each medium."""
    with mock.patch("ot_slope.models.formula.model.MODEL", WithDetails):
        result = ot_slope.Study.from_dict(TABLES, FOSM_ALONE).run()
        page = page_of(TABLES, FOSM_ALONE).read_text(encoding="utf-8")
    return result, {"terminal": repr(result), "notebook": result._repr_html_(), "page": page}


@pytest.mark.parametrize("medium", ["terminal", "notebook", "page"])
def test_each_medium_shows_description_details_and_uncertain_means(shown, medium):
    raw = shown[1][medium].split('<section id="repeat">')[0]  # which quotes the study
    text = " ".join(raw.split()) if medium == "terminal" else words(raw)
    assert f"{HOSTILE} [bold]goes on" in text and "\x1b" not in raw and TABLE in raw
    assert "Joint set Dip (°)" in text and "<i> 61" in text and "slip mode <u>wedge" in text
    assert "Mean Pf COV of Pf" in text
    assert "FOSM {:#.3g} {:.2f}".format(*two_points(0.25)) in text
    assert re.search(
        r"vaguer [^a-z]*(FOSM)? 1.00 0.159 {:.3f} {:.2f}".format(*two_points(0.5)), text
    )


def test_the_result_keeps_the_description_and_the_rows_the_uncertain_means(shown):
    result = shown[0]
    assert result.to_dict()["description"] == TABLES["description"]
    found = [(row["pf_mean"], row["pf_cov"]) for row in result.records()]
    assert found == [pytest.approx(two_points(0.25)), pytest.approx(two_points(0.5)), (None, None)]


def test_the_page_gives_mean_cov_among_the_inputs_and_their_changes(shown):
    page = shown[1]["page"]
    assert "COV of the mean x – normal 2 1 0.5 0.25" in text_of(page, "inputs")
    assert "vaguer x COV of the mean 0.5 certain x COV of the mean 0 " in text_of(page, "inputs")
    assert f"Probability of failure {two_points(0.25)[0]:.3f}" in text_of(page, "answer")


def test_the_cases_stand_before_the_summary_however_many_methods_ran():
    lines = repr(ot_slope.Study.from_dict(TABLES).run()).split("\n\nSummary")[0].splitlines()
    assert [line.split()[0] for line in lines[-3:]] == ["base", "vaguer", "certain"]
    assert lines[-5].split()[-1] == "Agree" and "…" not in "".join(lines)
    alone = ot_slope.Study.from_dict(TABLES | {"cases": {}}, FOSM_ALONE).run()
    assert "side by side" not in repr(alone)


def test_details_are_flattened_and_long_lists_left_out():
    details = {
        "middle": [512345.67, -0.0],
        "reach": None,
        "corners": [[0.0, 1.0], [2.0, 3.0]],
        "depths": [1.0] * 9,
        "is_wet": False,
        "count": 12345,
        "strain": {"xx": {"mean": 1.23456, "sd": 0.5}},
        "steps": [{"depth": 2.0, "forces": {"top_row": 90.0}}],
    }
    assert model_details.lines(details) == [
        "middle (512345.7, 0), is wet no, count 12345",
        "strain xx: mean 1.235, sd 0.5",
        "steps 1: depth 2",
        "steps 1 forces: top_row 90",
    ]


def test_many_details_are_counted():
    lines = model_details.lines({"parts": {str(i): {"mode": "plane"} for i in range(20)}})
    assert lines[11:] == ["parts 11: mode plane", "and 8 more in the JSON result"]


def test_a_models_own_method_has_its_label():
    assert [wording.label(name) for name in ("fragility", "unknown")] == ["Fragility", "unknown"]
