"""A small table of each kind, and a study that reads it."""

from pathlib import Path

import ot_slope

# The same tables, a sheet for each, under a title and with the numbers as numbers.
WORKBOOKS = [
    Path(__file__).parents[1] / "readers" / "workbooks" / f"samples.{kind}"
    for kind in ("xlsx", "xls", "ods")
]
COHESIONS = [8.5, 12.25, 9.5, 10, 11.5, 7.75, 10.5, 13, 9, 8]
# Headings, the same in Japanese, units, and rows.
SAMPLES = {
    "measurements": (
        ["Friction angle", "Cohesion"],
        ["摩擦角", "粘着力"],
        ["°", "kPa"],
        list(zip([36, 33.5, 38, 35, 34, 39, 36.5, 32, 37, 37.5], COHESIONS, strict=True)),
    ),
    "hazard": (
        ["kh", "Exceedance probability"],
        ["震度", "超過確率"],
        ["g", "-"],
        [(0, 1), (0.1, 0.5), (0.2, 0.125), (0.4, 0)],
    ),
    "line": (
        ["Distance", "Elevation"],
        ["距離", "標高"],
        ["m", "m"],
        [(-10, 25), (30, 25), (50.5, 35.25), (70, 35.25)],
    ),
    "survey": (
        ["Dip", "Dip Dir"],
        ["傾斜", "傾斜方位"],
        ["°", "°"],
        [(30, 170), (32.5, 174), (35, 168), (31, 165.5), (80, 110), (78, 114), (83, 108)],
    ),
}


def as_csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def block(**inputs):
    fixed = {"weight": 460, "dip": 30, "length": 10, "cohesion": 10, "friction": 35}
    return {"model": {"type": "block", **fixed, **inputs}, "analysis": {"methods": ["fosm"]}}


def slope(**inputs):
    model = {
        "type": "slope",
        "ground": [list(point) for point in SAMPLES["line"][3]],
        "base": 15,
        "layers": [{"name": "fill", "unit_weight": 20, "cohesion": 3, "friction": 25}],
        "surfaces": [{"name": "toe", "centre": [30, 53], "radius": 29}],
    }
    return {"model": model | inputs}


def study_of(kind, source, column="cohesion"):
    if kind == "measurements":
        return block(cohesion=source | {"column": column})
    if kind == "hazard":
        return block(seismic=source | {"dist": "table"})
    if kind == "line":
        return slope(ground=source)
    face = {"dip": 75, "dip_direction": 180}
    survey = source | {"sets": 2, "scanline_length": 10}
    return {"model": {"type": "key_block", "friction": 35, "face": face, "survey": survey}}


def result_of(tables):
    return ot_slope.Study.from_dict(tables).run().to_dict()


def figures_of(result):
    """What must not depend on how a table was saved."""
    safety = {name: state["factor_of_safety"] for name, state in result["limit_states"].items()}
    return result["variables"], safety, result["details"]
