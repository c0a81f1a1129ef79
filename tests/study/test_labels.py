"""People see an input under its words and its unit, wherever it is named."""

import re

import pytest
from support.study_tables import block_tables

from ot_slope import Study
from ot_slope.inputs.expression import Expression

CUTTING = {
    "variables": {"berm": 2, "n": 2.0, "extra": 3, "phi": {"mean": 30, "sd": 2}},
    "model": {
        "type": "slope",
        "ground": [[0, 0], [10, 0], [13, 2], ["13 + berm", 2], ["13 + berm + 4 * n", 6], [40, 6]],
        "base": -5,
        "layers": [
            {"name": "fill", "unit_weight": {"mean": 18, "sd": 1}, "friction": "phi"}
            | {"cohesion": "2 + extra"}
        ],
        "surfaces": [{"name": "deep", "centre": [15, 10], "radius": 13}],
    },
    "analysis": {"methods": ["fosm"]},
}


@pytest.mark.parametrize(
    ("vary", "value", "text", "unit"),
    [
        ("berm", 3, "berm", "m"),
        ("n", 3, "n", ""),
        ("extra", 3, "extra", "kPa"),
        ("phi.sd", 3, "phi, standard deviation", "°"),
        ("fill.unit_weight.cov", 0.1, "fill, unit weight, COV", ""),
        ("deep.radius", 12, "deep, radius", "m"),
        ("seismic", 0.1, "seismic coefficient", ""),
    ],
)
def test_whatever_is_varied_has_a_label(vary, value, text, unit):
    tables = CUTTING | {"sweep": {"vary": vary, "values": [value]}}
    assert Study.from_dict(tables).run().to_dict()["labels"][vary] == {"text": text, "unit": unit}


def test_only_a_name_that_is_added_shares_the_unit():
    found = Expression.parse("a - max(b, 2 * c) + sqrt(d + e) + -f / g").summands
    assert found == ["a", "b"]


def test_the_terminal_has_no_raw_name():
    tables = block_tables(anchor={"force": {"mean": 40, "sd": 4}}) | {
        "analysis": {"methods": ["form", "sobol"], "samples": 2000},
        "cases": {"wet": {"uplift": {"mean": 20, "sd": 2}}},
        "sweep": {"vary": "anchor.force.sd", "values": [2]},
        "design": {"vary": "anchor.force", "bounds": [0, 200], "target_fs": 1.5},
        "observations": [{"name": "winter", "outcome": "survived", "set": {"seismic": 0.05}}],
    }
    printed = " ".join(repr(Study.from_dict(tables).run()).split("Warning")[0].split())
    assert not re.findall(r"anchor\.\w+", printed)
    for heading in ("friction angle (°)", "anchor force (kN/m)", "uplift (kN/m)"):
        assert heading in printed
