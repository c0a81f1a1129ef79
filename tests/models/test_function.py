import math

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from support.formulas import STANDARD

from ot_slope import Study, StudyError

VARIABLES = {"c": {"mean": 10, "sd": 0.5}, "weight": 460, "phi": {"mean": 39, "sd": 2}}
COS, SIN = math.cos(math.radians(46.8)), math.sin(math.radians(46.8))


def sides(c, weight, phi):
    return 10.96 * c + weight * COS * np.tan(np.radians(phi)), weight * SIN


def slopes(c, weight, phi):
    return {"c": 10.96, "phi": np.radians(weight * COS / np.cos(np.radians(phi)) ** 2)}, {}


def methods_of(function, variables, samples=4000, **options):
    study = Study.from_function(function, variables, analysis={"samples": samples}, **options)
    return study.run().to_dict()["limit_states"]["g"]["methods"]


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("gradient", [None, slopes])
def test_the_block_as_a_users_function(gradient, vectorized):
    methods = methods_of(sides, VARIABLES, gradient=gradient, vectorized=vectorized)
    indices = [methods[name]["beta"] for name in ("fosm", "pem", "form")]
    assert indices == approx([1.539906, 1.565284, 1.599040], abs=1e-5)
    assert methods["mc"]["pf"] == approx(0.05465, abs=0.012)
    assert methods["fosm"]["evaluations"] == (1 if gradient else 5)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_bare_margin_with_its_gradient_and_an_openturns_variable(vectorized):
    methods = methods_of(
        lambda x: 7 - 2 * x,
        {"x": ot.Normal(1, 2)},
        gradient=lambda x: {"x": -2},
        vectorized=vectorized,
    )
    assert [methods[name]["beta"] for name in ("fosm", "pem", "form")] == approx([1.25] * 3)


@pytest.mark.parametrize(
    ("function", "mean", "sd"),
    [(lambda x: 1.2e6 - 1 / x, 1e-6, 1e-7), (lambda x: x - 1e9 + 2e-3, 1e9, 1e-3)],
    ids=["tiny units", "scatter near rounding"],
)
def test_differences_suit_the_variables_size(function, mean, sd):
    assert methods_of(function, {"x": {"mean": mean, "sd": sd}})["fosm"]["beta"] == approx(2)


@pytest.mark.parametrize("root", [math.sqrt, lambda x: x**0.5], ids=["raises", "complex"])
def test_samples_outside_the_functions_domain_are_not_safe(root):
    methods = methods_of(lambda x: root(x + 1) - 0.5, {"x": STANDARD})
    assert methods["mc"]["status"] == "failed"
    assert methods["form"]["beta"] == approx(0.75, abs=1e-4)


def test_a_function_may_work_in_place():
    def shifted(x):
        x += 1
        return x

    methods = methods_of(shifted, {"x": STANDARD}, vectorized=True)
    assert [methods[name]["beta"] for name in ("fosm", "pem", "form")] == approx([1] * 3)


def test_an_error_in_one_method_does_not_lose_the_others():
    methods = methods_of(lambda x: 1 - x if x > -2 else {}["key"], {"x": STANDARD})
    assert methods["mc"]["status"] == "failed" and "KeyError" in methods["mc"]["message"]
    assert methods["fosm"]["beta"] == approx(1)


@pytest.mark.parametrize(
    ("function", "gradient"),
    [
        (lambda y: y, None),
        (lambda x: None, None),
        (lambda x: (x, x, x), None),
        (lambda x: [x, 1], None),
        (lambda x: x, lambda x: [1.0]),
        (lambda x: x, lambda x: {"y": 1.0}),
        (lambda x: (x, 1), lambda x: {"x": 1.0}),
    ],
)
def test_a_function_of_the_wrong_shape_is_refused_at_once(function, gradient):
    with pytest.raises(StudyError, match="fails at the means"):
        Study.from_function(function, {"x": STANDARD}, gradient=gradient)


def test_a_function_that_mixes_its_samples_is_refused():
    def mixing(c, weight, phi):
        return np.min([c - 9, phi - 36])

    def apart(c, weight, phi):
        return np.minimum(c - 9, phi - 36)

    with pytest.raises(StudyError, match="not vectorized"):
        Study.from_function(mixing, VARIABLES, vectorized=True)
    assert Study.from_function(apart, VARIABLES, vectorized=True).warnings == []


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_true_or_false_answer_is_refused(vectorized):
    with pytest.raises(StudyError, match="not whether it fails"):
        Study.from_function(lambda c, weight, phi: c > 9, VARIABLES, vectorized=vectorized)


def test_a_wrong_gradient_draws_a_warning_that_names_its_variable():
    def per_radian(c, weight, phi):
        return {"c": 10.96, "phi": weight * COS / np.cos(np.radians(phi)) ** 2}, {}

    (warning,) = Study.from_function(sides, VARIABLES, gradient=per_radian).warnings
    assert "gradient by phi disagrees" in warning
    assert Study.from_function(sides, VARIABLES, gradient=slopes).warnings == []
