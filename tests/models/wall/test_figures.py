"""What the figures and tables of a wall show."""

from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from rich.console import Console
from support.reports import COHESION, HOSTILE, LONG

import ot_slope
from ot_slope import figures
from ot_slope.report.terminal import print_result

SAND = {"name": "sand", "thickness": 30, "unit_weight": 20, "cohesion": 0, "friction": 35}
STRUT = {"spacing": 3, "length": 12, "area": 0.012, "radius_of_gyration": 0.075}


def run(stages, length, layers, struts=(), wall=None, methods=(), **more):
    wall = {"bending_stiffness": 6e4, "section_modulus": 0.002, "yield_stress": 2e5} | (wall or {})
    model = {
        "type": "wall",
        "stages": stages,
        "wall": wall | {"length": length},
        "layers": [SAND | {"subgrade": 20000} | layer for layer in layers],
        "struts": [STRUT | {"buckling_length": 6, "yield_stress": 2e5} | s for s in struts],
    }
    variables = {COHESION: {"mean": 0.3, "sd": 0.06}} if struts else {}
    tables = {"model": model | more, "variables": variables, "analysis": {"methods": list(methods)}}
    return ot_slope.Study.from_dict(tables).run()


@cache
def cantilever():
    return run([4.0], 10, [{"active": 0.3}])


@cache
def propped():
    """K_A has a cov of 0.2, and the yield stress of 0.1."""
    wall = {"yield_stress": {"mean": 1.2e5, "cov": 0.1}, "max_deflection": 0.05}
    struts = [{"name": "<b>top", "depth": 1}]
    return run([2.0, 7.0], 13, [{"active": COHESION}], struts, wall, ("fosm", "two-run"))


@cache
def deep():
    """Six stages, with names that markup or mathematics would act on."""
    names = [HOSTILE, LONG, r"$\oops$", "_d", "e"]
    scatter = {"yield_stress": {"mean": 235000, "cov": 0.1}, "preload": 200}
    struts = [{"name": name, "depth": 1 + 2.5 * i} | scatter for i, name in enumerate(names)]
    layers = [
        {"name": name, "thickness": 9, "active": COHESION, "unit_weight": {"mean": 19, "sd": 1}}
        for name in names[:3]
    ]
    stages = [1.5, 4.0, 6.5, 9.0, 11.5, 14.0]
    return run(stages, 24, layers, struts, surcharge=10, water={"depth": 3})


def drawings(result):
    return {d.name: d.data for d in result._output.case_data().drawings}


def profile(result, stage, key):
    own = drawings(result)[f"stage-{stage}"]["profiles"][key]
    return (np.array(own[part]) for part in ("depth", "mean", "sd"))


@pytest.mark.parametrize(
    ("key", "exact"),
    [("behind", lambda z: 6 * z), ("shear", lambda z: 3 * z**2), ("moment", lambda z: z**3)],
)
def test_above_the_dig_level_a_cantilever_follows_statics(key, exact):
    depth, mean, sd = profile(propped(), 1, key)
    above = depth <= 2
    assert mean[above] == pytest.approx(exact(depth[above]), abs=1e-3)
    assert sd[above] == pytest.approx(0.2 * exact(depth[above]), abs=1e-3)


def test_the_shear_jumps_at_a_strut_by_its_force():
    depth, shear, _ = profile(propped(), 2, "shear")
    above, below = shear[np.isclose(depth, 1)]
    force = propped().to_dict()["details"]["stages"][1]["strut_forces"]["<b>top"]
    assert above == pytest.approx(3) and above - below == pytest.approx(force / 3)


def test_the_toe_has_no_rounding_noise():
    _, moment, sd = profile(propped(), 2, "moment")
    assert moment[-1] == sd[-1] == 0 and not np.signbit(moment[-1])


def test_the_plastic_zone_is_where_the_pressure_is_rankines():
    [(top, foot)] = drawings(cantilever())["stage-1"]["plastic"]
    depth, pressure, _ = profile(cantilever(), 1, "in_front")
    passive = np.tan(np.radians(62.5)) ** 2 * 20 * (depth - 4)
    inside = (depth > top) & (depth < foot - 0.2)
    assert top == pytest.approx(4) and inside.any()
    assert pressure[inside] == pytest.approx(passive[inside])
    assert np.all(pressure[depth > foot] < passive[depth > foot])


def test_the_dominance_ratios_are_those_of_fosm():
    states, rows = propped().to_dict()["limit_states"], drawings(propped())["dominance"]["rows"]
    assert [row["name"] for row in rows] == list(states)
    for row in rows:
        importance = states[row["name"]]["methods"]["fosm"]["importance"]
        assert dict(row["shares"]) == pytest.approx(importance)


def test_scaling_the_resistance_follows_the_closed_form():
    """With two variables Q = 1/(1 + k·Fs²), and the wall's own point gives k."""
    data, state = drawings(propped())["dominance-by-safety"], propped().to_dict()["limit_states"]
    own = state["bending"]["factor_of_safety"]
    share = state["bending"]["methods"]["fosm"]["importance"][COHESION]
    exact = 1 / (1 + (1 / share - 1) * (np.array(data["factors"]) / own) ** 2)
    assert [curve["name"] for curve in data["curves"]] == ["bending", "<b>top.buckling"]
    assert data["curves"][0]["own"] == pytest.approx([own, share])
    assert data["curves"][0]["shares"] == pytest.approx(exact)


def test_with_nothing_random_there_is_no_band_and_no_dominance():
    assert list(drawings(cantilever())) == ["section", "stage-1"]
    legend = figures.drawing(cantilever(), "stage-1", ax=Figure().add_subplot()).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [
        "retained side",
        "excavated side",
        "excavation level",
        "active limit",
        "passive limit",
        "plastic zone",
    ]


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("name", ["section", "stage-6", "dominance", "dominance-by-safety"])
def test_hostile_names_stay_inside_the_figure(name):
    figure = Figure((5.6, 5), layout="constrained")
    ax = figures.drawing(deep(), name, ax=figure.add_subplot())
    figure.draw_without_rendering()
    drawn = ax.get_tightbbox()
    assert drawn.x0 >= -1 and drawn.x1 <= figure.bbox.x1 + 1 and drawn.y0 >= -1


def test_the_terminal_has_the_stages_as_a_table_and_the_shortcuts_figures():
    console, data = Console(width=120, record=True), propped().to_dict()
    print_result(propped()._result, console)
    text = " ".join(console.export_text().split())
    shortcut = data["limit_states"]["bending"]["methods"]["two-run"]
    headings = "Stage Excavation depth (m) Maximum deflection (m) Maximum moment (kN·m/m)"
    assert f"{headings} Force in strut <b>top (kN)" in text
    assert "kN·m/m) " in text.split("bending: factor of safety")[1].split("Method")[0]
    assert f"gives {100 * shortcut['dominance']:.0f} % of the variance" in text
    assert f"{shortcut['ratio_to_fosm']:.2f} times FOSM's on R − S" in text


def test_each_limit_state_has_its_own_unit():
    units = {"bending": "kN·m/m", "<b>top.buckling": "kN", "deflection": "m"}
    assert {n: s["unit"] for n, s in propped().to_dict()["limit_states"].items()} == units


@cache
def checked():
    inputs = {"springs": "both-sides", "checks": ["embedment", "heave", "piping"]}
    struts, soil = [{"name": HOSTILE, "depth": 1}], {"name": r"$\oops$", "active": COHESION}
    return run([2.0, 7.0], 13, [soil], struts, water={"depth": 3}, **inputs)


def test_a_stages_pressures_lie_between_the_limits_drawn():
    limits = drawings(checked())["stage-2"]["limits"]
    for side, key in enumerate(("behind", "in_front")):
        depth, pressure, _ = profile(checked(), 2, key)
        low, high = (np.array(limits[limit][side], dtype=float) for limit in ("active", "passive"))
        assert np.array_equal(np.isnan(high), depth < 7 * side)
        assert not np.any(pressure < low - 1e-9) and not np.any(pressure > high + 1e-9)
        assert np.isclose(pressure, (low, high)[side]).any()


def test_each_check_is_drawn_with_the_pressures_and_the_circle_that_it_takes():
    data, state = drawings(checked())["embedment"], checked().to_dict()["limit_states"]["embedment"]
    arms = np.array(data["depths"]) - data["centre"]
    moments = [np.trapezoid(arms * data[key], arms) for key in ("passive", "active")]
    assert moments == pytest.approx([state["resistance"], -state["load"]], rel=0.04)
    axes = {
        name: figures.drawing(checked(), name, ax=Figure().subplots())
        for name in ("embedment", "heave", "piping")
    }
    x, depth = max((line.get_data() for line in axes["heave"].lines), key=lambda xy: len(xy[0]))
    assert np.hypot(x, depth - 1) == pytest.approx(12) and depth[[0, -1]] == pytest.approx([1, 7])
