"""Each study's first lines give its source and its expected values."""

import re
from functools import reduce
from pathlib import Path

import pytest

import ot_slope

STUDIES = sorted(Path(__file__).with_name("published").glob("*.toml"))
EXPECTED = re.compile(r"# expect: (\S+) (?:=|in) (\S+) (\+-|\.\.) (\S+)")


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_the_expected_values_are_met(path):
    text = path.read_text(encoding="utf-8")
    expected, result = EXPECTED.findall(text), ot_slope.load(path).run().to_dict()
    assert len(expected) == text.count("# expect:") > 0
    for key, first, kind, second in expected:
        found = reduce(lambda part, k: part[int(k) if k.isdigit() else k], key.split("/"), result)
        a, b = float(first), float(second)
        low, high = (a - b, a + b) if kind == "+-" else (a, b)
        assert low <= found <= high, key
