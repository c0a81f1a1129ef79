"""Ours beside OpenTURNS' own: the samplers' speed, and subset simulation's error."""

import time
from contextlib import suppress

import numpy as np
import openturns as ot
from measuring import best_of

import ot_slope
from ot_slope.study.reading import bundled_studies
from ot_slope.workers.global_settings import one_blas_thread

SECONDS = 0.3  # that the slower takes, roughly
ANCHORED_PF = 6.003e-8  # by quadrature


def timed(algorithm):
    start = time.process_time()
    algorithm.run()
    return time.process_time() - start


def their_monte_carlo(event, samples):
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(samples)
    algorithm.setMaximumOuterSampling(1)
    return algorithm


@one_blas_thread()
def monte_carlo():
    ratios = []
    for name in bundled_studies():
        state = next(iter(ot_slope.load(name).limit_states.values()))
        if not state.joint.dimension:
            continue
        event, samples = state.event, 2400
        timed(their_monte_carlo(event, samples))  # a model may prepare itself at first
        while timed(their_monte_carlo(event, samples)) < SECONDS / 4:
            samples *= 4
        runs = [
            (
                timed(their_monte_carlo(event, samples)),
                timed(ot_slope.MonteCarlo(event, samples=samples)),
            )
            for _ in range(4)
        ]
        theirs, ours = np.min(runs, axis=0)
        ratios.append(theirs / ours)
        print(f"{name:22} {samples:8,} samples: {ratios[-1]:5.2f} times as fast", flush=True)
    assert min(ratios) >= 1


@one_blas_thread()
def other_samplers(samples=200_000):
    """On the rigid block, each with as many calls."""
    state = ot_slope.load("rigid-block").limit_states["sliding"]
    event, inputs = state.event, state.distribution

    def simulation(algorithm):
        algorithm.setBlockSize(samples)
        algorithm.setMaximumOuterSampling(1)
        algorithm.run()

    def importance():
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(inputs.getMean())
        (form := ot.FORM(solver, event)).run()
        simulation(ot.PostAnalyticalImportanceSampling(form.getResult()))

    def sobol():
        design = ot.SobolIndicesExperiment(inputs, samples // 4).generate()
        indices = ot.SaltelliSensitivityAlgorithm(design, state.function(design), samples // 4)
        indices.getTotalOrderIndicesInterval()

    for ours, theirs in (
        (
            ot_slope.LatinHypercube,
            lambda: simulation(ot.ProbabilitySimulationAlgorithm(event, ot.LHSExperiment())),
        ),
        (ot_slope.ImportanceSampling, importance),
        (ot_slope.Sobol, sobol),
    ):
        found = best_of(3, ours=ours(event, samples=samples).run, theirs=theirs)
        print(f"{ours.label}: {found['theirs'].cpu / found['ours'].cpu:.1f} times as fast")


def subset():
    """Each with about 5,000 calls; OpenTURNS' at its default level of 0.5, and at 0.1."""
    changes = {"anchor": {"force": 60, "plunge": 10}}
    event = ot_slope.load("rigid-block", changes).limit_states["sliding"].event

    def theirs(level, size, seed):
        ot.RandomGenerator.SetSeed(seed)
        algorithm = ot.SubsetSampling(event, 2.0, level)
        algorithm.setBlockSize(size)
        algorithm.setMaximumOuterSampling(1)
        return algorithm

    errors = {}
    for label, make in {
        "ours": lambda seed: ot_slope.SubsetSimulation(event, samples=5000, seed=seed),
        "OpenTURNS, 0.5": lambda seed: theirs(0.5, 200, seed),
        "OpenTURNS, 0.1": lambda seed: theirs(0.1, 620, seed),
    }.items():
        found = []
        for seed in range(200):
            with suppress(TypeError):  # OpenTURNS' own can raise, on a negative variance
                timed(algorithm := make(seed))
                found.append(algorithm.getResult().getProbabilityEstimate())
        errors[label] = np.sqrt(np.mean((np.array(found) / ANCHORED_PF - 1) ** 2))
        print(f"subset simulation, {label}: root mean square error {errors[label]:.0%}", end="")
        print(f" in the {len(found)} runs that ended")
    assert errors["ours"] == min(errors.values())


if __name__ == "__main__":
    ot.Log.Show(ot.Log.NONE)
    subset()
    other_samplers()
    monte_carlo()
