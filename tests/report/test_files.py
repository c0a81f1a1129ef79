import csv
import errno
from pathlib import Path

import pytest
from support.study_tables import formula_tables

from ot_slope import Study, StudyError
from ot_slope.report.files import data_files, write_files


def rows_of(content):
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_tables_hold_the_results_figures():
    data = Study.from_dict(formula_tables({"斜面": "10 + 3*x + 4*y"}, "xy")).run()._result
    files = data_files(data)
    methods, shares = rows_of(files["methods.csv"]), rows_of(files["importance.csv"])
    assert [row["method"] for row in methods] == ["fosm", "pem", "mc", "form"]
    assert methods[0]["limit_state"] == "斜面" and float(methods[0]["beta"]) == pytest.approx(2)
    fosm = {row["variable"]: float(row["importance"]) for row in shares if row["method"] == "fosm"}
    assert fosm == pytest.approx({"x": 9 / 25, "y": 16 / 25})


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1+1", '=1,"2"'])
def test_a_name_stays_text_in_a_spreadsheet_and_a_negative_number_a_number(name):
    tables = formula_tables({name: "x - 1"}) | {"cases": {name: {}}}
    files = data_files(Study.from_dict(tables).run()._result)
    for file in ("methods.csv", "importance.csv"):
        last = rows_of(files[file])[-1]
        assert last["case"] == last["limit_state"] == f"'{name}"
    assert float(rows_of(files["methods.csv"])[0]["beta"]) == pytest.approx(-1)


def test_writing_replaces_its_own_files_and_no_others(tmp_path):
    folder = tmp_path / "new" / "out"
    write_files(folder, {"a": b"old", "notes": b"mine"})
    write_files(folder, {"a": b"new"})
    assert contents(folder) == {"a": b"new", "notes": b"mine"}


@pytest.mark.parametrize(
    ("mishap", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), StudyError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_write_that_stops_half_way_spoils_nothing(tmp_path, monkeypatch, mishap, raised):
    earlier = {"a": b"old a", "b": b"old b"}
    write_files(tmp_path, earlier)
    write_bytes = Path.write_bytes

    def stop_in_the_second(path, content):
        if content == b"new b":
            write_bytes(path, content[:2])
            raise mishap
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", stop_in_the_second)
    with pytest.raises(raised):
        write_files(tmp_path, {"a": b"new a", "b": b"new b"})
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize("held", ["a", "b", "stale"])
def test_a_file_that_is_held_open_leaves_the_earlier_run_whole(tmp_path, monkeypatch, held):
    earlier, replace = {"a": b"old a", "b": b"old b", "stale": b"old"}, Path.replace
    write_files(tmp_path, earlier)

    def unless_held(source, target):
        if held in (source.name, target.name):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unless_held)
    with pytest.raises(StudyError, match=f"cannot replace {held}"):
        write_files(tmp_path, {"a": b"new a", "b": b"new b", "c": b"new"}, [tmp_path / "stale"])
    assert contents(tmp_path) == earlier
