"""Ours beside OpenTURNS' own: Monte Carlo's speed, and subset simulation's error."""

import time
from contextlib import suppress

import numpy as np
import openturns as ot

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
    monte_carlo()
