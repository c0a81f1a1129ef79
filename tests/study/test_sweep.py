import openturns as ot
import pytest
from support import sections
from support.study_tables import block_tables, formula_tables

from ot_slope import Study, StudyError


def swept(tables, vary, values, methods=("fosm",)):
    tables = tables | {"sweep": {"vary": vary, "values": values}}
    return Study.from_dict(tables, {"analysis.methods": list(methods)}).run().to_dict()


def indices(data, name="g", method="fosm"):
    return [point["limit_states"][name]["methods"][method]["beta"] for point in data["sweep"]]


@pytest.mark.parametrize(
    ("written", "vary", "value", "beta"),
    [
        (4, "r", 8, 8),
        ({"mean": 4, "sd": 0}, "r", 8, 8),
        ({"mean": 4, "sd": 2}, "r", 8, 8 / 5**0.5),
        ({"mean": 4, "cov": 0.5}, "r", 8, 8 / 17**0.5),
        ({"mean": 4, "cov": 0.5}, "r.mean", 8, 8 / 17**0.5),
        ({"mean": 4, "cov": 0.5}, "r.sd", 3, 4 / 10**0.5),
        ({"mean": 4, "sd": 1}, "r.sd", 0, 4),
        (4, "r.cov", 0.5, 4 / 5**0.5),
        ({"dist": "uniform", "min": 1, "max": 7}, "r", 20, 10),
        ({"dist": "table", "values": [1, 7], "cdf": [0, 1]}, "r", 20, 10),
        ({"dist": "triangular", "min": 0, "mode": 0, "max": 6}, "r", 9, 9 / 3**0.5),
        (ot.Uniform(1, 7), "r", 20, 10),
    ],
)
def test_it_moves_the_mean_and_keeps_the_scatter_as_written(written, vary, value, beta):
    tables = formula_tables({"g": "r - x"})
    tables["variables"]["r"] = written
    assert indices(swept(tables, vary, [value])) == pytest.approx([beta])


def test_an_anchor_meets_an_independent_calculation():
    tables = block_tables(
        cohesion={"mean": 10, "sd": 2},
        friction={"mean": 39, "sd": 6},
        anchor={"force": 0, "plunge": 10},
    )
    data = swept(tables, "anchor.force", [0, 50, 100, 150], ["form"])
    expected = [0.51417, 1.5135, 2.4121, 3.21624]
    assert indices(data, "sliding", "form") == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize(
    ("vary", "value", "inputs"),
    [
        ("seismic", 0.1, {"seismic": 0.1}),  # not written at all
        ("phi", 30, {"friction": {"mean": 30, "sd": 2}}),
        ("friction", 30, {"friction": {"mean": 30, "sd": 2}}),
        ("friction.sd", 5, {"friction": {"mean": 39, "sd": 5}}),
    ],
)
def test_a_point_is_the_study_written_with_that_value(vary, value, inputs):
    shared = block_tables(friction="phi") | {"variables": {"phi": {"mean": 39, "sd": 2}}}
    alone = Study.from_dict(block_tables(**inputs), {"analysis.methods": ["fosm"]}).run()
    assert indices(swept(shared, vary, [value]), "sliding") == pytest.approx(
        [alone.records()[0]["beta"]]
    )


def test_a_count_can_be_swept():
    model = sections.slope(surfaces=[{"name": "s", **sections.CIRCLE}])
    points = swept({"model": model}, "slices", [5, 100, 200])["sweep"]
    few, many, more = (point["limit_states"]["s"]["factor_of_safety"] for point in points)
    assert abs(many - more) < 0.1 * abs(few - more)


@pytest.mark.parametrize(
    ("vary", "values", "words"),
    [
        ("fricton", [30], "sweep: .*did you mean 'friction'"),
        ("friction", [30, 95], "sweep: with friction at 95: "),
        ("friction.sd", [-1], "sweep: with friction.sd at -1: "),
        ("friction.spread", [1], "sweep: .*no such key"),
        ("sweep.values", [1], "sweep: vary: .*not an input"),
        ("type", [1], "sweep: with type at 1: "),
        ("friction", [], r"sweep\.values"),
        ("friction", [float("nan")], r"sweep\.values"),
    ],
)
def test_bad_input_is_refused_before_any_run(vary, values, words):
    with pytest.raises(StudyError, match=words):
        Study.from_dict(block_tables() | {"sweep": {"vary": vary, "values": values}})
