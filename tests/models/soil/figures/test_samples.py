"""The figures of single samples show what those samples really are."""

import re
from functools import cache

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from support.drawings import drawn, legend

import ot_slope
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.models.soil.figures.samples_data import Samples
from ot_slope.report.input_tables import case_changes, random_inputs

GROUND = [[0, 5], [10, 5], [20, 10], [30, 10]]
ROAMING = {"name": "slide", "search": "circle", "each_sample": True}
GIVEN = {"name": "slide", "points": [[8, 5], [14, 2], [21, 4], [27, 10]]}
WEIGHT, SAMPLES, SLICES = 20, 60, 100


def study(surface, scales=(40, 8), mean=19, method="mc", model=(), layer=(), **tables):
    cohesion = {"dist": "lognormal", "mean": mean, "cov": 0.3}
    cohesion |= {"scale_of_fluctuation": [*scales]} if scales else {}
    clay = {"name": "clay", "unit_weight": WEIGHT, "cohesion": cohesion, "friction": 0}
    slope = {"type": "slope", "ground": GROUND, "base": 0, "surfaces": [surface]}
    slope |= {"layers": [clay | dict(layer)], **dict(model)}
    analysis = {"methods": [method], "samples": SAMPLES}
    return ot_slope.Study.from_dict({"model": slope, "analysis": analysis, **tables})


@cache
def roaming(mirrored):
    ground = [[-x, y] for x, y in GROUND] if mirrored else GROUND
    return study(ROAMING, model={"ground": ground, "slices": SLICES}).run()


def panels(result, name="realisations-cohesion"):
    return [ax for ax in drawn(result, name).child_axes if ax.get_title("left")]


def sample_and_factor(panel):
    number, factor = re.match(r"Sample (\d+): FS ([\d.]+\d)", panel.get_title("left")).groups()
    return int(number), float(factor)


def surface_in(panel):
    return max(panel.lines, key=lambda line: line.get_zorder()).get_xydata()


def undrained_factor(panel, ground):
    """Moments about the drawn circle's centre, with the cohesion read from the picture."""
    points, (image,) = surface_in(panel), panel.images
    terms = np.column_stack([2 * points, np.ones(len(points))])
    cx, cy, rest = np.linalg.lstsq(terms, (points**2).sum(axis=1))[0]
    radius = np.sqrt(rest + cx**2 + cy**2)
    edges = np.linspace(*np.arcsin(np.sort((points[[0, -1], 0] - cx) / radius).clip(-1, 1)), 2001)
    angle, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    x, y = cx + radius * np.sin(angle), cy - radius * np.cos(angle)
    (left, right, bottom, top), picture = image.get_extent(), image.get_array()
    # A slice reads the field once, at the middle of its base, and a search exploits that.
    ends = np.sort(points[[0, -1], 0])
    sides = np.union1d(np.linspace(*ends, SLICES + 1), ground[:, 0].clip(*ends))
    read_x = ((sides[:-1] + sides[1:]) / 2)[np.searchsorted(sides, x) - 1]
    read_y = cy - np.sqrt(radius**2 - (read_x - cx) ** 2)
    rows = ((read_y - bottom) / (top - bottom) * picture.shape[0]).astype(int)
    columns = ((read_x - left) / (right - left) * picture.shape[1]).astype(int)
    assert image.origin == "lower"
    weights = WEIGHT * (np.interp(x, *ground.T) - y) * radius * np.cos(angle) * step
    return radius**2 * step * picture[rows, columns].sum() / abs(weights @ (x - cx))


@pytest.mark.parametrize("mirrored", [False, True])
def test_each_panel_has_the_factor_of_its_own_picture_and_surface(mirrored):
    ground = np.array(GROUND)[::-1] * [-1, 1] if mirrored else np.array(GROUND)
    shown = panels(roaming(mirrored))
    factors = [sample_and_factor(panel)[1] for panel in shown]
    assert [factor < 1 for factor in factors] == [True, True, False, False]
    assert factors == pytest.approx([undrained_factor(p, ground) for p in shown], rel=0.01)


def test_failing_surfaces_are_those_that_monte_carlo_counted():
    result = roaming(False)
    states = result.to_dict()["limit_states"]
    whole, fixed = (states[name]["methods"]["mc"] for name in ("slide", "slide.fixed"))
    ax = drawn(result, "failing-surfaces-slide")
    lines = [c for c in ax.collections if isinstance(c, LineCollection)][-1].get_segments()
    assert whole["failures"] - fixed["failures"] <= len(lines) <= whole["failures"]
    assert np.array_equal(lines[0], surface_in(panels(result)[0]))
    assert [float(text.split()[-1]) for text in legend(ax)] == pytest.approx(
        [whole["pf"], fixed["pf"]], rel=5e-3
    )


def test_without_a_field_or_monte_carlo_seeded_samples_keep_the_fixed_surface():
    """Undrained and uniform, every factor of safety is in proportion to the cohesion."""
    result = study(ROAMING, None, 60, "fosm", {"type": "embankment"}).run()
    at_mean = result.to_dict()["limit_states"]["slide"]["factor_of_safety"]
    spread = np.sqrt(np.log(1.09))
    expected = at_mean * np.exp(spread * Blocks(200, 1, 0).draw(0)[:, 0] - spread**2 / 2)
    numbers, factors = np.transpose([sample_and_factor(p) for p in panels(result, "realisations")])
    assert numbers[0] == expected.argmin() + 1
    assert factors == pytest.approx(expected[numbers.astype(int) - 1], rel=5e-3)
    assert "Pf" not in "".join(legend(drawn(result, "failing-surfaces-slide")))


@pytest.mark.parametrize(
    ("model", "layer"),
    [({}, {}), ({"type": "fem", "mesh_size": 3}, {"youngs_modulus": 2e4, "poisson": 0.3})],
)
def test_a_field_alone_is_drawn_with_the_given_polyline(model, layer):
    result = study(GIVEN, model=model, layer=layer).run()
    shown = panels(result)
    assert len(shown) == 4
    for panel in shown:
        assert surface_in(panel) == pytest.approx(np.array(GIVEN["points"]))
        assert (sample_and_factor(panel)[1] < 1) == panel.get_title("left").endswith("fails")
    with pytest.raises(ot_slope.StudyError):
        drawn(result, "failing-surfaces-slide")


def test_samples_are_drawn_again_by_number_from_hypercubes_of_uneven_size():
    state = study(GIVEN, scales=None).limit_states["slide"]
    algorithm = ot_slope.LatinHypercube(state.event, samples=65)
    algorithm.run()
    samples = Samples.of(state, {"lhs": algorithm.getResult()}, 0)
    again = state.kernel(samples.values(np.arange(65)[::-1])).factor_of_safety
    assert again == pytest.approx(samples.factors[::-1])


def test_a_point_in_tension_is_passed_over_for_one_with_a_factor_of_safety():
    points = [{"name": mode, "at": [15, 4], "mode": mode} for mode in ("tension", "shear")]
    model = {"type": "fem", "mesh_size": 3, "surfaces": [], "points": points}
    result = study(GIVEN, model=model, layer={"youngs_modulus": 2e4, "poisson": 0.3}).run()
    assert "factor of safety for shear" in result._output.case_data().drawings[-1].caption


def test_the_inputs_and_a_case_give_the_scales():
    cases = {"long": {"clay.cohesion.scale_of_fluctuation": [80, 16]}}
    output = study(GIVEN, method="fosm", cases=cases).run()._output
    assert random_inputs(output).rows[0][-1] == "40 m, 8 m"
    assert case_changes(output).rows[0][1].endswith("scales of fluctuation 80 m, 16 m")
