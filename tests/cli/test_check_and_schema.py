"""`check` and `schema` through the command, and study files under old locales."""

import json
import os
import subprocess
import sys
import tomllib
from unittest import mock

import jsonschema
import pytest
from support.command import COMMAND, command
from support.mutations import TABLES

from ot_slope.study.plan import Plan
from ot_slope.study.writing import as_toml

BLOCK = {"type": "block", "weight": 460, "dip": 30, "length": 10, "cohesion": 5, "friction": 32}


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft202012Validator(command("schema").data)


def checked(model, folder):
    (folder / "study.toml").write_text(as_toml({"model": model}), encoding="utf-8")
    return command("check", folder / "study.toml")


def test_check_warns_and_runs_nothing(tmp_path):
    with mock.patch.object(Plan, "run") as run:
        done = checked(BLOCK | {"friction": 0.6}, tmp_path)
    assert done.status == 0 and "ready" in done.out and "radians" in done.err
    run.assert_not_called()


def test_check_lists_every_mistake(tmp_path):
    done = checked(BLOCK | {"weight": -1, "dip": "steep"}, tmp_path)
    assert (done.status, done.out) == (2, "")
    assert "model.weight" in done.err and "model.dip" in done.err


@pytest.mark.parametrize("kind", TABLES)
def test_the_schema_takes_inputs_from_files(kind, validator, tmp_path):
    model, table = TABLES[kind]
    (tmp_path / "table.csv").write_text(table)
    assert checked(model, tmp_path).status == 0
    validator.validate(tomllib.loads((tmp_path / "study.toml").read_text()))


@pytest.mark.parametrize(
    "model",
    [
        BLOCK | {"cohesion": {"file": "table.csv"}},
        BLOCK | {"cohesion": {"file": "table.csv", "column": "c", "colour": 1}},
        BLOCK | {"cohesion": {"mean": 5, "sd": 1, "mean_cov": "data"}},
        TABLES["line"][0] | {"ground": {"file": "table.csv", "column": 1}},
    ],
)
def test_the_schema_and_check_refuse_the_same_misuse_of_files(model, validator, tmp_path):
    (tmp_path / "table.csv").write_text(TABLES["measurements"][1])
    assert checked(model, tmp_path).status == 2
    assert not validator.is_valid({"model": model})


@pytest.mark.skipif(sys.platform == "win32", reason="its file names do not follow the locale")
def test_japanese_names_under_an_ascii_locale(tmp_path):
    folder = tmp_path / "斜面 の 検討"
    folder.mkdir()
    model, table = TABLES["measurements"]
    model = model | {"cohesion": {"file": "試験 結果.csv", "column": "c"}}
    (folder / "試験 結果.csv").write_text(table)
    study = {"model": model, "analysis": {"methods": ["fosm"]}}
    (folder / "岩盤.toml").write_bytes(as_toml(study).encode("cp932"))
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run = [*COMMAND, "run", folder / "岩盤.toml", "--out", folder / "結果"]
    done = subprocess.run(run, env=os.environ | ascii_only, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    saved = json.loads((folder / "結果" / "result.json").read_bytes())
    assert saved["title"] == "岩盤"
    assert saved["variables"]["cohesion"]["mean"] == pytest.approx(64 / 6)
    assert "岩盤" in (folder / "結果" / "report.html").read_text(encoding="utf-8")
