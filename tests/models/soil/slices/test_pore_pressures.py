"""Piezometric lines, sloping tables, grids and rapid drawdown."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support.sections import CIRCLE, FURTHER_FEATURES, factor_of, result_of, slope, soil

LINE = [[0, -3], [70, 7.5]]  # under the ground, at a gradient of 0.15


def found(**inputs):
    return factor_of(slope(**inputs, slices=200), **CIRCLE, method="bishop")


def grid(right=70):
    return [[x, y, 9.81 * (0.15 * x - 3 - y)] for x in (0, right) for y in (-10, 10)]


def test_a_piezometric_line_and_a_grid_give_the_tables_pressures():
    table = found(water={"table": LINE})
    assert table < 0.95 * found()
    assert found(layers=[soil(piezometric=LINE)]) == approx(table, rel=1e-4)
    assert found(water={"grid": grid()}) == approx(table, rel=1e-4)


def test_a_piezometric_line_ignores_the_table_and_its_offset():
    layers, water = [soil(piezometric=LINE)], {"table": LINE, "offset": -2, "sloping": True}
    assert found(layers=layers, water=water) == approx(found(layers=layers), rel=1e-4)


def test_a_sloping_table_and_a_grids_factor_scale_the_pressure():
    lighter = found(water={"table": LINE, "unit_weight": 9.81 / 1.0225})
    assert found(water={"table": LINE, "sloping": True}) == approx(lighter)
    assert found(water={"grid": grid(), "grid_factor": 1 / 1.0225}) == approx(lighter, rel=1e-4)


def test_outside_a_grid_the_table_holds_with_a_warning():
    water = {"grid": grid(30), "table": LINE}
    assert found(water=water) == approx(found(water={"table": LINE}), rel=1e-4)
    result = result_of(slope(water=water, surfaces=[{"name": "slip", **CIRCLE}]))
    assert any("outside water.grid" in warning for warning in result["warnings"])


def three_stages(before, after, d, psi):
    """By Bishop's method on CIRCLE, with each level pond as buoyancy."""
    sides = np.linspace(26 - np.sqrt(23**2 - 19**2), 26 + np.sqrt(23**2 - 9**2), 2001)
    x = (sides[1:] + sides[:-1]) / 2
    sin = (x - 26) / 23
    cos, phi = np.sqrt(1 - sin**2), np.radians(25)
    top, floor, tan = np.interp(x, [20, 40], [0, 10]), 19 - 23 * cos, np.tan(phi)

    def solve(level, c, tan):
        weight = 19 * (top - floor) - 9.81 * (np.clip(level, floor, top) - floor)

        def stress(factor):
            return (weight - c * sin / cos / factor) / (1 + tan * sin / cos / factor)

        factor = brentq(lambda f: np.sum((c + stress(f) * tan) / cos) / (weight @ sin) - f, 0.5, 9)
        return factor, stress(factor)

    first, stress = solve(before, 10, tan)
    failing, isotropic = 10 + stress * tan, d + stress * np.tan(np.radians(psi))
    shears = np.array([failing / first, failing])
    minor = stress - shears * (1 - np.sin(phi)) / np.cos(phi)
    ratio = (stress + shears * (1 + np.sin(phi)) / np.cos(phi)) / minor - 1
    su = isotropic + (failing - isotropic) * ratio[0] / ratio[1]
    su = np.where((minor > 0).all(axis=0), su, np.minimum(isotropic, failing))
    second, stress = solve(after, su, 0)
    drains = 10 + stress * tan < su
    return min(second, solve(after, np.where(drains, 10, su), drains * tan)[0])


@pytest.mark.parametrize("case", [(8, 1, 18, 14), (12, 0, 5, 12), (9, 5, 60, 20)])
def test_the_three_stages_of_a_drawdown(case):
    before, after = ({"table": [[0, y], [70, y]]} for y in case[:2])
    layers = [soil(undrained_intercept=case[2], undrained_angle=case[3])]
    own = found(layers=layers, water=before, drawdown=after)
    assert own == approx(three_stages(*case), rel=3e-3)


def test_soil_that_drains_has_only_the_lowered_table():
    inputs = FURTHER_FEATURES["drawdown"] | {"layers": [soil()]}
    assert found(**inputs) == approx(found(water=inputs["drawdown"]), rel=1e-4)
