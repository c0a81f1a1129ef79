"""The bundled study from start to exit, against importing the libraries that it stands on."""

import sys

from measuring import OT_SLOPE, best_of, run_quietly

if __name__ == "__main__":
    timings = best_of(
        7,
        imports=lambda: run_quietly(sys.executable, "-c", "import openturns, scipy.stats"),
        study=lambda: run_quietly(*OT_SLOPE, "run", "rigid-block"),
        help=lambda: run_quietly(*OT_SLOPE, "--help"),
    )
    imports = timings["imports"]
    for name, timing in timings.items():
        print(
            f"{name:8} wall {timing.wall:.2f} s ({timing.wall / imports.wall:.2f}×)   "
            f"processor {timing.cpu:.2f} s ({timing.cpu / imports.cpu:.2f}×)"
        )
