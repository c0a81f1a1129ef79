"""Forward-mode differentiation of NumPy code.

Mechanics is written once, with NumPy's functions. Given plain arrays it returns values; given
`Dual` arrays it also returns their exact derivatives.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A float, an array or a Dual. NumPy's annotations cannot follow a Dual through its functions.
Value: TypeAlias = Any

# For each function, its partial derivatives as functions of the arguments and the result y.
_PARTIALS: dict[np.ufunc, tuple[Callable[..., Any], ...]] = {
    np.add: (lambda a, b, y: 1.0, lambda a, b, y: 1.0),
    np.subtract: (lambda a, b, y: 1.0, lambda a, b, y: -1.0),
    np.multiply: (lambda a, b, y: b, lambda a, b, y: a),
    np.divide: (lambda a, b, y: np.divide(1.0, b), lambda a, b, y: -y / b),
    np.power: (
        lambda a, b, y: np.where(b == 0, 0.0, b * np.power(a, b - 1.0)),
        lambda a, b, y: np.where(y == 0, 0.0, y * np.log(a)),
    ),
    np.minimum: (lambda a, b, y: a <= b, lambda a, b, y: a > b),
    np.maximum: (lambda a, b, y: a >= b, lambda a, b, y: a < b),
    np.hypot: (lambda a, b, y: a / y, lambda a, b, y: b / y),
    np.arctan2: (lambda a, b, y: b / (a * a + b * b), lambda a, b, y: -a / (a * a + b * b)),
    np.negative: (lambda a, y: -1.0,),
    np.positive: (lambda a, y: 1.0,),
    np.absolute: (lambda a, y: np.sign(a),),
    np.sqrt: (lambda a, y: 0.5 / y,),
    np.exp: (lambda a, y: y,),
    np.expm1: (lambda a, y: y + 1,),
    np.log: (lambda a, y: 1 / a,),
    np.log1p: (lambda a, y: 1 / (1 + a),),
    np.sin: (lambda a, y: np.cos(a),),
    np.cos: (lambda a, y: -np.sin(a),),
    np.tan: (lambda a, y: 1 + y * y,),
    np.arctan: (lambda a, y: 1 / (1 + a * a),),
    np.radians: (lambda a, y: np.pi / 180,),
}
_COMPARISONS = (np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal)
_STEPWISE = {*_COMPARISONS, np.sign, np.isfinite, np.isnan}


class Dual(NDArrayOperatorsMixin):
    """An array with its derivatives by k inputs: `tangent` has the shape of `value`, then k."""

    __slots__ = ("tangent", "value")

    def __init__(self, value: Any, tangent: Array) -> None:
        self.value = np.asarray(value)
        shape = (*self.value.shape, tangent.shape[-1])
        self.tangent = tangent if tangent.shape == shape else np.broadcast_to(tangent, shape)

    @classmethod
    def seed(cls, x: Array) -> "Dual":
        """The (n, k) samples `x` as the inputs by which everything is differentiated."""
        return cls(x, np.eye(x.shape[1]))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.value.shape

    @property
    def ndim(self) -> int:
        return self.value.ndim

    @property
    def T(self) -> "Dual":
        return Dual(self.value.T, np.moveaxis(self.tangent.T, 0, -1))

    def reshape(self, *shape: int) -> "Dual":
        value = self.value.reshape(shape)
        return Dual(value, self.tangent.reshape(*value.shape, self.tangent.shape[-1]))

    def __getitem__(self, index: Any) -> "Dual":
        index = index if isinstance(index, tuple) else (index,)
        return Dual(self.value[index], self.tangent[(*index, slice(None))])

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            return NotImplemented
        plain = [value_of(item) for item in inputs]
        if ufunc in _STEPWISE:
            return ufunc(*plain)
        if ufunc not in _PARTIALS:
            return NotImplemented
        result = ufunc(*plain)
        pairs = zip(_PARTIALS[ufunc], inputs, strict=True)
        return chain(result, [(rule(*plain, result), x) for rule, x in pairs if is_dual(x)])

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function not in _FUNCTIONS:
            return NotImplemented
        return _FUNCTIONS[function](*args, **options)


def is_dual(x: Value) -> bool:
    return isinstance(x, Dual)


def value_of(x: Value) -> Any:
    """`x` without its derivatives."""
    return x.value if isinstance(x, Dual) else x


def tangent_of(x: Value, inputs: int) -> Array:
    """The derivatives of `x` by each of the inputs: zeros where `x` is a constant."""
    return x.tangent if isinstance(x, Dual) else np.zeros((*np.shape(x), inputs))


def chain(value: Any, partials: Iterable[tuple[Any, Value]]) -> Value:
    """`value` as a function of other values, given (partial derivative, that value) pairs."""
    terms = [_scaled(np.asarray(slope), x.tangent) for slope, x in partials if is_dual(x)]
    return Dual(value, sum(terms[1:], terms[0])) if terms else value


def _scaled(slope: Array, tangent: Array) -> Array:
    if slope.dtype == bool:
        return np.where(slope[..., None], tangent, 0.0)
    product = slope[..., None] * tangent
    if np.isfinite(slope).all():
        return product
    # An infinite slope must not spread to the inputs on which the argument does not depend.
    return np.where(tangent == 0, 0.0, product)


def _where(condition: Array, a: Value, b: Value) -> Value:
    chosen = np.asarray(condition, dtype=bool)
    return chain(np.where(chosen, value_of(a), value_of(b)), [(chosen, a), (~chosen, b)])


def _along_axis(function: Callable[..., Array]) -> Callable[[Dual, int], Dual]:
    return lambda x, axis: Dual(function(x.value, axis), function(x.tangent, axis % x.ndim))


def _concatenate(parts: Sequence[Value], axis: int = 0) -> Dual:
    inputs = next(part.tangent.shape[-1] for part in parts if is_dual(part))
    value = np.concatenate([value_of(part) for part in parts], axis)
    tangents = [tangent_of(part, inputs) for part in parts]
    return Dual(value, np.concatenate(tangents, axis % value.ndim))


def _take_along_axis(x: Dual, indices: Array, axis: int) -> Dual:
    tangent = np.take_along_axis(x.tangent, indices[..., None], axis % x.ndim)
    return Dual(np.take_along_axis(x.value, indices, axis), tangent)


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.sum: _along_axis(np.sum),
    np.cumsum: _along_axis(np.cumsum),
    np.take_along_axis: _take_along_axis,
    np.concatenate: _concatenate,
    np.broadcast_to: lambda x, shape: Dual(np.broadcast_to(x.value, shape), x.tangent),
    np.shape: lambda x: x.shape,
    np.ndim: lambda x: x.ndim,
}


def plus(*terms: Value) -> Value:
    """The sum, at no cost for the terms that are absent and stand as the number 0."""
    present = [term for term in terms if not is_absent(term)]
    return sum(present[1:], present[0]) if present else 0.0


def times(factor: Value, other: Value) -> Value:
    """The product, at no cost if `factor` is the number 0."""
    return 0.0 if is_absent(factor) else factor * other


def is_absent(term: Value) -> bool:
    return isinstance(term, float) and term == 0


def dot(a: Value, b: Value) -> Value:
    """Σ a·b down the rows of two 2-D values."""
    if is_absent(a):
        return 0.0
    if is_dual(a) or is_dual(b):
        return np.sum(a * b, 0)
    return np.einsum("ij,ij->j", a, b)


def applied(operator: Any, x: Value) -> Value:
    """A fixed matrix times columns, one per sample."""
    if not is_dual(x):
        return operator @ x
    tangent = operator @ x.tangent.reshape(x.shape[0], -1)
    return Dual(operator @ x.value, tangent.reshape(-1, *x.tangent.shape[1:]))


def with_columns(whole: Value, columns: Array, new: Value) -> Value:
    """`whole` with those columns replaced; it may be altered in place."""
    if len(columns) == whole.shape[1]:
        return new
    value = value_of(whole)
    value[:, columns] = value_of(new)
    if not (is_dual(new) or is_dual(whole)):
        return whole
    inputs = (new if is_dual(new) else whole).tangent.shape[-1]
    tangent = np.array(tangent_of(whole, inputs))
    tangent[:, columns] = tangent_of(new, inputs)
    return Dual(value, tangent)
