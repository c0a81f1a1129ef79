"""Windows' code pages and folders, by mocks."""

import io
import os

import pytest
from support.runs import result_of

import ot_slope
from ot_slope.report.files import check_writable


def test_a_result_prints_under_a_legacy_code_page(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", stream)
    print(result_of("rigid-block"))
    assert b"Trust Monte Carlo (b 1.60)" in stream.buffer.getvalue()


def test_a_folder_that_denies_writing_is_refused_at_the_first_try(tmp_path, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "open", denied)
    with pytest.raises(ot_slope.StudyError, match="Access is denied"):
        check_writable(tmp_path / "out")
    assert len(tries) == 1


@pytest.mark.parametrize(("encoding", "warned"), [("cp1251", True), ("utf-8", False)])
def test_a_title_that_may_be_garbled_draws_a_warning(tmp_path, encoding, warned):
    text = 'title = "Выемка"\n[model]\ntype = "formula"\nlimit_states = { g = "1" }'
    (tmp_path / "study.toml").write_bytes(text.encode(encoding))
    assert ("garbled" in " ".join(ot_slope.load(tmp_path / "study.toml").warnings)) is warned
