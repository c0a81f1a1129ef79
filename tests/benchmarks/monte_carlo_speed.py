"""Samples per second on the block: the runner against a bare NumPy loop, and against peers."""

import argparse

import block_problem as block
import numpy as np
from measuring import best_of, run_peer

import ot_slope

BLOCK, SAMPLES = 2**15, 2**23


def bare_loop(bit_generator):
    """Draw, margin, count, in blocks that stay in the processor's cache."""
    generator = np.random.Generator(bit_generator(0))
    failures = 0
    for _ in range(SAMPLES // BLOCK):
        cohesion = generator.normal(*block.COHESION, BLOCK)
        friction = generator.normal(*block.FRICTION, BLOCK)
        failures += np.count_nonzero(block.margin(cohesion, friction) < 0)
    return failures / SAMPLES


def through_the_runner():
    model = {"type": "block", "weight": block.WEIGHT, "dip": block.DIP, "length": block.LENGTH}
    for name, (mean, sd) in {"cohesion": block.COHESION, "friction": block.FRICTION}.items():
        model[name] = {"mean": mean, "sd": sd}
    tables = {"model": model, "analysis": {"methods": ["mc"], "samples": SAMPLES}}
    return ot_slope.Study.from_dict(tables).run().records()[0]["pf"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also install and time the peers")
    parser.add_argument("--pystra-python", default="3.12", help="an interpreter, 3.12 or later")
    options = parser.parse_args()
    tasks = {
        "ot-slope": through_the_runner,
        "NumPy loop, SFC64": lambda: bare_loop(np.random.SFC64),
        "NumPy loop, PCG64": lambda: bare_loop(np.random.PCG64),
    }
    rates = {name: block.rate(SAMPLES, timing) for name, timing in best_of(7, **tasks).items()}
    if options.peers:
        rates |= run_peer("openturns_block", "openturns==1.28", "numpy")
        rates |= run_peer("pystra_block", "pystra==2.0.0", python=options.pystra_python)
    print(f"{'':28} {'samples/s':>12} {'ot-slope ÷ this':>16}")
    for name, rate in rates.items():
        print(f"{name:28} {rate:12,.0f} {rates['ot-slope'] / rate:16.2f}")


if __name__ == "__main__":
    main()
