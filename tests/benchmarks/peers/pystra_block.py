"""Monte Carlo on the block in pystra, which is under the GPL and so never in our environment."""

import json

import pystra
from block_problem import COHESION, FRICTION, margin, rate
from measuring import best_of

SAMPLES = 100_000


def failure_probability():
    model = pystra.StochasticModel()
    for name, moments in {"cohesion": COHESION, "friction": FRICTION}.items():
        model.add_variable(pystra.Normal(name, *moments))
    options = pystra.SimulationOptions(n_samples=SAMPLES, target_cov=1e-9)  # never stop early
    result = pystra.CrudeMonteCarlo(model, pystra.LimitState(margin), options=options, rng=0).run()
    assert result.n_samples == SAMPLES
    return result.failure_probability


if __name__ == "__main__":
    print(json.dumps({"pystra": rate(SAMPLES, best_of(5, mc=failure_probability)["mc"])}))
