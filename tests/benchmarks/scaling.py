"""Processor time and memory at a usual size and at ten times that, in each respect.

python tests/benchmarks/scaling.py [RESPECT[=SIZE] ...]
"""

import sys
import time
import tracemalloc
from pathlib import Path

import ot_slope

sys.path.insert(0, str(Path(__file__).parents[1]))
from support import sizes

USUAL = {
    "samples": 100_000,
    "variables": 20,
    "correlations": 10,
    "cases": 5,
    "sweep_values": 10,
    "limit_states": 5,
    "expression_length": 500,
    "slices": 50,
    "ground_points": 50,
    "searched_ground_points": 50,
    "layers": 5,
    "surfaces": 5,
    "loads": 3,
}


def cost(study):
    """Seconds to read and run it, and the peak MiB that Python and NumPy allocate for that."""
    tracemalloc.start()
    assert ot_slope.Study.from_dict(study).run().ok
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    start = time.process_time()
    ot_slope.Study.from_dict(study).run()
    return time.process_time() - start, peak


def main():
    chosen = [argument.partition("=") for argument in sys.argv[1:] or USUAL]
    for warm_up in (sizes.correlations(2), sizes.slices(5)):
        ot_slope.Study.from_dict(warm_up).run()
    print("| Respect | Sizes | Seconds | MiB |\n|---|---|---|---|")
    for name, _, size in chosen:
        usual = int(size or USUAL[name])
        small, large = (cost(getattr(sizes, name)(count)) for count in (usual, 10 * usual))
        print(
            f"| {name.replace('_', ' ').capitalize()} | {usual:,} → {10 * usual:,} "
            f"| {small[0]:.2f} → {large[0]:.2f} | {small[1]:.1f} → {large[1]:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
