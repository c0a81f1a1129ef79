import csv

import pytest
from support.command import command
from support.study_tables import formula_tables

from ot_slope.cli import compare_studies
from ot_slope.study.writing import as_toml


@pytest.fixture
def studies(tmp_path, monkeypatch):
    """`curved` has β = 2, where FOSM gives e² − 1 = 6.39."""
    monkeypatch.chdir(tmp_path)
    margins = {
        "flat": {"remote": "3 - x", "near": "1 - x"},
        "curved": {"g": "exp(2) - exp(x)"},
        "undefined": {"g": "sqrt(x - 1)"},
        "certain": {"g": "1"},
        "bad": {"g": "1 - nothing"},
    }
    for name, states in margins.items():
        tables = formula_tables(states) | {"analysis": {"methods": [], "samples": 20_000}}
        tables["variables"] = {} if name == "certain" else tables["variables"]
        (tmp_path / name).write_text(as_toml(tables))
    return tmp_path


def test_the_standard_four_are_compared_whatever_a_study_lists(studies):
    done = command("compare", "flat", "curved", "--out", "out")
    text = " ".join(done.out.split())
    assert done.status == 0 and "FOSM PEM Monte Carlo FORM" in text
    assert "flat β 1.00 1.00" in text and "near Δβ" in text and "calls 1 2 20,000" in text
    close = "β is within 0.1 of the sampled β in"
    assert f"FOSM's {close} 1 of 2; higher (the unsafe side) in curved." in text
    assert f"FORM's {close} 2 of 2." in text
    rows = list(csv.DictReader((studies / "out/compare.csv").read_text("utf-8-sig").splitlines()))
    fosm = {(r["study"], r["limit_state"], r["governs"]): r for r in rows if r["method"] == "fosm"}
    assert float(fosm["curved", "g", "True"]["delta_beta"]) == pytest.approx(4.39, abs=0.08)
    assert ("flat", "remote", "False") in fosm
    assert (studies / "out/compare.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("other", "status", "words"),
    [
        ("bad", 2, "ot-slope: bad: "),
        ("absent", 2, "no such file"),
        ("undefined", 3, "undefined: g: FOSM failed"),
        ("certain", 0, "so no β: certain"),
    ],
)
def test_one_study_does_not_cost_the_others(studies, other, status, words):
    done = command("compare", other, "flat")
    assert done.status == status and words in done.err + done.out
    assert "flat β 1.00" in " ".join(done.out.split())


def test_by_default_it_takes_the_bundled_studies_base_cases(monkeypatch):
    monkeypatch.setattr(compare_studies, "bundled_studies", lambda: ["rigid-block-remedies"])
    data = command("compare", "--json", "--methods", "mc", "--samples", "1e3", "--seed", 7).data
    (result,) = data["studies"].values()
    assert (result["seed"], result["cases"], "sweep" in result) == (7, {}, False)
    methods = result["limit_states"]["sliding"]["methods"]
    assert {name: found["evaluations"] for name, found in methods.items()} == {"mc": 1000}


@pytest.mark.parametrize(
    "flag", [("--methods", "forn"), ("--methods", "sobol"), ("--methods", ""), ("--samples", 0)]
)
def test_a_bad_flag_is_said_once(flag):
    done = command("compare", *flag)
    assert (done.status, done.out, done.err.count("ot-slope:")) == (2, "", 1)
