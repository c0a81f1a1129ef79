"""Published reliability problems. Each study's first lines give its source and expected values."""

import re
from pathlib import Path

import pytest

import ot_slope

STUDIES = sorted(Path(__file__).with_name("reliability_benchmarks").glob("*.toml"))
NEAR = re.compile(r"# expect: limit_states/g/methods/(\w+)/(\w+) = (\S+) \+- (\S+)")
WITHIN = re.compile(r"# expect: limit_states/g/methods/(\w+)/(\w+) in (\S+) \.\. (\S+)")


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_the_methods_meet_the_published_values(path):
    text = path.read_text(encoding="utf-8")
    methods = ot_slope.load(path).run().to_dict()["limit_states"]["g"]["methods"]
    near, within = NEAR.findall(text), WITHIN.findall(text)
    assert len(near) + len(within) == text.count("# expect:") > 0
    for method, key, value, tolerance in near:
        assert methods[method][key] == pytest.approx(float(value), abs=float(tolerance))
    for method, key, low, high in within:
        assert float(low) <= methods[method][key] <= float(high)
