"""Seeded tables, AGS4 files and drawings read back as written, or are refused when damaged."""

import csv
import io
import random
import time
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from ot_slope import StudyError
from ot_slope.inputs.data_file import MAX_AGS_BYTES, MAX_BYTES, Source
from ot_slope.inputs.line import LineFile
from ot_slope.readers.dxf import MAX_ENTITIES
from ot_slope.readers.layout import pick


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def column_of(content, column, **keys):
    Path("data").write_bytes(content)
    table, [index] = pick(Source(file="data", **keys).grid(1, [column]), column)
    return table.numbers(index)[0][:, 0]


def line_of(content, **keys):
    Path("data").write_bytes(content)
    return np.array(LineFile(file="data", **keys).read({}, False)[0])


def encoded(rows, rng, **style):
    text = io.StringIO()
    csv.writer(text, lineterminator=rng.choice(["\n", "\r\n", "\r"]), **style).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def table(rng):
    """Each of these three gives a file, its reader, and what that must find."""
    separator = rng.choice(",;\t|")
    mark, thousands = "." if separator == "," else rng.choice(".,"), rng.choice(["", " ", "'"])
    header, rows, wanted = ["Soil", rng.choice(["E (kPa)", "e", "E_kPa"]), "Depth"], [], []
    for i in range(rng.randint(6, 20)):
        soil, value = rng.choice(["Clay", "sand"]) if i else "clay", rng.randint(500, 2000000) / 100
        cell = f"{value:_.2f}".replace("_", thousands).replace(".", mark)
        if i and rng.random() < 0.2:
            cell = rng.choice(["NA", "NaN", "n/a", "-", "", "#DIV/0!", "#N/A", "-9999"])
        elif soil != "sand":
            wanted.append(value)
        rows.append([soil, cell, f"{i}{mark}5"])
    order = rng.sample(range(3), 3)
    rows = [[row[i] for i in order] for row in (header, *rows)]
    titles = rng.sample([["Café cutting"], ["# by the lab"], []], rng.randint(0, 3))
    content = encoded(titles + rows, rng, delimiter=separator)
    return content, lambda own: column_of(own, "E", where={"soil": "clay"}), wanted


def group(name, headings, units, rows):
    head = [["GROUP", name], ["HEADING", *headings], ["UNIT", *units], ["TYPE", *"X" * len(units)]]
    return [*head, *(["DATA", *row] for row in rows), []]


def ags(rng):
    tops = {hole: rng.randint(2, 6) for hole in ("BH1", "BH 2")}
    strata = [(hole, 0, top, "SAND", 'Loose, "wet"') for hole, top in tops.items()]
    strata += [(hole, top, 12, "CLAY", "Firm, 5° dip") for hole, top in tops.items()]
    tests = [(hole, depth, rng.randint(200, 900) / 10) for hole in tops for depth in range(1, 10)]
    rng.shuffle(tests)
    of_strata = ["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_LEG", "GEOL_DESC"]
    of_tests = ["LOCA_ID", rng.choice(["SPEC_DPTH", "SAMP_TOP"]), "TRIT_CU"]
    groups = [
        group("PROJ", ["PROJ_ID"], [""], [["1"]]),
        group("GEOL", of_strata, ["", "m", "m", "", ""], rng.sample(strata, 4)),
        group("TRIT", of_tests, ["", "m", "kPa"], tests),
    ]
    rows = [row for own in rng.sample(groups, 3) for row in own]
    content = encoded(rows, rng, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]))
    wanted = [su for hole, depth, su in tests if depth >= tops[hole]]
    return content, lambda own: column_of(own, "TRIT_CU", where={"GEOL_LEG": "clay"}), wanted


def saved(drawing, kind="asc"):
    drawing.saveas("drawn.dxf", fmt=kind)
    return Path("drawn.dxf").read_bytes()


def dxf(rng):
    wanted = np.array([(10.0 * i, rng.randint(0, 200) / 10) for i in range(rng.randint(3, 7))])
    version, (unit, scale) = rng.choice(["R12", "R2000", "R2018"]), rng.choice([(6, 1), (4, 1e-3)])
    drawing, name = ezdxf.new(version, units=unit), rng.choice(["Ground", "地表"])
    space, points, layer = drawing.modelspace(), wanted / scale, {"layer": name}
    space.add_line((0, 0), (5, 5), {"layer": "FRAME"})
    space.add_text("Section", dxfattribs=layer)
    if rng.random() < 0.5:
        space.add_blockref("B", (30, 40), layer | {"xscale": 2, "yscale": 2})
        space, points, layer = drawing.blocks.new("B"), (points - (30, 40)) / 2, {}
    form = rng.choice(["lines", "polyline2d", "upright"] + ["lwpolyline"] * (version != "R12"))
    if form == "lines":
        for i in rng.sample(range(len(points) - 1), len(points) - 1):
            space.add_line(*points[i : i + 2][:: rng.choice([1, -1])], layer)
    elif form == "upright" and layer:
        space.add_polyline3d(np.insert(points, 1, 7, axis=1), dxfattribs=layer)
    else:
        add = space.add_lwpolyline if form == "lwpolyline" else space.add_polyline2d
        add(points.tolist(), dxfattribs=layer)

    def read(content):
        return np.array(sorted(line_of(content, layer=name.lower(), scale=scale).tolist()))

    return saved(drawing, rng.choice(["asc", "asc", "bin"])), read, wanted


@pytest.mark.parametrize(("write", "count"), [(table, 150), (ags, 40), (dxf, 25)])
def test_what_is_written_is_read_back(write, count):
    for seed in range(count):
        content, read, wanted = write(random.Random(seed))
        assert read(content) == pytest.approx(wanted, abs=1e-6), seed


@pytest.mark.parametrize(("write", "count"), [(table, 100), (ags, 100), (dxf, 15)])
def test_damage_gives_no_other_exception(write, count):
    for seed in range(count):
        content, read, _ = write(rng := random.Random(seed))
        flipped, lines = bytearray(content), content.split(b"\n")
        for _ in range(3):
            flipped[rng.randrange(len(content))] ^= 1 << rng.randrange(8)
        del lines[rng.randrange(len(lines))]
        for damaged in (content[: rng.randrange(len(content))], flipped, b"\n".join(lines)):
            try:
                assert np.isfinite(read(damaged)).all()
            except StudyError as error:
                assert all(text.startswith("data") for text in error.mistakes), seed


AGS = '"GROUP","A"\n"HEADING","ID","A_C"\n"UNIT","","kPa"\n"DATA","x","5"\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (AGS + '"DATA","x","1', "line 5 has a quotation mark"),
        (AGS + '"DATA","x"', "line 5 has 1 cells"),
        (AGS + '"DTA","x","1"', "line 5 must start"),
        (AGS + '"DATA","x","1O"', "line 5, column 2"),
        (AGS + '"HEADING","ID","B_C"\n"DATA","x","7"', "line 5 has other headings"),
        ("#GEFID= 1, 1, 0\n#EOH=\n1 2", "GEF file.*CSV"),
        ('"**PROJ"\n"*PROJ_ID"', "AGS3 file.*AGS4"),
        ("AC1027\0\0", "DWG.*DXF"),
        ("<?xml version='1.0'?>", "XML"),
        ("999\n\n" * 200, "no column"),
    ],
    ids=lambda own: own[-20:],
)
def test_refusals(text, cause):
    with pytest.raises(StudyError, match=cause):
        column_of(text.encode(), "A_C")


def test_a_drawings_unit_and_end():
    drawing = ezdxf.new(units=2)
    drawing.modelspace().add_line((0, 0, 0), (100, 50, 0.01))  # with a slip in z
    content = saved(drawing)
    assert line_of(content, scale=0.3048)[1] == pytest.approx([30.48, 15.24])
    with pytest.raises(StudyError, match=r"in ft; `scale = 0\.3048`"):
        line_of(content)
    with pytest.raises(StudyError, match=r"breaks off at line \d+"):
        line_of(content[:2000])


def test_limits_are_refused_quickly():
    drawing = ezdxf.new()
    drawing.blocks.new("0").add_line((0, 0), (1, 1))
    for level in range(1, 9):
        block = drawing.blocks.new(str(level))
        for _ in range(10):
            block.add_blockref(str(level - 1), (0, 0))
    drawing.modelspace().add_blockref("8", (0, 0))
    flat = b"0\nSECTION\n2\nENTITIES\n" + b"0\nLINE\n" * (MAX_ENTITIES + 9) + b"0\nENDSEC\n0\nEOF"
    start = time.process_time()
    for content in (saved(drawing), flat):
        with pytest.raises(StudyError, match="over 200,000 entities"):
            line_of(content)
    for head, most in ((AGS, MAX_AGS_BYTES), ("c\n1\n", MAX_BYTES)):
        with Path("large").open("wb") as file:
            file.write(head.encode())
            file.truncate(most + 1)
        with pytest.raises(StudyError, match=f"larger than {most // 10**6} MB"):
            Source(file="large").grid()
    assert time.process_time() - start < 2
