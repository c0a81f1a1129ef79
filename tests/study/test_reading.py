from pathlib import Path

import pytest

from ot_slope import StudyError, load
from ot_slope.study.reading import read_setting

STUDY = '[model]\ntype = "formula"\nlimit_states.g = "1"\n'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"[model]\ndip = 46,8\n", "line 2"),
        (b"\n\n# \x01", "line 3 has the control character"),
        (b"x = " + b"[" * 5000, "nested too deeply"),
        (b"", "model: missing"),
    ],
    ids=["decimal comma", "not text", "nested", "empty"],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, message):
    path = tmp_path / "study.toml"
    path.write_bytes(content)
    with pytest.raises(StudyError, match=message) as caught:
        load(path)
    assert str(caught.value).startswith(f"{path}: ")


def test_a_file_from_windows_loads_and_takes_its_name_as_title(tmp_path):
    path = tmp_path / "cut.toml"
    path.write_text(STUDY, encoding="utf-8-sig", newline="\r\n")
    assert load(path).title == "cut"


def test_a_file_comes_before_the_bundled_study_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rigid-block").write_text(STUDY)
    assert list(load("rigid-block").limit_states) == ["g"]


def test_a_folder_does_not_hide_the_bundled_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rigid-block").mkdir()
    assert list(load("rigid-block").limit_states) == ["sliding"]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("friction.sd=6", ("friction.sd", 6)),
        (" anchor.passive = true ", ("anchor.passive", True)),
        ("analysis.margin=log", ("analysis.margin", "log")),
        ("title=a=b", ("title", "a=b")),
        ("title=" + "[" * 5000, ("title", "[" * 5000)),
        ("dip={mean=40,sd=2}", ("dip", {"mean": 40, "sd": 2})),
    ],
    ids=range(6),
)
def test_a_setting_is_toml_or_else_text(setting, expected):
    assert read_setting(setting) == expected


@pytest.mark.parametrize("setting", ["dip", "dip=", "=3", "dip.=3", "dip=4\nlength=2"])
def test_a_malformed_setting_is_refused(setting):
    with pytest.raises(StudyError, match="key=value"):
        read_setting(setting)
