import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import special, stats
from support.events import block_state
from support.formulas import STANDARD, formula_state, solved
from support.memory import with_peak_memory
from support.study_tables import formula_tables

import ot_slope
from ot_slope import AnalysisError, MonteCarlo, Study, StudyError
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.estimates import binomial_interval


def on_x(g, **options):
    return solved(MonteCarlo, formula_state(g, {"x": STANDARD}).event, **options)


@pytest.mark.parametrize("samples", [1, 7, 2**15, 2**15 + 1, 100_003])
def test_counts_and_moments_are_those_of_exactly_the_samples_asked_for(samples):
    batches = []

    def sides(x):
        batches.append(x)
        return 5 + x, 4.0

    study = Study.from_function(sides, {"x": STANDARD}, vectorized=True)
    batches.clear()
    result = solved(MonteCarlo, study.limit_states["g"].event, samples=samples)
    x = np.concatenate(batches)
    assert len(np.unique(x)) == len(x) == result.evaluations == samples
    assert result.pf == np.mean(x < -1)
    assert result.fs_mean == approx(np.mean((5 + x) / 4))
    assert result.fs_sd == (approx(np.std(x / 4, ddof=1)) if samples > 1 else None)
    checkpoints, failures = result.trace["history"]
    assert failures == np.cumsum(x < -1)[checkpoints - 1].tolist()


def test_the_seed_alone_decides_the_result():
    first = on_x("1 - x", seed=3).pf
    ot.RandomGenerator.Generate()
    assert on_x("1 - x", seed=np.int64(3)).pf == first != on_x("1 - x", seed=4).pf


def test_no_two_blocks_or_seeds_share_a_stream():
    drawn = [Blocks(10**6, 1, seed).draw(number)[0, 0] for seed in range(3) for number in range(3)]
    assert len(set(drawn)) == 9


def test_the_interval_is_clopper_and_pearsons():
    assert binomial_interval(7, 300) == approx(tuple(stats.binomtest(7, 300).proportion_ci()))


def test_the_interval_covers_the_truth_95_times_in_100():
    event = formula_state("1 - x", {"x": STANDARD}).event
    intervals = [solved(MonteCarlo, event, samples=2000, seed=s).pf_interval for s in range(300)]
    covered = np.mean([low < special.ndtr(-1) < high for low, high in intervals])
    assert 0.92 < covered < 0.99


def test_no_failure_gives_a_bound_and_no_index():
    result = on_x("9 - x", samples=10_000)
    assert (result.pf, result.beta) == (0, None)
    assert result.pf_interval == approx((0, 3e-4), rel=2e-3)


def test_all_failing_gives_a_bound_and_no_index():
    result = on_x("x - 9", samples=10_000)
    assert (result.pf, result.beta) == (1, None)
    assert result.pf_interval == approx((1 - 3e-4, 1), abs=1e-6)


def test_memory_does_not_grow_with_the_samples():
    event, peaks = block_state().event, []
    for samples in (200_000, 4_000_000):
        _, peak = with_peak_memory(solved, MonteCarlo, event, samples=samples)
        peaks.append(peak)
    assert peaks[1] < 1.05 * peaks[0]


def test_a_few_undefined_samples_count_as_failures_and_are_reported():
    result = on_x("1 + sqrt(x + 2.5)")
    assert result.pf == approx(special.ndtr(-2.5), rel=0.12)
    assert result.special_samples == {"undefined": result.failures}
    assert "R − S is not finite" in result.warnings[0]


def test_more_than_one_per_cent_undefined_is_a_failure():
    with pytest.raises(AnalysisError, match="more than 1 %"):
        on_x("1 + sqrt(x + 2.2)")


def test_importance_that_means_little_says_so():
    assert "linear fit" in on_x("4 - x^2").warnings[0]
    assert on_x("4 - x").warnings == ()


def test_a_constant_margin_has_no_importance():
    result = on_x("0.1 + 0*x")
    assert (result.pf, result.importance, result.warnings) == (0, {}, ())


@pytest.mark.parametrize("options", [{"samples": 0}, {"samples": 2.5}, {"seed": -1}])
def test_impossible_counts_are_refused(options):
    with pytest.raises(StudyError, match=next(iter(options))):
        MonteCarlo(block_state().event, **options)


def test_failure_importance_names_the_cause_of_failure_and_ranks_the_inputs():
    """The scatter is x's, but only y can fail it."""
    tables = formula_tables({"g": "min(9 + x, 30 * (2 - y))"}, ("x", "y"))
    tables["analysis"] = {"methods": ["fosm", "mc"], "samples": 20_000}
    result = ot_slope.Study.from_dict(tables).run()
    methods = result.to_dict()["limit_states"]["g"]["methods"]
    assert (
        methods["fosm"]["importance"]["x"] == 1 and methods["mc"]["failure_importance"]["y"] > 0.99
    )
    assert repr(result).index("\ny ") < repr(result).index("\nx ")


@pytest.mark.parametrize("margin", ["3.5 - x", "2 - abs(x)"])
def test_too_few_failures_or_ones_on_both_sides_give_no_failure_importance(margin):
    result = ot_slope.Study.from_dict(formula_tables({"g": margin}, ("x", "y"))).run()
    assert "failure_importance" not in result.to_dict()["limit_states"]["g"]["methods"]["mc"]
