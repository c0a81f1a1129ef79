"""Fragility curves of R − S, with both normal, against the closed form."""

import csv

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from scipy.stats import t as student

from ot_slope import Study, StudyError


def study(load=(), methods=("form",), correlation=(), **fragility):
    variables = {"r": {"mean": 10, "sd": 1}, "s": {"mean": 4, "sd": 1.5, **dict(load)}, "k": 1}
    model = {"type": "formula", "limit_states": {"g": {"resistance": "k * r", "load": "s"}}}
    tables = {"variables": variables, "model": model, "correlation": list(correlation)}
    analysis = {"methods": list(methods), "samples": 2000}
    return Study.from_dict(tables | {"analysis": analysis, "fragility": {"vary": "s"} | fragility})


def curve(result):
    return result.to_dict()["fragility"]["limit_states"]["g"]


def test_the_default_values_give_the_studys_own_beta():
    result = study().run()
    values = result.to_dict()["fragility"]["values"]
    assert curve(result)["beta"] == approx(10 - np.array(values), abs=1e-4)
    assert curve(result)["total"]["beta"] == approx(6 / 3.25**0.5, abs=1e-3) and not result.warnings


def test_the_total_allows_for_an_uncertain_mean():
    pf = ndtr((np.array([3.2, 4.8]) - 10) / 3.25**0.5).mean()
    assert curve(study({"mean_cov": 0.2}).run())["total"]["beta"] == approx(-ndtri(pf), abs=1e-3)


def test_the_total_over_heavy_tails():
    # Given r, Pf is Student's tail.
    r, weights = np.polynomial.hermite_e.hermegauss(40)
    pf = np.average(student.sf((6 + r) / (1.5 * (4 / 3) ** 0.5), 2), weights=weights)
    assert curve(study({"tests": 3}).run())["total"]["beta"] == approx(-ndtri(pf), abs=0.01)


def test_a_total_that_the_values_do_not_support_says_so():
    assert "from beyond the values" in str(study(values=[3, 2]).run().warnings)
    sampled = study(methods=["mc"], values=[0, 2, 4, 6, 8, 10, 12]).run()
    assert "the total is an upper bound" in str(sampled.warnings)
    assert curve(sampled)["pf"][0] == 0 < curve(sampled)["pf_bound"][0]


def test_it_is_printed_saved_and_drawn(tmp_path):
    result = study(values=[7, 9, 11]).run()
    result.save(tmp_path)
    with (tmp_path / "fragility.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["beta"]) for row in csv.DictReader(file)] == approx([3, 1, -1], abs=1e-4)
    assert (tmp_path / "figures" / "fragility-curves.svg").exists() and "Total" in str(result)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"vary": "k"}, "fragility.*'k' is no random variable"),
        ({"correlation": [{"between": ["r", "s"], "rho": 0.3}]}, "correlated"),
        ({"methods": []}, "needs a method"),
    ],
)
def test_refusals(inputs, said):
    with pytest.raises(StudyError, match=said):
        study(**inputs)
