"""Drawing is slow, so the tests share these reports."""

from unittest import mock

import pytest
from support.reports import crowded_tables, hostile_tables

import ot_slope
from ot_slope.report.images import Gallery

_BLANK = b'<svg xmlns="http://www.w3.org/2000/svg" width="600" height="300"/>'


@pytest.fixture(scope="session")
def hostile_report(tmp_path_factory):
    """The folder of a whole report, with every figure drawn. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("hostile")
    ot_slope.Study.from_dict(hostile_tables()).run().save(folder)
    return folder


@pytest.fixture(scope="session")
def page_of(tmp_path_factory):
    """Writes a study's page with blank figures, for tests of its text and layout."""

    def write(tables, changes=None):
        result = ot_slope.Study.from_dict(tables, changes).run()
        with mock.patch.object(Gallery, "_render", return_value=(b"", _BLANK)):
            return result.write_report(tmp_path_factory.mktemp("page"))

    return write


@pytest.fixture(scope="session")
def crowded_page(page_of):
    return page_of(crowded_tables())
