"""Tables as people save them give the clean file's numbers, or a refusal that names the cause."""

import random
from pathlib import Path

import numpy as np
import pytest

from ot_slope.errors import StudyError
from ot_slope.inputs.data_file import MAX_BYTES, Source
from ot_slope.inputs.table import read_table
from ot_slope.readers.encodings import decoded
from ot_slope.readers.layout import pick, under_header

# Three sheets, each from column B: `Cover`; `試験`, with a title, units, a comment, a number as
# full-width text and a gap in row 8; and `Dates`, with a date in row 3.
WORKBOOKS = [Path(__file__).parent / "workbooks" / f"lab.{kind}" for kind in ("xlsx", "xls", "ods")]
NAMES = ("depth", "friction_angle")
EXPECTED = [[1.5, 30], [2, 31.5], [-3, 28.125]]
HEADER, BODY = "Depth,Friction angle\n", "1.5,30\n2,31.5\n-3,28.125\n"
CLEAN = HEADER + BODY
SAVED = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and units": "Depth (m) Friction angle (deg)\n" + BODY.replace(",", " "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "padded": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing tabs": CLEAN.replace("\n", "\t\n"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,\n\n"),
    "title": "Site 4; depth, in the north\nDate,2020\n" + CLEAN,
    "units row": HEADER + "m,(°)\n" + BODY,
    "units in headings": "DEPTH_m,Friction-Angle [°]\n" + BODY,
    "comments": '# a "note\n' + CLEAN.replace("30\n", "30 # redone, twice\n#9,9\n"),
    "header as a comment": "# " + CLEAN,
    "numbered": "#,Depth,Friction angle\n1,1.5,30\n2,2,31.5\n3,-3,28.125\n",
    "labelled": "Test #,Depth,Friction angle\nT#1,1.5,30\nT #2,2,31.5\nT3,-3,28.125\n",
    "quoted": '"Depth\n(m)","Friction angle"\n"1,5",30,"a,\nb"\n2,"31,5"\n-3,"28,125"\n',
    "header repeated": CLEAN.replace("2,31", HEADER + "2,31"),
    "typography": "Ｄｅｐｔｈ,Friction\u00a0angle\n１．５,30°\n+2e0,31.5 º\n−3,28.125度\n",
}


def named_numbers(grid, *names):
    table, columns = pick(grid, *names)
    return table.numbers(*columns)


@pytest.fixture
def read(tmp_path):
    def read(content, names=NAMES, **keys):
        file = tmp_path / "lab.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        values, warnings = named_numbers(Source(file=file, **keys).grid(len(names)), *names)
        return values.tolist(), warnings

    return read


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_clean_numbers(read, way):
    assert read(SAVED[way]) == (EXPECTED, [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"])
def test_japanese_headings_in_any_encoding(read, encoding):
    assert read(("深度,摩擦角（°）\n" + BODY).encode(encoding), ("深度", "摩擦角"))[0] == EXPECTED


@pytest.mark.parametrize("text", ["phi (°)", "Böschung", "l’angle", "30°,20°", "dirección"])
def test_western_text_is_not_taken_for_japanese(text):
    assert decoded(text.encode("cp1252")) == (text, "cp1252")


def test_encoding_overrides_the_guess(read):
    content = ("глубина,угол\n" + BODY).encode("cp1251")
    assert read(content, ("глубина", "угол"), encoding="cp1251")[0] == EXPECTED
    with pytest.raises(StudyError, match="read as cp1252; `encoding`"):
        read(content, ("глубина", "угол"))


def test_a_lone_column_may_have_decimal_commas(read):
    assert read("phi\n30,5\n31\n28,25\n", ["phi"])[0] == [[30.5], [31], [28.25]]


def test_headings_may_have_digits(read):
    assert read("c1,c2\n" + BODY, ["c2"])[0] == [[30], [31.5], [28.125]]


def test_empty_cells_are_counted(read):
    values, [warning] = read(CLEAN + "4,\n,33\n")
    assert values == EXPECTED
    assert warning.endswith("lab.csv: left out 2 rows with an empty cell (lines 5, 6)")


@pytest.mark.parametrize("cell", ["inf", "3O", "1_0", "10²", "5%", "<5", "1 20"])
def test_other_cells_are_refused_with_their_place(read, cell):
    with pytest.raises(StudyError, match=r"line 2, column 1 \(Depth\): .* is not a number"):
        read(f"{HEADER}{cell},30\n{BODY}")


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (HEADER + "abc,def\n" + BODY, {}, "line 2, column 1"),
        (CLEAN + "1e999,3\n", {}, "line 5.*too large"),
        (CLEAN + "2,5,30\n", {}, "line 5: 3 cells against 2.*decimal commas"),
        (CLEAN + '"1,200",30\n', {}, "line 5.*may be 1200 or a decimal"),
        ("depth;friction angle\n1,5;30\n1.200;31\n", {}, "line 3.*may be 1200 or a decimal"),
        (HEADER + '1,30,"\n2,31,"\n', {}, "line 2 opens a quotation mark"),
        (HEADER + '1,30,"open\n2,31\n', {}, "line 2 opens a quotation mark"),
        ("no depth friction_angle\n1 2 30\n2 31\n3 4 32\n", {}, "line 3: a cell is missing"),
        ("bore hole depth friction_angle\n1 2 30\n", {}, "line 1: 4 headings stand over 3"),
        ("DEPTH,Friction angle,Depth (m)\n1,2,3\n", {}, "share a heading"),
        ("Depth,Fricton angle\n" + BODY, {}, "did you mean 'Fricton angle'"),
        (BODY, {}, "it has no header"),
        (HEADER, {}, "lab.csv"),
        ("", {}, "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "control character"),
        (b"PK\x03\x04 cut short", {}, "cannot be read as an xlsx"),
        (CLEAN, {"sheet": "A"}, "has no sheets"),
        (CLEAN, {"encoding": "klingon"}, "there is no encoding"),
        (CLEAN.encode() + b"\xb0", {"encoding": "utf-8"}, "line 5 is not utf-8"),
    ],
)
def test_refusals_name_the_cause(read, content, keys, message):
    with pytest.raises(StudyError, match=message):
        read(content, **keys)


@pytest.mark.parametrize("file", WORKBOOKS, ids=lambda file: file.suffix)
def test_workbooks(file):
    grid = Source(file=file, sheet="試験").grid()
    values, [warning] = named_numbers(grid, *NAMES)
    assert values.tolist() == EXPECTED and warning.endswith("(row 8)")
    assert under_header(grid, NAMES).units == ["m", "°"]
    assert "read 'Cover', the first of 3 sheets" in Source(file=file).grid().warnings[0]
    with pytest.raises(StudyError, match=r"row 3, column 2.*2020-05-01"):
        named_numbers(Source(file=file, sheet="dates").grid(), *NAMES)
    with pytest.raises(StudyError, match="did you mean 'Dates'"):
        Source(file=file, sheet="Date").grid()


def test_files_that_cannot_be_read(tmp_path):
    with (tmp_path / "huge").open("wb") as huge:
        huge.truncate(MAX_BYTES + 1)
    for name, cause in {"huge": "larger than", "absent": "no such file", ".": "not a file"}.items():
        with pytest.raises(StudyError, match=cause):
            Source(file=tmp_path / name).grid()


def test_files_are_relative_to_the_folder_given(tmp_path):
    source = read_table(Source, {"file": "data\\lab.csv"}, folder=tmp_path)
    assert Path(source.file) == tmp_path / "data" / "lab.csv"


def test_damaged_tables_give_numbers_or_a_refusal(read):
    chance, outcomes = random.Random(1), set()
    for _ in range(600):
        text = list(chance.choice(list(SAVED.values())))
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(text) + 1)
            text[at : at + chance.randint(0, 4)] = chance.choice(',;\t \n"#.-e(/°9傾')
        try:
            assert np.isfinite(read("".join(text))[0]).all()
            outcomes.add("read")
        except StudyError as error:
            assert "lab.csv" in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
