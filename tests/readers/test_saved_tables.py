"""Each kind of table, however it is saved, gives the clean file's result."""

import zipfile

import pytest
from support.samples import SAMPLES, WORKBOOKS, as_csv, figures_of, result_of, slope, study_of

from ot_slope import StudyError
from ot_slope.inputs.data_file import Source
from ot_slope.readers.workbook_limits import MAX_UNPACKED

FULL_WIDTH = {ord("-"): "−"} | {code: code + 0xFEE0 for code in b"0123456789."}


def saved_ways(headings, japanese, units, rows):
    clean, body = as_csv(headings, *rows), as_csv(*rows)
    signed = [
        [f"{x}{unit * (unit == '°')}" for x, unit in zip(r, units, strict=True)] for r in rows
    ]
    continental = as_csv(["Böschung Süd"], headings, *rows).replace(",", ";").replace(".", ",")
    texts = {
        "crlf": clean.replace("\n", "\r\n"),
        "cr": clean.replace("\n", "\r"),
        "tabs": clean.replace(",", "\t"),
        "spaces": clean.replace(" ", "_").replace(",", "  "),
        "decimal commas": continental,
        "trailing separators": clean.replace("\n", ",,\n"),
        "title and units": as_csv(["Site 4"], headings, units, *rows),
        "blank rows": "\n" + clean.replace("\n", "\n,\n\n"),
        "capitals": as_csv([f" {heading.upper()} " for heading in headings]) + body,
        "degree signs": as_csv(headings, *signed),
        "full width": as_csv(headings) + body.translate(FULL_WIDTH),
    }
    return {way: text.encode() for way, text in texts.items()} | {
        "bom": clean.encode("utf-8-sig"),
        "utf-16": texts["tabs"].encode("utf-16"),
        "cp1252": continental.encode("cp1252"),
        "cp932": as_csv(japanese, units, *rows).encode("cp932"),
    }


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_way_of_saving(kind, tmp_path):
    headings, _, _, rows = SAMPLES[kind]
    file = tmp_path / "試験 1.csv"
    file.write_text(as_csv(headings, *rows))
    clean = result_of(study_of(kind, {"file": file}))
    for way, content in saved_ways(*SAMPLES[kind]).items():
        file.write_bytes(content)
        column = "粘着力" if way == "cp932" else "cohesion"
        result = result_of(study_of(kind, {"file": file}, column))
        assert figures_of(result) == figures_of(clean), way
        added = [warning for warning in result["warnings"] if warning not in clean["warnings"]]
        assert [f"read as {way}" in warning for warning in added] == [True] * way.startswith("cp")
    for workbook in WORKBOOKS:
        result = result_of(study_of(kind, {"file": workbook, "sheet": kind}))
        assert figures_of(result) == figures_of(clean), workbook.suffix
        assert result["warnings"] == clean["warnings"]


@pytest.mark.parametrize("kind", SAMPLES)
def test_empty_cells_are_counted_in_the_result(kind, tmp_path):
    headings, _, _, rows = SAMPLES[kind]
    (file := tmp_path / "a.csv").write_text(as_csv(headings, rows[0], (rows[0][0], ""), *rows[1:]))
    warnings = result_of(study_of(kind, {"file": file}))["warnings"]
    assert f"{file}: left out 1 row with an empty cell (line 3)" in warnings


def test_lines_from_files_equal_lines_written_out(tmp_path):
    water, top = [[-10, 22], [70, 30]], [[-10, 24], [70, 27]]
    (tmp_path / "ground").write_text(as_csv(*SAMPLES["line"][3][::-1]))
    (tmp_path / "water").write_text("Well,March,at\nA,22,-10\nB,30,70\n")
    (tmp_path / "top").write_text("z (cm),x (cm)\n2400,-1000\n2700,7000\n")

    def safety(table, top, **ground):
        tables = slope(water={"table": table}, **ground)
        tables["model"]["layers"] += [
            {"name": "clay", "top": top, "unit_weight": 18, "cohesion": 9, "friction": 15}
        ]
        return result_of(tables)["limit_states"]["toe"]["factor_of_safety"]

    assert safety(water, top) == pytest.approx(
        safety(
            {"file": tmp_path / "water", "columns": ["at", 2]},
            {"file": tmp_path / "top", "scale": 0.01},
            ground={"file": tmp_path / "ground"},
        )
    )


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("line", "x,y,z\n0,5,25\n70,5,35", "which columns are which"),
        ("line", "x,depth\n0,25\n70,35", "which columns are which"),
        ("line", "up,along\n25,0\n35,70", "which columns are which"),
        ("line", "1,0,25\n2,70,35", "which columns are which"),
        ("line", "x,y\nft,ft\n0,25\n70,35", "in ft, and this input is in m; `scale = 0.3048`"),
        ("line", "x,y\n0,25\n80,30\n70,35", "doubles back"),
        ("hazard", "kh,Probability\n0,0\n0.4,1", "cumulative or of exceedance"),
        ("hazard", "0,1\n0.4,0", "cumulative or of exceedance"),
        ("hazard", "kh,cdf\n0,1\n0.4,0", "cannot fall"),
        ("hazard", "kh,poe\n0.1,0.5\n0.4,0.01", "must run from 1 to 0"),
        ("hazard", "kh,cdf\n0,0\n0.4,100", "100, at 0.4, is not a probability"),
        ("hazard", "kh,years,cdf\n0,1,0\n0.4,50,1", "which column has the values"),
    ],
)
def test_what_is_left_open_is_refused(kind, text, cause, tmp_path):
    (file := tmp_path / "a.csv").write_text(text)
    with pytest.raises(StudyError, match=cause):
        result_of(study_of(kind, {"file": file}))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("kh,cdf\n0,0\n0.1,0.75\n0.4,1", {}),
        ("Non-exceedance (%),kh\n100,0.4\n75,0.1\n0,0", {}),
        ("kh,P\n0,1\n0.1,0.25\n0.4,0", {"exceedance": "p"}),
        ("1,0,0\n2,10,0.75\n3,40,1", {"column": 2, "cdf": 3, "scale": 0.01}),
    ],
)
def test_a_hazard_curve_has_the_mean_of_its_bins(text, keys, tmp_path):
    (file := tmp_path / "a.csv").write_text(text)
    seismic = result_of(study_of("hazard", {"file": file, **keys}))["variables"]["seismic"]
    assert seismic["mean"] == pytest.approx(0.75 * 0.05 + 0.25 * 0.25)


@pytest.mark.parametrize(
    ("workbook", "old", "new", "cause"),
    [
        (0, b"<sheetData>", b"<sheetData>" + b" " * (MAX_UNPACKED // 3), "unpacks to more than"),
        (0, b'r="B4"', b'r="XFD1048576"', "1,048,576 rows by 16,384 columns"),
        (2, b"<table:table-row", b'<table:table-row table:number-rows-repeated="999999"', "spans"),
    ],
    ids=["size", "far cell", "repeated rows"],
)
def test_a_small_workbook_cannot_unpack_to_a_huge_one(workbook, old, new, cause, tmp_path):
    with (
        zipfile.ZipFile(WORKBOOKS[workbook]) as source,
        zipfile.ZipFile(tmp_path / "big", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    with pytest.raises(StudyError, match=cause):
        Source(file=tmp_path / "big").grid()
