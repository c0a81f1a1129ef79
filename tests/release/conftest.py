"""Runs each test once for every recorded release, or for every result that it saved."""

import json
import shutil

import pytest
from release.releases import DRAWN, RELEASES, UNDRAWN, label


@pytest.fixture(scope="session", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def surface(release):
    return json.loads((release / "surface.json").read_bytes())


@pytest.fixture
def studies(release, tmp_path):
    shutil.unpack_archive(release / "studies.zip", tmp_path / "studies")
    return tmp_path / "studies"


@pytest.fixture(params=DRAWN + UNDRAWN, ids=label)
def archive(request):
    return request.param


@pytest.fixture
def saved(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path / "saved")
    return tmp_path / "saved"


@pytest.fixture
def expected(saved):
    return json.loads((saved / "expected.json").read_bytes())
