"""`ot-slope fit`: what it prints is a part of a study."""

import csv
import tomllib

import numpy as np
import pytest
from scipy import stats
from support.command import command
from support.samples import COHESIONS, WORKBOOKS, as_csv, block, result_of

import ot_slope
from ot_slope.report.fits import fits_text
from ot_slope.study.fits import fit_table

MODEL = '\n[model]\ntype = "block"\nweight = 460\ndip = 30\nlength = 10\n'


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_its_lines_make_a_study(tmp_path):
    z = stats.norm.ppf((np.arange(40) + 0.5) / 40)
    cohesion = 0.01 * np.exp(0.8 * z)
    friction = 35 - 2 * z + 2 * np.random.default_rng(0).standard_normal(40)
    rows = zip(range(1, 41), ["clay"] * 40, cohesion, friction, strict=True)
    text = as_csv(["Site 4"], ["No.", "Soil", "粘着力 (MPa)", "Phi"], *rows)
    (tmp_path / "試験 1.csv").write_text(text, encoding="utf-8")
    printed = command("fit", "試験 1.csv").out
    study = printed + MODEL + 'cohesion = "粘着力"\nfriction = "phi"\n[analysis]\nmethods = []'
    (tmp_path / "study.toml").write_text(study, encoding="utf-8")
    result = ot_slope.load("study.toml").run().to_dict()
    assert not result["warnings"] and result["variables"]["粘着力"]["dist"] == "lognormal"
    assert result["variables"]["粘着力"]["mean"] == pytest.approx(10 * np.exp(0.32), rel=0.01)
    [pair] = tomllib.loads(printed)["correlation"]
    assert pair["rho"] == pytest.approx(stats.pearsonr(cohesion, friction)[0], abs=5e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_any_heading_survives_pasting(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr("ot_slope.study.fits.FAMILIES", ["normal"])  # for speed
    headings = ['a"b\\', "x\n[model]", "c", "c", "", "φ′ 😀", "%", "a.b = 'c'", "\x7f\u2028d"]
    with (tmp_path / "lab.csv").open("w", encoding="utf-8", newline="") as file:
        # Each column is the first, times a power of two: they are too alike to be correlated.
        rows = [[value * 2**i for i in range(len(headings))] for value in (4, 5, 7, 8)]
        csv.writer(file).writerows([headings, *rows])
    fits = fit_table({"file": "lab.csv"})
    pasted = tomllib.loads(fits_text(fits, encoding).encode(encoding).decode())
    assert list(pasted) == ["variables"] and len(pasted["variables"]) == len(headings)
    assert "no correlation is written" in fits.warnings[-1]
    for i, name in enumerate(pasted["variables"]):
        pasted["variables"][name].pop("scale", None)
        mean = result_of(pasted | block(cohesion=name))["variables"][name]["mean"]
        assert mean == pytest.approx(6 * 2**i, rel=0.02)


def test_a_sheet_and_a_file_without_a_header(tmp_path, monkeypatch):
    monkeypatch.setattr("ot_slope.study.fits.FAMILIES", ["normal"])
    printed = command("fit", WORKBOOKS[0], "--sheet", "measurements").out
    assert f"10 values, mean 10, sd {stats.tstd(COHESIONS):.4g}" in printed
    assert tomllib.loads(printed)["variables"]["cohesion"]["sheet"] == "measurements"
    (tmp_path / "a.txt").write_text(as_csv(*zip(COHESIONS)))
    assert "Column 1: 10 values, mean 10," in command("fit", "a.txt").out


@pytest.mark.parametrize(
    ("text", "cause"), [("", "no rows"), ("c\n1\n2\n<5\n4", "line 4"), ("c\n5\n5\n5", "scatter")]
)
def test_nothing_to_fit(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    finished = command("fit", "a.csv")
    assert finished.status == 2 and cause in finished.err and not finished.out


@pytest.mark.parametrize(
    ("heading", "dist"),
    [("Undrained su", "lognormal"), ("Max shear stress", "lognormal"), ("Flood level", "gumbel")],
)
def test_a_gumbel_leads_only_for_a_maximum(tmp_path, monkeypatch, heading, dist):
    monkeypatch.setattr("ot_slope.study.fits.FAMILIES", ["lognormal", "gumbel"])
    values = stats.gumbel_r.ppf((np.arange(20) + 0.5) / 20, 50, 5).round(2)
    (tmp_path / "a.csv").write_text(as_csv(["Hole", heading], *(("A", x) for x in values)))
    [column] = fit_table({"file": "a.csv"}).columns.values()
    assert column.written["dist"] == dist


def test_other_correlations_outlive_an_impossible_one(tmp_path, monkeypatch):
    monkeypatch.setattr("ot_slope.study.fits.FAMILIES", ["normal"])
    a, b, c = np.random.default_rng(0).normal(30, 2, (3, 20))
    rows = zip(range(1, 21), ["clay"] * 20, a, 2 * a, b, b + c / 2, strict=True)
    (tmp_path / "a.csv").write_text(as_csv(["No", "Soil", "a", "twice", "b", "c"], *rows))
    fits = fit_table({"file": "a.csv"})
    assert ("b", "c") in [pair.names for pair in fits.usable]
    assert "between a and twice" in fits.warnings[-1]
    assert [text.partition(":")[0] for text in fits.left_out] == ["1 (No)", "2 (Soil)"]
