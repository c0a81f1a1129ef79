"""A study made in Python, quoted as TOML."""

import math
import tomllib

from ot_slope.study.writing import as_toml


def test_tables_read_back_as_they_were():
    tables = {
        "model": {"a.b": {"max": math.inf, "sd": 1e-7, "on": True}, "line": [[0, 1.5], [2, 3]]},
        "title": 'quotes " and \\, a new\nline, \x7f, 斜面 and 🪨',
        "correlation": [{"between": ["a", "b"], "rho": -0.5}],
    }
    assert tomllib.loads(as_toml(tables)) == tables


def test_a_function_is_named():
    assert tomllib.loads(as_toml({"model": {"f": math.sqrt}})) == {"model": {"f": "sqrt"}}


def test_a_long_table_gets_a_heading():
    tables = {"model": {"a b": {f"state{i}": {"load": i} for i in range(20)}, "type": "formula"}}
    assert '[model."a b"]\nstate0 = { load = 0 }\n' in as_toml(tables)
    assert tomllib.loads(as_toml(tables)) == tables
