"""What the figures of a finite element study show."""

from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special
from support.continua import rock_slope
from support.reports import text_of

import ot_slope
from ot_slope import Study, load
from ot_slope.models.soil.fem.array_text import from_text
from ot_slope.report import model_details
from ot_slope.report.outline import outline


def tables(ground, base, **more):
    layer = {
        "name": "rock",
        "youngs_modulus": 50000,
        "poisson": 0.25,
        "unit_weight": {"mean": 20, "sd": 2},
        "cohesion": {"mean": 30, "sd": 3},
        "friction": 0,
    }
    return {"model": {"type": "fem", "ground": ground, "base": base, "layers": [layer], **more}}


def drawings(result, case=""):
    return {d.name: d.data for d in result._output.case_data(case).drawings}


@cache
def level():
    """K0 is 1/3, so at the depth z the shear margin is c − γz/3."""
    return ot_slope.Study.from_dict(tables([[0, 0], [3, 0]], -10, mesh_size=0.4)).run()


@cache
def cutting():
    """A face to the right, with no limit state."""
    bedding = {"dip": -30, "cohesion": 5, "friction": {"mean": 25, "sd": 3}}
    study = tables([[0, 6], [14, 6], [20, 0], [32, 0]], -5, mesh_size=1.5, bedding=bedding)
    study["model"]["layers"][0]["name"] = r"$\oops$"
    return ot_slope.Study.from_dict(study | {"cases": {"<i>": {"seismic": 0.1}}}).run()


def column_of(picture):
    pixels = from_text(picture["pixels"])
    return 10 - (np.arange(len(pixels)) + 0.5) * 10 / len(pixels), pixels[:, pixels.shape[1] // 2]


@pytest.mark.parametrize(
    ("name", "exact"),
    [
        ("shear-fs", lambda z: 4.5 / z),
        ("shear-pf", lambda z: special.ndtr((20 * z / 3 - 30) / np.hypot(3, 2 * z / 3))),
    ],
)
def test_the_bands_of_a_map_change_at_the_depths_of_the_closed_form(name, exact):
    picture = drawings(level())[name]
    depth, pixels = column_of(picture)
    for band, value in enumerate(picture["levels"], 1):
        shown, true = pixels >= band * picture["steps"], exact(depth) >= value
        assert true.any() and not true.all()
        assert np.mean(shown != true) * 10 < 0.1  # m, a quarter of an element


def test_the_dominant_variable_changes_where_the_two_terms_are_equal():
    picture = drawings(level())["shear-dominant"]
    depth, pixels = column_of(picture)
    names = np.array(picture["variables"])[np.array(picture["leaders"])[pixels]]
    assert set(names[depth < 4.2]) == {"rock.cohesion"}
    assert set(names[depth > 4.8]) == {"rock.unit_weight"}


def test_the_overstressed_area_is_that_under_the_depth_of_first_yield():
    area = level().to_dict()["details"]["overstressed_area"]
    assert area == pytest.approx({"shear": 3 * 5.5, "tension": 0}, abs=0.6)


def test_without_friction_both_panels_of_contours_agree():
    """The moment of the weight and the length of the arc then decide, whatever the stresses."""
    panels = drawings(cutting())["fs-contours"]["panels"]
    elements, slices = (np.array(panel["values"], dtype=float) for panel in panels)
    valley = slices < 1.2 * np.nanmin(slices)
    assert valley.sum() > 20 and elements[valley] == pytest.approx(slices[valley], rel=0.03)


def test_a_study_with_no_limit_state_says_so_and_shows_each_cases_figures(tmp_path):
    assert "no limit state" in repr(cutting())
    page = cutting().write_report(tmp_path).read_text(encoding="utf-8")
    assert "no limit state" in text_of(page, "answer") and "<i>" not in page
    assert text_of(page, "cases").count("Case <i>. The probability") == 2
    assert {path.stem for path in tmp_path.glob("figures/*.png") if "input" not in path.stem} == {
        "section", "fs-contours", "bedding-correlation", "tension-pf", "planes-fs", "planes-pf",
        *(f"{m}-{kind}" for m in ("shear", "bedding") for kind in ("fs", "pf", "dominant")),
        "section-case-i", "bedding-pf-case-i", "planes-pf-case-i",
    }  # fmt: skip


def test_a_cases_curve_is_its_own():
    ax = ot_slope.figures.drawing(cutting(), "planes-fs", case="<i>", ax=Figure().add_subplot())
    distance, factor = ax.lines[0].get_data()
    dip, height = np.radians(30), distance / 2**0.5
    weight, length = 10 * height**2 * (1 / np.tan(dip) - 1), height / np.sin(dip)
    holding = 5 * length + weight * (np.cos(dip) - 0.1 * np.sin(dip)) * np.tan(np.radians(25))
    assert factor == pytest.approx(holding / weight / (np.sin(dip) + 0.1 * np.cos(dip)), rel=1e-3)


@pytest.mark.parametrize(("methods", "drawn"), [(["fosm"], False), (["pem"], True)])
def test_a_fine_mesh_builds_no_basis_for_a_figure_alone(methods, drawn, monkeypatch):
    monkeypatch.setattr("ot_slope.models.soil.fem.model._QUICK_ELEMENTS", 5)
    study = tables([[0, 0], [3, 0]], -10, mesh_size=2, points=[{"name": "p", "at": [1, -3]}])
    result = ot_slope.Study.from_dict(study, {"analysis.methods": methods}).run()
    assert bool(result._output.case_data().limit_states["p"].standard_space) == drawn


def test_with_nothing_random_there_is_no_map_of_probability_and_points_are_named():
    points = [{"name": "p", "at": [1, -3]}, {"name": "t", "at": [1, -3], "mode": "tension"}]
    study = tables([[0, 0], [3, 0]], -10, mesh_size=2, points=points)
    result = ot_slope.Study.from_dict(study, {"rock.cohesion": 30, "rock.unit_weight": 20}).run()
    assert list(drawings(result)) == ["section", "shear-fs"]
    legend = ot_slope.figures.drawing(result, ax=Figure().add_subplot()).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["rock", "p: FS 1.500", "t"]


def test_the_contours_hold_their_minima_and_the_map_shows_the_correlation():
    found = drawings(load("sakurai-doi", {"analysis.methods": []}).run())
    for panel in found["fs-contours"]["panels"]:
        values = np.array(panel["values"], dtype=float)
        assert np.nanmin(values) == np.nanmin(values[1:-1, 1:-1])
    picture = found["bedding-correlation"]
    left, right, bottom, top = picture["extent"]
    bands = from_text(picture["pixels"]) / picture["steps"]
    at = np.array([(3 - bottom) / (top - bottom), (26 - left) / (right - left)]) * bands.shape
    assert picture["mark"] == pytest.approx([26, 3], abs=0.5)
    assert bands[tuple(at.astype(int))] > len(picture["levels"]) > bands.min() + 4


def test_a_peak_of_tension_at_a_roller_is_put_down_to_it():
    def caption(right):
        ground = [[0, 0], [20, 0], [25.7735, 10], [right, 10]]
        result = Study.from_dict({"model": rock_slope(ground=ground, mesh_size=1.0)}).run()
        return next(
            d for d in result._output.case_data().drawings if d.name == "tension-pf"
        ).caption

    assert "rollers" in caption(55) and "rollers" not in caption(95)


def test_a_mesh_like_the_papers_gives_its_findings_and_a_fine_one_does_not():
    def findings(name):
        model = load(name, {"surfaces": []})._base.model
        fields, planes = model.fields, model.planes
        peak = fields.centroids[fields.pf("tension").argmax()]
        ratio = np.divide(*(planes[by]["factor_of_safety"] for by in ("fem", "equilibrium")))
        return np.hypot(*peak - [20, 0]) < 1, ratio[3] < 0.9, np.argmax(planes["fem"]["pf"]) < 18

    assert all(findings("sakurai-doi-coarse")) and not any(findings("sakurai-doi"))


def test_the_reduced_basis_is_on_the_page_and_not_in_the_terminal():
    result = load("fill-on-soft-clay", {"mesh_size": 3, "analysis.methods": ["pem"]}).run()
    said = [line for b in outline(result._result, True) for line in getattr(b, "lines", [])]
    assert not any("reduced basis" in line.lower() for line in said)
    assert any("overstressed area" in line and "m²" in line for line in said)
    assert any("not of collapse" in line for line in said[: said.index("Summary")])
    assert any("reduced basis" in line for line in model_details.lines(result._result.details))
