"""Spencer's method in xslope: the circle search, and Monte Carlo on one circle."""

import json
import math
import tempfile

import acads_problem as acads
import numpy as np
from measuring import best_of
from xslope.fileio import load_slope_data, save_slope_data_to_xlsx
from xslope.reliability import reliability_mc
from xslope.search import circular_search

SAMPLES = 500


def model(x, y, radius):
    """xslope completes its inputs as it reads them from a workbook."""
    soil = {"name": "soil", "option": "mc", "u": "none"}
    moments = {"c": acads.COHESION, "phi": acads.FRICTION, "gamma": acads.UNIT_WEIGHT}
    for name, (mean, sd) in moments.items():
        soil |= {name: mean, f"sigma_{name}": sd}
    inputs = dict.fromkeys(("tcrack_depth", "tcrack_water", "k_seismic"), 0.0) | {
        "unit_system": "si",
        "gamma_water": 9.81,
        "max_depth": acads.BASE,
        "materials": [soil],
        "profile_lines": [{"mat_id": 0, "coords": list(map(tuple, acads.GROUND))}],
        "circles": [{"Xo": x, "Yo": y, "Depth": y - radius}],
    }
    with tempfile.TemporaryDirectory() as folder:
        save_slope_data_to_xlsx(inputs, f"{folder}/slope.xlsx")
        return load_slope_data(f"{folder}/slope.xlsx")


def main():
    # The start that its manual advises: over the middle of the face, 2H up, through the toe.
    start, given = model(40.0, 45.0, math.hypot(10, 20)), model(*acads.CENTRE, acads.RADIUS)

    def least_factor():
        return circular_search(start, "spencer", num_slices=acads.SLICES)[0][0]["FS"]

    def mean_factor():
        options = {"search": False, "num_slices": acads.SLICES, "sampling": "random"}
        solved, result = reliability_mc(given, "spencer", n_samples=SAMPLES, **options)
        assert solved, result
        return np.nanmean(result["fs_samples"])

    found = {
        "Spencer search": acads.search(best_of(1, run=least_factor)["run"]),
        "Spencer sample": acads.sampling(SAMPLES, best_of(2, run=mean_factor)["run"]),
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
