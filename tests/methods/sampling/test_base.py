"""What holds for every sampling method."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy import special
from support.events import block_state, foreign_event
from support.formulas import STANDARD, formula_state, solved, standard_normals
from support.memory import with_peak_memory

import ot_slope
from ot_slope import ImportanceSampling, LatinHypercube, MonteCarlo, Sobol, SubsetSimulation
from ot_slope.methods.sampling import accumulation, base, subset

WITH_PF = (MonteCarlo, LatinHypercube, ImportanceSampling, SubsetSimulation)
SAMPLERS = (*WITH_PF, Sobol)


def figures(method, event, **options):
    return replace(solved(method, event, **options), seconds=0)


@pytest.mark.parametrize("method", SAMPLERS)
def test_the_seed_alone_decides_even_in_threads(method):
    def run(seed):
        return figures(method, block_state().event, samples=5000, seed=seed)

    flags, state = ot.Log.Flags(), ot.RandomGenerator.GetState()
    expected = ot.RandomGenerator.Generate()
    ot.RandomGenerator.SetState(state)
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(run, range(4)))
    assert (ot.Log.Flags(), ot.RandomGenerator.Generate()) == (flags, expected)
    assert together == [run(seed) for seed in range(4)]
    assert together[0] != together[1]


@pytest.mark.parametrize("method", SAMPLERS)
def test_blocks_can_be_worked_elsewhere_and_in_any_order(method, monkeypatch):
    def backwards(work, states, blocks, *_):
        assert len(blocks) > 1
        parts = {}
        for number in reversed(range(len(blocks))):
            copy, *arguments = pickle.loads(pickle.dumps((work, states, blocks, number)))
            parts[number] = pickle.loads(pickle.dumps(copy(*arguments)))
        return accumulation.run_blocks(lambda _states, _blocks, n: parts[n], states, blocks)

    expected = figures(method, block_state().event, samples=110_000)
    for module in (base, subset):
        monkeypatch.setattr(module, "run_blocks", backwards)
    assert figures(method, block_state().event, samples=110_000) == expected


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize("samples", [1, 150, 503, 3001])
def test_the_budget_holds_and_every_evaluation_is_counted(method, samples):
    seen = []

    def margin(x1, x2):
        seen.append(len(x1))
        return 4 - x1 - 0.1 * x2**2

    study = ot_slope.Study.from_function(margin, standard_normals(2), vectorized=True)
    seen.clear()
    result = solved(method, study.limit_states["g"].event, samples=samples)
    assert sum(seen) == result.evaluations <= samples
    assert result.status == "ok" or (samples < 3001 and "samples" in result.message)


@pytest.mark.parametrize("method", SAMPLERS[1:])
def test_memory_does_not_grow_with_the_samples(method):
    event, peaks = block_state().event, []
    for samples in (700_000, 2_000_000):
        _, peak = with_peak_memory(solved, method, event, samples=samples)
        peaks.append(peak)
    assert peaks[1] < 1.15 * peaks[0]


@pytest.mark.parametrize("method", WITH_PF)
def test_any_threshold_event_will_do(method):
    normal = ot.Normal([1, 2], [1, 1], ot.CorrelationMatrix([[1, 0.5], [0.5, 1]]))
    result = solved(method, foreign_event("a + b", normal, ot.Greater, 6.0), samples=30_000)
    assert result.beta == approx(3 / np.sqrt(3), abs=0.05)
    assert result.importance == approx({"X0": 0.5, "X1": 0.5}, abs=0.06)


@pytest.mark.parametrize("method", [ImportanceSampling, SubsetSimulation])
@pytest.mark.parametrize("beta", [5, 0, -1, -5, -9])
def test_a_rare_outcome_is_found_on_either_side(method, beta):
    result = solved(method, formula_state(f"{beta} - x", {"x": STANDARD}).event)
    assert result.beta == approx(beta, abs=0.1)
    assert result.pf_interval[0] <= special.ndtr(-result.beta) <= result.pf_interval[1]


@pytest.mark.parametrize("method", [ImportanceSampling, SubsetSimulation])
@pytest.mark.parametrize("betas", [(4.5, 4.6), (-3, 1), (-3, -2.5)])
def test_a_system_of_independent_members(method, betas):
    members = {"a": f"{betas[0]} - x1", "b": f"1000 * ({betas[1]} - x2)"}
    tables = {
        "variables": standard_normals(2),
        "model": {"type": "formula", "limit_states": members},
        "analysis": {"system": "series"},
    }
    result = solved(method, ot_slope.Study.from_dict(tables).limit_states["system"].event)
    assert result.beta == approx(special.ndtri(special.ndtr(betas).prod()), abs=0.05)


@pytest.mark.parametrize("method", WITH_PF[1:])
def test_a_few_undefined_samples_count_as_failures(method):
    result = solved(method, formula_state("3 - x + 0*sqrt(x + 3)", {"x": STANDARD}).event)
    assert result.pf == approx(2 * special.ndtr(-3), rel=0.3)
    assert any("count as failures: R − S is not finite" in text for text in result.warnings)


@pytest.mark.parametrize("method", SAMPLERS)
def test_many_undefined_samples_are_a_failure(method):
    with pytest.raises(ot_slope.AnalysisError, match="more than 1 %"):
        solved(method, formula_state("3 - x + 0*sqrt(x + 2)", {"x": STANDARD}).event)
