import numpy as np
import pytest
from pytest import approx
from scipy import special
from support.events import block_state
from support.formulas import formula_state, solved, standard_normals

from ot_slope import AnalysisError, ImportanceSampling


def on(g):
    return solved(ImportanceSampling, formula_state(g, standard_normals(2)).event, samples=20_000)


def test_six_in_a_hundred_million_to_5_per_cent_in_5000_evaluations():
    event = block_state(anchor={"force": 60, "plunge": 10}).event
    results = [solved(ImportanceSampling, event, samples=5000, seed=seed) for seed in range(50)]
    errors = np.array([result.pf for result in results]) / 6.003e-8 - 1  # by quadrature
    assert np.sqrt(np.mean(errors**2)) < 0.05
    for result in results:
        assert result.evaluations <= 5000
        assert np.ptp(result.pf_interval) < 2 * 1.96 * 0.05 * result.pf


def test_every_design_point_counts():
    result = on("min(5 - abs(x1), 5 - x2)")
    assert result.pf == approx(3 * special.ndtr(-5), rel=0.06)
    assert result.importance == approx({"x1": 2 / 3, "x2": 1 / 3}, abs=1e-3)


def test_a_corner_is_sampled_like_any_other_point():
    assert on("max(3 - x1, 3 - x2)").pf == approx(special.ndtr(-3) ** 2, rel=0.1)


def test_no_design_point_is_a_failure():
    with pytest.raises(AnalysisError, match="no design point"):
        on("1 + x1^2 + x2^2")


def test_a_boundary_out_of_all_reach_is_skipped():
    assert "too far" in on("40 - x1").message
