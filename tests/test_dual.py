import numpy as np
import pytest

from ot_slope.dual import _PARTIALS, Dual, chain, dot, plus, tangent_of, times, value_of

X = np.random.default_rng(0).uniform(0.3, 1.3, (6, 3))


def assert_differentiates(function):
    result = function(Dual.seed(X))
    differences = [(function(X + step) - function(X - step)) / 2e-6 for step in 1e-6 * np.eye(3)]
    np.testing.assert_array_equal(result.value, function(X))
    np.testing.assert_allclose(result.tangent, np.stack(differences, -1), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("ufunc", _PARTIALS, ids=lambda ufunc: ufunc.__name__)
def test_every_rule_matches_central_differences(ufunc):
    assert_differentiates(lambda x: ufunc(*(x[:, 0] * x[:, 2], x[:, 1])[: ufunc.nin]))
    if ufunc.nin == 2:
        assert_differentiates(lambda x: ufunc(0.8, x[:, 0]) + ufunc(x[:, 1], X[:, 2] + 0.01))


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.where(x[:, 0] > 0.8, x[:, 1] ** 2, 3.0),
        lambda x: np.sum(x * x, axis=-1),
        lambda x: np.cumsum(x * x[:, :1], axis=1),
        lambda x: np.concatenate([x**2, np.ones((6, 1))], axis=-1),
        lambda x: np.broadcast_to(x[:, :1], (6, 4)),
        lambda x: x[:, 0, None] * np.arange(4.0) + x[..., 1:2],
        lambda x: abs(x[X[:, 0] > 0.8] - 0.9),
        lambda x: (-x[:, 0]) ** 3,
        lambda x: np.take_along_axis(x * x, X.argsort(axis=0), 0),
        lambda x: (x * x[:, :1]).T.T * np.sum(x.T, 0)[:, None],
    ],
)
def test_array_operations_match_central_differences(function):
    assert_differentiates(function)


@pytest.mark.parametrize(("exponent", "slope"), [(0, 0), (1, 1), (2, 0)])
def test_powers_of_zero(exponent, slope):
    with np.errstate(all="ignore"):
        assert (Dual.seed(np.zeros((1, 1))) ** exponent).tangent.item() == slope


def test_an_undefined_slope_stays_with_its_own_input_and_branch():
    x = Dual.seed(np.array([[0.0, 2.0]]))
    with np.errstate(all="ignore"):
        root = np.sqrt(x[:, 0])
    assert (root + x[:, 1]).tangent.tolist() == [[np.inf, 1.0]]
    assert np.maximum(root, x[:, 1]).tangent.tolist() == [[0.0, 1.0]]
    assert np.where(x[:, 0] > 0, root, x[:, 1]).tangent.tolist() == [[0.0, 1.0]]


@pytest.mark.parametrize("function", [np.sinh, np.median, np.add.reduce, float])
def test_a_function_with_no_rule_is_refused_and_never_drops_the_derivative(function):
    with pytest.raises(TypeError):
        function(Dual.seed(X))


def test_constants_have_no_derivative():
    assert value_of(2.0) == chain(2.0, [(5.0, 1.0)]) == 2.0
    assert tangent_of(np.ones(2), 3).tolist() == [[0, 0, 0]] * 2


def test_absent_terms_drop_out_of_sums_and_products():
    x = Dual.seed(X)
    assert plus(0.0, x, times(0.0, x), dot(0.0, x)) is x
    assert plus() == 0.0


def test_dot_sums_down_the_rows_with_or_without_derivatives():
    expected = (X * X[:, :1]).sum(axis=0)
    np.testing.assert_allclose(dot(X, X[:, :1]), expected)
    found = dot(Dual.seed(X), X[:, :1])
    np.testing.assert_allclose(found.value, expected)
    np.testing.assert_allclose(found.tangent, X[:, 0].sum() * np.eye(3))
