"""A user's own Python function as a model."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ot_slope.dual import Array, chain, is_dual, value_of
from ot_slope.errors import StudyError
from ot_slope.inputs.expression import Expression
from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.inputs.table import Name, Table
from ot_slope.models.capabilities import TakesVariablesByName
from ot_slope.models.model import FailureMode, Model
from ot_slope.probability.differences import GRADIENT_ERROR, sound_step, step_warnings, terms_at
from ot_slope.probability.limit_state import STEP, LimitState
from ot_slope.probability.response import Response

_CALLS_PER_BLOCK = 256


class FunctionInputs(Table):
    name: Name
    function: Callable[..., Any]
    gradient: Callable[..., Any] | None
    vectorized: bool


class Function(Model[FunctionInputs], TakesVariablesByName):
    table = FunctionInputs

    @classmethod
    def check_names(cls, inputs: Any, shared: Mapping[str, Any]) -> None:
        for name, spec in shared.items():
            if isinstance(spec, Expression):
                raise StudyError(f"variables.{name}: work this expression out in the function")

    def prepare(self) -> None:
        inputs, variables = self.inputs, self.variables
        # Not the model factor, unless that is an entry of [variables].
        means = {
            name: x for name, x in variables.means.items() if variables.aliases.get(name) == name
        }
        try:
            at_means = {n: np.array([x]) if inputs.vectorized else x for n, x in means.items()}
            returned = inputs.function(**at_means)
            kernel = _FunctionKernel(inputs, means, has_load=isinstance(returned, tuple))
            kernel.try_out(at_means, list(self.variables.random))
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise StudyError(f"the function or its gradient fails at the means: {cause}") from error
        self._kernel, self._step = kernel, STEP
        if self.joint.dimension:
            state = LimitState(inputs.name, kernel, self.joint)
            self._cross_check(state)
            if not inputs.gradient:
                with suppress(Exception):  # each method will report that for itself
                    self._step = sound_step(replace(state, exact_gradient=False))
                self.warnings += step_warnings(self._step)

    def failure_modes(self) -> dict[str, FailureMode]:
        inputs, exact = self.inputs, self.inputs.gradient is not None
        block = None if inputs.vectorized else _CALLS_PER_BLOCK
        return {inputs.name: FailureMode(self._kernel, "", block, exact, self._step)}

    def _cross_check(self, state: LimitState) -> None:
        """Catch mistakes that would give a wrong Pf. Near the means, a kink is unlikely."""
        x = self.joint.to_physical(0.2 * self.joint.trial_points(3))
        try:
            alone = np.concatenate([state.respond(point[None]).margin for point in x])
            together = state.respond(x).margin if self.inputs.vectorized else alone
            if self.inputs.gradient:
                supplied, differenced = (
                    np.array([terms_at(own, point) for point in x])
                    for own in (state, replace(state, exact_gradient=False))
                )
        except Exception:  # each method will report that for itself
            return
        if np.any(np.abs(together - alone) > 1e-6 * (np.ptp(alone) + np.abs(alone))):
            raise StudyError(
                "the function gives a sample different values alone and in an array, so it is not "
                "vectorized; write np.minimum(a, b) for np.min([a, b]), or leave out vectorized"
            )
        if self.inputs.gradient:
            allowed = GRADIENT_ERROR * np.abs([supplied, differenced]).max(axis=(0, 2))[:, None]
            wrong = (np.abs(supplied - differenced) > allowed).all(axis=0)
            if names := [name for name, bad in zip(self.joint.names, wrong, strict=True) if bad]:
                self.warnings.append(
                    f"the gradient by {', '.join(names)} disagrees with finite differences of the "
                    "function, so every method that uses it may be wrong"
                )


@dataclass(frozen=True)
class _FunctionKernel:
    inputs: FunctionInputs
    means: dict[str, float]
    has_load: bool  # the function returns (R, S), not the safety margin alone

    def __call__(self, values: Values) -> Response:
        count = sample_count(values)
        arguments = {
            name: np.broadcast_to(value_of(values.get(name, mean)), count)
            for name, mean in self.means.items()
        }
        sides = self._over_samples(self._sides, arguments, (1 + self.has_load, count))
        if not any(map(is_dual, values.values())):
            return Response(*sides)
        shape = len(sides), len(values), count
        gradients = self._over_samples(
            partial(self._gradients, names=list(values)), arguments, shape
        )
        terms = (zip(rows, values.values(), strict=True) for rows in gradients)
        return Response(*map(chain, sides, terms))

    def try_out(self, point: dict[str, Any], random: list[str]) -> None:
        """Raises where the function or its gradient returns the wrong kind of thing."""
        self._sides(point)
        if self.inputs.gradient:
            self._gradients(point, random)

    def _split(self, returned: Any) -> tuple[Any, ...]:
        sides = returned if isinstance(returned, tuple) else (returned,)
        if len(sides) != 1 + self.has_load or any(side is None for side in sides):
            raise TypeError("each must return one item, for a safety margin, or two, for R and S")
        return sides

    def _sides(self, point: dict[str, Any]) -> Array:
        sides = self._split(self.inputs.function(**point))
        if any(isinstance(s, bool) or getattr(s, "dtype", None) == np.bool_ for s in sides):
            raise TypeError("it must return a safety margin such as r - s, not whether it fails")
        return self._numbers(sides, point)

    def _gradients(self, point: dict[str, Any], names: list[str]) -> Array:
        assert self.inputs.gradient is not None
        rows = []
        for side in self._split(self.inputs.gradient(**point)):
            if not isinstance(side, Mapping) or not set(side) <= set(self.means):
                raise TypeError("a gradient is a dict of derivatives, keyed by variable name")
            rows.append(self._numbers([side.get(name, 0.0) for name in names], point))
        return np.array(rows)

    @staticmethod
    def _numbers(items: Iterable[Any], point: dict[str, Any]) -> Array:
        shape = np.shape(next(iter(point.values()), 0.0))
        rows = np.array([np.broadcast_to(item, shape) if shape else item for item in items])
        if rows.shape[1:] != shape and len(rows):
            raise TypeError("it must return one number for each sample")
        if np.iscomplexobj(rows):  # Python's power of a negative number, where NumPy's is NaN
            rows = np.where(rows.imag, np.nan, rows.real)
        return rows.astype(float)

    def _over_samples(
        self,
        call: Callable[[dict[str, Any]], Array],
        arguments: dict[str, Array],
        shape: tuple[int, ...],
    ) -> Array:
        if self.inputs.vectorized:
            # Copies, so that a function that works in place cannot alter the samples.
            return call({name: column.copy() for name, column in arguments.items()})
        results = np.full(shape, np.nan)
        columns = {name: column.tolist() for name, column in arguments.items()}
        for i in range(shape[-1]):
            with suppress(ArithmeticError, ValueError):  # how `math` says that a value is undefined
                results[..., i] = call({name: column[i] for name, column in columns.items()})
        return results
