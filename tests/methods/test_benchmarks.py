"""Published reliability problems. Each study's first lines give its source and expected values."""

import re
from pathlib import Path

import pytest

import ot_slope

STUDIES = sorted(Path(__file__).with_name("reliability_benchmarks").glob("*.toml"))
EXPECTED = re.compile(r"# expect: limit_states/g/methods/(form|mc)/(\w+) = (\S+) \+- (\S+)")


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_form_and_monte_carlo_meet_the_published_values(path):
    expected = EXPECTED.findall(path.read_text(encoding="utf-8"))
    result = ot_slope.load(path, {"analysis.methods": ["form", "mc"]}).run().to_dict()
    methods = result["limit_states"]["g"]["methods"]
    assert expected
    for method, key, value, tolerance in expected:
        assert methods[method][key] == pytest.approx(float(value), abs=float(tolerance))
