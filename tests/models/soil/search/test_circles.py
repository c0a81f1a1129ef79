"""The search against SciPy's differential evolution over exit, entry and the arc's angle."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize
from support.sections import factor_of, hard_section, moved, slope, soil, study_of

from ot_slope.models.soil.search import objectives
from ot_slope.models.soil.section.surfaces import Circles


@np.errstate(all="ignore")
def evolved(section, objective, exits, entries, min_depth):
    ground = section.ground

    def values(points):
        x0, x1, share = points
        y0, y1 = ground.at(x0), ground.at(x1)
        dip, half = np.arctan2(y1 - y0, x1 - x0), np.hypot(x1 - x0, y1 - y0) / 2
        angle = share * (np.pi / 2 - dip)
        offset = half / np.tan(angle)
        centre = (x0 + x1) / 2 - offset * np.sin(dip), (y0 + y1) / 2 + offset * np.cos(dip)
        arcs = Circles(x0, x1, *centre, half / np.sin(angle))
        x = np.vstack([np.linspace(x0, x1, 50), ground.x[:, None].clip(x0, x1)])
        depth = ground.at(x) - arcs.at(x)
        allowed = (x1 > x0 + 0.5) & (y1 > y0) & (arcs.at(x).min(axis=0) > section.base)
        allowed &= (depth.min(axis=0) > -1e-9) & (depth.max(axis=0) > min_depth)
        return np.where(allowed, np.fmin(objective(section, arcs), 99), 99)

    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 0}
    bounds = [exits, entries, (0.02, 0.999)]
    return optimize.differential_evolution(values, bounds, maxiter=50, seed=0, **options).fun


def both_minima(model, limits, exits, entries):
    surfaces = [{"name": "slip", "search": "circle", **limits}]
    built = study_of(model | {"method": "bishop", "slices": 25, "surfaces": surfaces})._base.model
    kernel = built.slip_kernels["slip"]
    objective = objectives.Factors(kernel.method, built.inputs, {})
    if limits.get("minimise") == "beta":
        objective = objectives.index_objective(
            kernel.method, built.inputs, built.joint, "difference"
        )
    found = objective(kernel.slip.section, kernel.slip.surface)[0]
    return found, evolved(built.section, objective, exits, entries, limits.get("min_depth", 0))


# The minimum of 87 is on a chord that is itself deeper than min_depth, and that of 109 just
# clears an anchor's end.
@pytest.mark.parametrize("seed", [0, 3, 4, 87, 109])
def test_no_circle_is_worse_than_the_one_found(seed):
    model, limits = hard_section(seed)
    exits, entries = limits.get("exit", (-14, 35)), limits.get("entry", (0, 50))
    found, reference = both_minima(model, limits, exits, entries)
    assert found < 1.002 * reference < 10


def test_no_circle_has_a_lower_index_than_the_one_found():
    fill = soil("fill", 19, {"mean": 14, "cov": 0.5}, {"mean": 28, "cov": 0.15})
    clay = soil("clay", 18, {"mean": 42, "cov": 0.05}, 0, top=[[0, -1], [70, 2]])
    limits = {"minimise": "beta"}
    found, reference = both_minima(slope(layers=[fill, clay]), limits, (0, 35), (25, 70))
    assert found == approx(reference, rel=5e-3)


@pytest.mark.parametrize("change", [{"scale": (-1, 1)}, {"shift": (654_321.0, 3_210.0)}])
def test_facing_and_origin_change_nothing(change):
    model = hard_section(4)[0] | {"method": "bishop", "slices": 20}
    assert factor_of(moved(model, **change)) == approx(factor_of(model), rel=1e-4)


def test_long_level_ground_hides_nothing():
    ground = [[-5000, 0], [20, 0], [40, 10], [9000, 10]]
    assert factor_of(slope(ground=ground)) == approx(factor_of(slope()), rel=1e-3)
