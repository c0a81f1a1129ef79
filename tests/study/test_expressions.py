"""Expressions and parameters: each against the same study with its numbers written out."""

import numpy as np
import pytest
from pytest import approx
from support.walls import built, layer, wall

from ot_slope import Study, StudyError

RIVER = {"mean": 3, "sd": 0.5}


def dyke(river="river", crest=0, side=1, **inputs):
    def line(*points):
        return [[x if isinstance(x, str) else side * x, y] for x, y in points]

    soil = {
        "name": "fill",
        "unit_weight": 18,
        "saturated_unit_weight": 20,
        "cohesion": 4,
        "friction": 28,
    }
    return {
        "type": "slope",
        "method": "bishop",
        "ground": line((-40, 0), (-18, 0), (crest, 6), (5, 6), (20, 0), (50, 0)),
        "base": -10,
        "water": {"table": line((-40, river), (-2, river), (20, -0.2), (50, -0.2))},
        "surfaces": [
            {"name": "inner", "centre": [side * 15.5, 12], "radius": 14.5},
            {"name": "outer", "centre": [side * -12, 14], "radius": 17},
        ],
        "layers": [soil | inputs],
    }


def study(model, **variables):
    return Study.from_dict({"variables": variables, "model": model, "analysis": {"methods": []}})


def factors(own, values=()):
    return [s.kernel(dict(values)).first_factor for s in own.limit_states.values()]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("level", [-1.0, 1.2, 5.5])
def test_a_sample_of_the_river_is_the_table_drawn_at_that_level(level, side):
    sampled = factors(study(dyke(side=side), river=RIVER), {"river": np.array([level])})
    assert sampled == approx(factors(study(dyke(level, side=side))), rel=1e-9)


def test_an_entry_may_rest_on_others_and_a_coordinate_on_parameters():
    entries = {
        "n": 3,
        "crest": "6 * n - 20",
        "spt": {"mean": 2, "sd": 0.2},
        "c": "k * spt",
        "k": 2.5,
    }
    own = study(dyke(3, "crest", cohesion="c + 1"), **entries)
    assert factors(own, {"spt": np.array([4.0])}) == approx(
        factors(study(dyke(3, -2, cohesion=11)))
    )
    result = own.run().to_dict()
    assert list(result["variables"]) == ["spt"] and "not used" not in str(result["warnings"])


def test_a_walls_length_and_levels_follow_parameters():
    own = study(wall(["dig"], "2 * dig + 4", layers=[layer()]), dig=4)
    assert factors(own) == approx([built(wall()).limit_states["bending"].kernel({}).first_factor])


def test_a_formula_takes_an_entry_that_is_an_expression():
    model = {"type": "formula", "limit_states": {"g": {"resistance": "r", "load": "2"}}}
    assert factors(study(model, r="3 * a", a=RIVER)) == approx([4.5])


def test_an_expression_that_is_often_impossible_draws_a_warning():
    warnings = study(dyke(3, cohesion="a - 2.5"), a=RIVER).run().warnings
    (said,) = (text for text in warnings if "fill.cohesion must be at least 0" in text)
    assert float(said.partition("but ")[2].split()[0]) == approx(15.9, abs=1)


FIELD = {"mean": 4, "sd": 1, "scale_of_fluctuation": [10, 2]}


@pytest.mark.parametrize(
    ("model", "entries", "said"),
    [
        (dyke(3, "a"), {"a": RIVER}, r"model.ground\[3\]\[1\]: .* a is random"),
        (dyke(3, "b"), {"a": RIVER, "b": "a - 3"}, "a is random"),
        (dyke("rivr"), {"river": RIVER}, "'rivr' is not under .variables.; did you mean"),
        (dyke("a"), {"a": "b + 1", "b": "2 * a"}, "cycle: a → b → a"),
        (dyke(3, "1 / a"), {"a": 0}, "no finite value"),
        (dyke(3, cohesion="log(-a)"), {"a": RIVER}, "cohesion: the expression has no finite value"),
        (dyke(3, cohesion="1 - a"), {"a": RIVER}, "its mean must be at least 0"),
        (dyke(3, cohesion="2 * a"), {"a": FIELD}, "a is a random field"),
        (dyke(3, cohesion="__import__('os')"), {"a": 1}, "not a function"),
        (dyke("a0"), {f"a{i}": f"a{i + 1} + a{i + 1}" for i in range(25)} | {"a25": 1}, "too long"),
    ],
)
def test_refusals(model, entries, said):
    with pytest.raises(StudyError, match=said):
        study(model, **entries)


@pytest.mark.parametrize(
    "more",
    [
        {"cases": {"weak": {"fill.cohesion.mean": 3}}},
        {"cases": {"weak": {"c.sd": 3}}},
        {"sweep": {"vary": "fill.cohesion", "values": [3]}},
        {"design": {"vary": "c", "bounds": [1, 9], "target_beta": 3}},
    ],
)
def test_an_expressions_scatter_is_never_dropped_in_silence(more):
    tables = {"variables": {"a": RIVER, "c": "2 * a"}, "model": dyke(3, cohesion="c")}
    with pytest.raises(StudyError, match=r"one of its variables|vary a, or a parameter"):
        Study.from_dict(tables | more)


def test_a_design_finds_the_slope_angle_for_a_factor_of_safety():
    # In dry sand the least factor of safety is tan φ over the slope's gradient.
    sand = {"name": "sand", "unit_weight": 18, "cohesion": 0, "friction": 35}
    ground = [[0, 0], [20, 0], ["20 + 5 * n", 5], [60, 5]]
    model = {"type": "slope", "method": "bishop", "ground": ground, "base": -3, "layers": [sand]}
    design = {"vary": "n", "bounds": [1, 4], "target_fs": 1.5}
    result = Study.from_dict({"variables": {"n": 1.5}, "model": model, "design": design}).run()
    found = result.to_dict()["design"]
    assert found["value"] == approx(1.5 / np.tan(np.radians(35)), rel=0.005)
    assert found["beta"] is found["target_beta"] is None and "a factor of safety of 1.50" in str(
        result
    )
