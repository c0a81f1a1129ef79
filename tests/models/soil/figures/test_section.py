"""The section, the contours over centres and the fragility curve."""

import numpy as np
import pytest
from matplotlib.collections import FillBetweenPolyCollection, LineCollection
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from scipy import stats

import ot_slope
from ot_slope import figures, style
from ot_slope.models.soil.figures.section import draw_section

GROUND = [[0, 5], [10, 5], [20, 10], [40, 10]]
CIRCLE = {"name": "toe", "centre": [13, 17], "radius": 14}
LENS = [[22, 2], [30, 2], [30, 4], [22, 4]]


def soil(name, cohesion=10, **more):
    return {"name": name, "unit_weight": 19, "cohesion": cohesion, "friction": 25, **more}


def run(methods=(), **model):
    plain = {"type": "slope", "ground": GROUND, "base": 0, "slices": 10, "layers": [soil("fill")]}
    tables = {"model": plain | {"surfaces": [CIRCLE]} | model, "analysis": {"methods": [*methods]}}
    return ot_slope.Study.from_dict(tables).run()


def drawn(result, name="section"):
    return figures.drawing(result, name, ax=Figure().add_subplot())


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def line(ax, marker="None", colour=style.RED):
    chosen = (x for x in ax.lines if x.get_marker() == marker and same_color(x.get_color(), colour))
    return next(chosen).get_xydata()


def fills(ax):
    return [c for c in ax.collections if isinstance(c, FillBetweenPolyCollection)]


def area(ax, colour):
    """Of all that is filled with it, by the shoelace formula."""
    chosen = [c for c in fills(ax) if same_color(c.get_facecolor()[0, :3], colour)]
    rings = [path.vertices.T for c in chosen for path in c.get_paths()]
    return sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in rings)


@pytest.fixture(scope="module")
def busy():
    return run(
        layers=[
            soil("盛土"),
            soil(r"_c $\oops$", top=[[0, 3], [40, 3]]),
            soil("lens", polygon=LENS),
        ],
        water={"table": [[0, 6], [40, 6]], "offset": 1},
        loads=[{"name": "road", "between": [22, 30], "pressure": 20}],
        anchors=[{"name": "row", "head": [16, 8], "end": [30, 3], "force": 50}],
        crack={"depth": 2, "water": 0.25},
        seismic=0.1,
    )


def test_layers_and_the_pond_have_their_areas(busy):
    ax = drawn(busy)
    assert ax.get_aspect() == 1
    # 325 m² in all, 120 of them under y = 3; the lens takes 8 from either side.
    assert [area(ax, colour) for colour in style.EARTH[:3]] == pytest.approx([197, 112, 16])
    assert area(ax, ax.get_legend().legend_handles[4].get_facecolor()) == pytest.approx(24)


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_legend_names_everything_as_written(busy):
    ax = drawn(busy)
    ax.figure.draw_without_rendering()  # as mathematics, the second name would raise
    factor = busy.records()[0]["factor_of_safety"]
    assert legend(ax) == [
        "盛土", r"_c \$\oops\$", "lens", "water table", "ponded water", "road: 20 kPa",
        "row: 50 kN/m", "crack, 25 % full", f"toe: FS {factor:.3f} by Fellenius",
    ]  # fmt: skip


def test_the_surface_follows_its_circle_up_to_the_crack(busy):
    ax = drawn(busy)
    assert np.hypot(*(line(ax)[:-1] - [13, 17]).T) == pytest.approx(14, abs=1e-3)
    x = 13 + np.sqrt(14**2 - 9**2)
    assert line(ax, colour=style.SKY) == pytest.approx(np.array([[x, 8], [x, 8.5]]), abs=1e-3)


def test_only_a_polygons_own_sides_are_drawn_upright(busy):
    boundaries = next(c for c in drawn(busy).collections if isinstance(c, LineCollection))
    upright = np.array([side for side in boundaries.get_segments() if side[0, 0] == side[1, 0]])
    assert set(upright[:, 0, 0]) == {22, 30}
    assert np.diff(upright[:, :, 1]).sum() == pytest.approx(4)


def test_outlines_leave_a_map_uncovered(busy):
    sketch, ax = busy._output.case_data().drawings[0].data, Figure().add_subplot()
    sketch = {key: value for key, value in sketch.items() if key != "surfaces"}
    labels = [label for _, label in draw_section(ax, sketch, outlines=True)]
    assert [area(ax, colour) for colour in style.EARTH] == [0] * len(style.EARTH)
    assert "lens" not in labels and "road: 20 kPa" in labels


def test_the_surface_of_least_factor_is_the_one_sliced():
    deep = CIRCLE | {"name": "deep", "radius": 12.9, "centre": [14, 13]}
    result = run(surfaces=[deep, CIRCLE])
    assert np.argmin([record["factor_of_safety"] for record in result.records()]) == 1
    ax = drawn(result)
    sides = np.array([c for c in ax.collections if type(c) is LineCollection][1].get_segments())
    assert np.hypot(*(sides[:, 0] - [13, 17]).T) == pytest.approx(14, abs=1e-3)
    assert sides[:, 1, 1] == pytest.approx(np.interp(sides[:, 1, 0], *np.transpose(GROUND)), 1e-4)


@pytest.mark.parametrize("facing", [1, -1])
def test_the_arrow_and_the_contours_follow_the_facing(facing):
    result = run(
        ground=[[facing * x, y] for x, y in GROUND],
        layers=[soil("fill", {"mean": 10, "sd": 2})],
        seismic=0.1,
        surfaces=[{"name": "sought", "search": "circle"}],
    )
    (arrow,) = [text for text in drawn(result).texts if text.arrow_patch]
    assert type(arrow.arrow_patch.get_arrowstyle()).arrow == ("<|-" if facing == 1 else "-|>")
    ax, entry = drawn(result, "fs-contours"), result.to_dict()["limit_states"]["sought"]
    # The grid's least is the search's, which reaches it by another road.
    assert line(ax, "D", style.INK)[0] == pytest.approx(entry["details"]["centre"], abs=1e-6)
    assert legend(ax)[-1] == f"minimum on grid: {entry['factor_of_safety']:.3f}"


def test_each_map_is_about_the_circle_sought_for_it():
    result = ot_slope.load("least-beta", {"analysis.methods": []}).run()
    assert legend(drawn(result, "fs-contours"))[0].startswith("least-fs")
    name, _, least = legend(drawn(result, "beta-contours"))
    assert name.startswith("least-beta")
    assert float(least.split()[-1]) == pytest.approx(1.806, abs=0.025)  # as in test_studies.py


def shaken(seismic):
    layers = [soil("fill", {"mean": 10, "sd": 2})]
    result = run(["fragility"], type="embankment", seismic=seismic, layers=layers)
    return drawn(result, "fragility-toe"), result.records()[0]["pf"]


def test_the_shaded_share_of_the_hazard_is_pf():
    ax, pf = shaken({"mean": 0.3, "sd": 0.05})
    assert area(ax, style.RED) / area(ax, style.SKY) == pytest.approx(pf, abs=1e-3)
    k, height = fills(ax)[0].get_paths()[0].vertices.T
    density = ax.child_axes[0]._functions[0](height[height > 0])  # as the right axis reads it
    assert density == pytest.approx(stats.norm.pdf(k[height > 0], 0.3, 0.05))
    yields_at = line(ax, colour=style.GREY)[0, 0]
    assert np.interp(yields_at, *line(ax, colour=style.INK).T) == pytest.approx(0.5, abs=1e-3)


def test_a_fixed_coefficient_is_a_line_that_meets_the_curve_at_pf():
    ax, pf = shaken(0.25)
    assert not fills(ax) and line(ax, colour=style.BLUE)[0, 0] == 0.25
    assert np.interp(0.25, *line(ax, colour=style.INK).T) == pytest.approx(pf, abs=2e-3)
