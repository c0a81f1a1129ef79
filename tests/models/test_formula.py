import math

import pytest
from pytest import approx
from support.formulas import STANDARD, formula_study

from ot_slope import Study, StudyError
from ot_slope.inputs.expression import Expression


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2*x^2", 19),
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x * 4", 0.5),
        ("12 / x / 2", 2),
        ("10 - x - 2", 5),
        ("2 * -(x - +1)", -4),
        ("1.5e1 + .5 + 2. + 1E-1", 17.6),
        ("min(5, x, 4) + max(1, 2, 7, x)", 10),
        ("sqrt(x) * exp(1) - log(x)", math.sqrt(3) * math.e - math.log(3)),
        ("sin(pi/6) + cos(pi) + tan(pi/4) + atan(1) + abs(-x)", 3.5 + math.pi / 4),
        ("lambda * φ", 10),
        pytest.param(" + ".join(["x"] * 3000), 9000, id="long"),
    ],
)
def test_arithmetic(text, value):
    assert Expression.parse(text).evaluate({"x": 3.0, "lambda": 2.0, "φ": 5.0}) == approx(value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "ends where"),
        ("(x", "ends where"),
        ("2 x", "character 3"),
        ("x.real", "an operator"),
        ("x < 1", "an operator"),
        ("x[0]", "an operator"),
        ("print(x)", "not a function"),
        ("sqr(x)", "did you mean 'sqrt'"),
        ("sqrt(x, 2)", "one argument"),
        ("min(x)", "two or more"),
        pytest.param("(" * 500 + "x" + ")" * 500, "nested", id="deep"),
    ],
)
def test_anything_but_arithmetic_is_refused(text, said):
    with pytest.raises(ValueError, match=said):
        Expression.parse(text)


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(StudyError, match="did you mean 'load'"):
        formula_study("3 - laod", {"load": STANDARD})


def test_each_limit_state_has_its_own_result():
    variables = {"r": {"mean": 200, "sd": 20}, "s": {"mean": 120, "sd": 15}, "k": 160}
    states = {"sides": {"resistance": "r", "load": "s"}, "bare": "r - k", "fixed": "k - 1"}
    model = {"type": "formula", "limit_states": states}
    result = Study.from_dict({"variables": variables, "model": model}).run().to_dict()
    sides, bare, fixed = result["limit_states"].values()
    assert (sides["factor_of_safety"], bare["factor_of_safety"]) == (approx(5 / 3), None)
    for method in ("fosm", "pem", "form"):
        assert sides["methods"][method]["beta"] == approx(3.2)
        assert bare["methods"][method]["beta"] == approx(2)
        assert fixed["methods"][method]["status"] == "skipped"
    assert bare["methods"]["mc"]["beta"] == approx(2, abs=0.03)
    assert fixed["methods"]["mc"]["pf"] == 0
