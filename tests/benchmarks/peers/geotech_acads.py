"""Monte Carlo on one circle by Bishop's method, in geotech-staff-engineer."""

import json

import acads_problem as acads
import slope_stability
from measuring import best_of

SAMPLES = 1000


def mean_factor():
    soil = slope_stability.SlopeSoilLayer(
        "soil",
        35,
        acads.BASE,
        acads.UNIT_WEIGHT[0],
        phi=acads.FRICTION[0],
        c_prime=acads.COHESION[0],
    )
    moments = {"c_prime": acads.COHESION, "phi": acads.FRICTION, "gamma": acads.UNIT_WEIGHT}
    return slope_stability.monte_carlo_fos(
        slope_stability.SlopeGeometry(list(map(tuple, acads.GROUND)), [soil]),
        {name: {"mean": mean, "std": sd, "dist": "normal"} for name, (mean, sd) in moments.items()},
        method="bishop",
        n=SAMPLES,
        seed=1,
        xc=acads.CENTRE[0],
        yc=acads.CENTRE[1],
        radius=acads.RADIUS,
        n_slices=acads.SLICES,
    ).fos_mean


if __name__ == "__main__":
    timing = best_of(3, run=mean_factor)["run"]
    print(json.dumps({"Bishop sample": acads.sampling(SAMPLES, timing)}))
