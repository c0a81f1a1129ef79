"""The cost of a Monte Carlo sample of a key block with vector kinematics, and of a rigid block."""

import math

import block_problem
from measuring import best_of
from monte_carlo_speed import SAMPLES, through_the_runner

import ot_slope

KEY_SAMPLES = 2**21
EXPECTED_PF = 0.4786  # from a million samples, computed independently
SETS = {"3": (270, 50, 22), "4": (10, 67, 10), "5": (330, 88, 28)}  # dip direction, dip, K


def key_block():
    sets = [
        {"name": name, "dip_direction": direction, "dip": dip, "fisher_k": k, "frequency": 1}
        for name, (direction, dip, k) in SETS.items()
    ]
    model = {
        "type": "key_block",
        "friction": {"mean": 40, "sd": 10},
        "face": {"dip": 90, "dip_direction": 45},
        "sets": sets,
    }
    tables = {"model": model, "analysis": {"methods": ["mc"], "samples": KEY_SAMPLES}}
    return ot_slope.Study.from_dict(tables).run().records()[0]["pf"]


def main():
    timings = best_of(5, rigid=through_the_runner, key=key_block)
    if not math.isclose(timings["key"].value, EXPECTED_PF, abs_tol=0.003):
        raise RuntimeError(f"Pf is {timings['key'].value}, not {EXPECTED_PF}")
    rigid, key = 1 / block_problem.rate(SAMPLES, timings["rigid"]), timings["key"].cpu / KEY_SAMPLES
    print(
        f"rigid block {rigid * 1e9:.0f} ns, key block {key * 1e9:.0f} ns: {key / rigid:.1f} times"
    )


if __name__ == "__main__":
    main()
