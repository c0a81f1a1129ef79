"""Notes, codes, map coordinates and return periods give the right values, or a question."""

import math
import zipfile
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from scipy import stats
from support.samples import WORKBOOKS, as_csv, block, result_of, slope

from ot_slope import StudyError
from ot_slope.inputs.data_file import Source
from ot_slope.inputs.line import LineFile
from ot_slope.inputs.measured import from_file
from ot_slope.inputs.table import read_table
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.probability.marginal import Marginal
from ot_slope.study.changes import changed

PERIODS = "Return period (years),kh\n10,0.05\n100,0.1\n1000,0.2\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def file(text, name="a.csv", **keys):
    Path(name).write_text(text, encoding="utf-8")
    return {"file": name, **keys}


def cohesion(text, **keys):
    result = result_of(block(cohesion=file(text, column="c", **keys)))
    return result["variables"]["cohesion"]["mean"], " ".join(result["warnings"])


def line(text, **keys):
    return LineFile(**file(text, **keys)).read({}, False)


@pytest.mark.parametrize(
    "note", ["all stresses in MPa", "# Unit: MPa", "Strength: MPa", "Series 3 (MPa)", "単位：MPa"]
)
def test_a_unit_above_the_header(note):
    text = f"{note}\nid,c\na,0.009\nb,0.010\nc,0.011\n"
    with pytest.raises(StudyError, match="scale = 1000"):
        cohesion(text)
    assert cohesion(text, scale=1000)[0] == pytest.approx(10)
    mean, warnings = cohesion(text, scale=1)
    assert mean == pytest.approx(0.01) and "by a note" in warnings


def test_a_column_of_units():
    text = "test,c,Unit\n" + "".join(f"A,{c},kPa\nB,{c},MPa\n" for c in (9, 10, 11))
    assert cohesion(text, where={"test": "A"})[0] == pytest.approx(10)
    with pytest.raises(StudyError, match="scale = 1000"):
        cohesion(text, where={"test": "B"})


@pytest.mark.parametrize(
    "title",
    [
        "Tests in Bar Harbor",
        "Pittsburgh (PA)",
        "Cell rated to 2 MPa",
        "Converted from psi to kPa",
        "Strengths in kPa and moduli in MPa",
        "Depths in ft",
    ],
)
def test_a_title_that_only_mentions_a_unit(title):
    assert cohesion(f"{title}\nid,c\na,9\nb,10\nc,11\n")[0] == pytest.approx(10)


@pytest.mark.parametrize(
    ("text", "keys", "sample"),
    [
        ("c\n9\nNA\n10\nNaN\n#DIV/0!\n11\n9999\n-999.25", {}, (9, 10, 11)),
        ("c\n9\n-99\n10\n-32768\n11\n1e30", {}, (9, 10, 11)),
        ("c\n500\n-999\n3000\n1200", {}, (500, 3000, 1200)),
        ("c\n950\n999\n1100", {}, (950, 999, 1100)),
        ("c\n9\n10\n999", {"missing": []}, (9, 10, 999)),
        ("c,d\n9 deg,1\n0,1\n10 deg,1\n11 deg,1", {"missing": [0]}, (9, 10, 11)),
        ("c (kPa)\n12 500\n13 200\n11 000", {}, (12500, 13200, 11000)),
        ("c\n12 500\n950\n11 000", {}, (12500, 950, 11000)),
        ("c d\n12 500\n13 200\n11 100", {}, (12, 13, 11)),
        ('"GROUP","A"\n"HEADING","c"\n"DATA",""\n"DATA",1\n"DATA",2\n"DATA",3', {}, (1, 2, 3)),
    ],
)
def test_marks_codes_and_thousands(text, keys, sample):
    assert from_file(file(text, column="c", **keys), {}).origin.sample == sample


def test_a_hidden_first_sheet_is_passed_over():
    with zipfile.ZipFile(WORKBOOKS[0]) as old, zipfile.ZipFile("a.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b' state="visible"', b"")
            new.writestr(name, content.replace(b"<sheet ", b'<sheet state="hidden" ', 1))
    assert (
        Source(file="a.xlsx").grid().rows == Source(file=WORKBOOKS[0], sheet="hazard").grid().rows
    )


@pytest.mark.parametrize(
    "change", [{"cohesion.where": {"soil": "sand"}}, {"cohesion.where.soil": "sand"}]
)
def test_where_can_be_changed(change):
    text = "soil,c\nclay,9\nclay,10\nClay,11\nsand,2\nsand,3\nsand,4\n,5"
    study = block(cohesion=file(text, column="c", where={"soil": "clay"}))
    result = result_of(study | {"cases": {"sand": change}})
    assert result["variables"]["cohesion"]["mean"] == pytest.approx(10)
    assert any("is empty (1 of 7)" in warning for warning in result["warnings"])
    for own in (result["cases"]["sand"], result_of(changed(study, change))):
        assert own["variables"]["cohesion"]["mean"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("10,5\n11,6\n12,8", [10, 11, 12]),
        ("1.0,5\n2.0,6\n3.0,8", [1, 2, 3]),
        ("Station (m),Level\n1,5\n2,6\n3,8", [1, 2, 3]),
        ("x,Elevation,H\n1,5,0\n2,6,1\n3,8,3", [1, 2, 3]),
        ("x,y\n-999,5\n0,6\n20,-9999\n30,8", [-999, 0, 30]),
        ("Pt,N,E,H\n1,7000,300,5\n2,7004,303,6\n3,7012,309,8", [0, 5, 15]),
    ],
)
def test_lines(text, x):
    assert np.array(line(text)[0]) == pytest.approx(np.column_stack([x, [5, 6, 8]]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,5\n2,6\n3,8", "number the points"),
        ("Station,Level\n101,5\n102,6\n103,8", "number the points"),
        ("x,y\n500,5400000\n510,5400020", "map coordinates"),
        ("X,Y,Ground level\n500,200,5\n510,220,8", "map coordinates"),
        ("X,Y,Z\n500,200,5\n510,220,8", "which columns"),
        ("Coordinates in US survey feet\nx,y\n0,5\n10,8", "scale = 0.3048"),
        ("x_feet,y_feet\n0,5\n10,8", "scale = 0.3048"),
        ("x,y\n# Unit: ft\n0,5\n10,8", "scale = 0.3048"),
        ("x,y\n0,5\n10,8\n# Unit: ft", "scale = 0.3048"),
        ("Elevations ft NAVD88\nx,y\n0,5\n10,8", "scale = 0.3048"),
    ],
)
def test_lines_that_could_mean_something_else(text, cause):
    with pytest.raises(ValueError, match=cause):
        line(text)


def test_lines_in_map_coordinates_share_the_grounds_axis():
    def on_map(points):
        return [(5e5 - 0.6 * x, 54e5 + 0.8 * x, z) for x, z in points]

    ground, water = [(0, 25), (40, 25), (60, 35), (80, 35)], [(90, 22), (-10, 22)]
    header, drawing = ["Easting", "Northing", "Elevation"], ezdxf.new()
    drawing.modelspace().add_polyline3d(on_map(water))
    drawing.saveas("w.dxf")
    for table in ({"file": "w.dxf"}, file(as_csv(header, *on_map(water)), "w.csv")):
        model = slope(water={"table": table}, ground=file(as_csv(header, *on_map(ground))))["model"]
        del model["type"], model["surfaces"]
        inputs = read_table(SectionInputs, model)
        assert np.array(inputs.ground) == pytest.approx(np.array(ground))
        assert np.array(inputs.water.table) == pytest.approx(np.array(water[::-1]))
        assert not inputs.ground.warnings + inputs.water.table.warnings
    inputs = read_table(SectionInputs, model | {"ground": [list(point) for point in ground]})
    assert "the ground is not" in inputs.water.table.warnings[0]


@pytest.mark.parametrize(
    "text", [PERIODS, "AEP,Return period,kh\n0.001,1000,0.2\n0.01,100,0.1\n0.1,10,0.05"]
)
def test_values_are_linear_in_the_logarithm_of_the_period(text):
    marginal = Marginal.from_input(from_file(file(text, dist="table"), {}))
    z = stats.norm.isf([10**-0.5, 10**-1.5, 10**-2.5, 1e-5])
    assert marginal.from_score(z) == pytest.approx([0.025, 0.075, 0.15, 0.4])
    rises = (marginal.from_score(z + 1e-6) - marginal.from_score(z - 1e-6)) / 2e-6
    assert marginal.slope(z) == pytest.approx(rises, rel=1e-5)


def test_a_yearly_pf_in_a_sweep_and_with_an_uncertain_mean():
    study = block(seismic=file(PERIODS, dist="table", mean_cov=0.1))
    study |= {
        "analysis": {"methods": ["form"]},
        "sweep": {"vary": "seismic.scale", "values": [1, 2]},
    }
    sine, cosine, tangent = 0.5, math.sqrt(0.75), math.tan(math.radians(35))
    kh = (100 / 460 + cosine * tangent - sine) / (cosine + sine * tangent)
    result = result_of(study)
    forms = [own["limit_states"]["sliding"]["methods"]["form"] for own in result["sweep"]]
    assert [own["pf"] for own in forms] == pytest.approx(10 ** -(1 + kh * np.array([10, 5])), 1e-3)
    shift = 0.1 * result["variables"]["seismic"]["mean"]
    assert forms[0]["uncertain_means"]["pf_cov"] == pytest.approx(10 * math.log(10) * shift, 0.01)
