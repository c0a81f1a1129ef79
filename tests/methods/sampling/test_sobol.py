from dataclasses import replace

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support.events import foreign_event
from support.formulas import formula_state, formula_study, solved, standard_normals

from ot_slope import Sobol
from ot_slope.probability.response import Response


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (1e9, 1), (0, 1e-12)])
def test_ishigamis_function_whatever_its_mean_and_units(offset, unit):
    angle = {"dist": "uniform", "min": -np.pi, "max": np.pi}
    g = f"{offset} + {unit} * (sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a))"
    result = solved(Sobol, formula_state(g, dict.fromkeys("abc", angle)).event)
    assert result.first_order == approx({"a": 0.3139, "b": 0.4424, "c": 0}, abs=0.02)
    assert result.total_order == approx({"a": 0.5576, "b": 0.4424, "c": 0.2437}, abs=0.02)
    assert result.importance["c"] == approx(0.2437 / 1.2437, abs=0.02)


def test_a_variable_with_several_columns_is_one_group():
    state = formula_state("x1 + x2", standard_normals(2))
    grouped = replace(
        state,
        joint=state.joint.repeated({"x1"}, 3),
        kernel=lambda values: Response(2 * values["x1"].prod(axis=1) + values["x2"]),
    )
    assert solved(Sobol, grouped.event).first_order == approx({"x1": 0.8, "x2": 0.2}, abs=0.03)


def test_correlated_variables_are_skipped():
    clayton = ot.JointDistribution([ot.Normal()] * 2, ot.ClaytonCopula(2))
    for event in (
        formula_state("x1 + x2", standard_normals(2), [("x1", "x2", 0.5)]).event,
        foreign_event("a + b", clayton),
    ):
        result = solved(Sobol, event)
        assert result.status == "skipped" and "correlated" in result.message


def test_a_constant_margin_is_skipped():
    assert solved(Sobol, formula_state("1 + 0*x1", standard_normals(1)).event).status == "skipped"


def test_a_few_undefined_samples_are_left_out_and_said():
    result = solved(Sobol, formula_state("x1 + 0*sqrt(x2 + 3)", standard_normals(2)).event)
    assert result.total_order == approx({"x1": 1, "x2": 0})
    assert "leaves out" in result.warnings[0]


@pytest.mark.parametrize("methods", [["sobol"], ["sobol", "form", "lhs", "is", "subset", "sorm"]])
def test_a_study_reports_it_without_an_index(methods):
    study = formula_study("5 - x1 - 2*x2", standard_normals(2), methods=methods, samples=5000)
    result = study.run()
    entry = result.to_dict()["limit_states"]["g"]
    assert not {"beta", "pf"} & set(entry["methods"]["sobol"])
    assert "sobol" not in entry.get("comparison", {}).get("delta_beta", {})
    assert result.records()[0]["pf"] is None
