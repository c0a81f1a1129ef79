"""Bishop's circle search in pyslope, with as many circles as it needs to reach 0.986."""

import contextlib
import io
import json

import acads_problem as acads
from measuring import best_of
from pyslope import Material, Slope


def least_factor():
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(acads.UNIT_WEIGHT[0], acads.FRICTION[0], acads.COHESION[0], 15))
    slope.update_analysis_options(
        slices=acads.SLICES, iterations=10_000, tolerance=1e-4, max_iterations=50
    )
    with contextlib.redirect_stderr(io.StringIO()):  # its progress bar
        slope.analyse_slope()
    return slope.get_min_FOS()


if __name__ == "__main__":
    print(json.dumps({"Bishop search": acads.search(best_of(3, run=least_factor)["run"])}))
