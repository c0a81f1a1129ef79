"""Monte Carlo on the block in plain OpenTURNS, with each kind of function that it offers."""

import json
import math
from functools import partial

import numpy as np
import openturns as ot
from block_problem import COHESION, FRICTION, LENGTH, LOAD, NORMAL_FORCE, margin, rate
from measuring import best_of

SAMPLES, BLOCK = 500_000, 10_000


def at_point(x):
    return [x[0] * LENGTH + NORMAL_FORCE * math.tan(math.radians(x[1])) - LOAD]


def over_sample(x):
    return margin(*np.asarray(x).T)[:, None]


def failure_probability(function):
    inputs = ot.RandomVector(ot.JointDistribution([ot.Normal(*COHESION), ot.Normal(*FRICTION)]))
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, inputs), ot.Less(), 0.0)
    simulation = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    simulation.setMaximumCoefficientOfVariation(0.0)  # or it stops early
    simulation.setMaximumOuterSampling(SAMPLES // BLOCK)
    simulation.setBlockSize(BLOCK)
    simulation.run()
    return simulation.getResult().getProbabilityEstimate()


if __name__ == "__main__":
    formula = f"c * {LENGTH} + {NORMAL_FORCE} * tan(phi * pi_ / 180) - {LOAD}"
    functions = {
        "PythonFunction": ot.PythonFunction(2, 1, at_point),
        "func_sample": ot.PythonFunction(2, 1, func_sample=over_sample),
        "SymbolicFunction": ot.SymbolicFunction(["c", "phi"], [formula]),
    }
    timings = best_of(5, **{k: partial(failure_probability, f) for k, f in functions.items()})
    print(json.dumps({f"OpenTURNS, {k}": rate(SAMPLES, t) for k, t in timings.items()}))
