"""A kernel with its variables: the one place where mechanics becomes an OpenTURNS function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np
import openturns as ot

from ot_slope.dual import Array, Dual, Value, tangent_of, value_of
from ot_slope.errors import AnalysisError, StudyError
from ot_slope.inputs.quantity import Values
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind, Response

Kernel: TypeAlias = Callable[[Values], Response]

_TRIAL_SAMPLES = 10_000
_STEP = 1e-4  # of a standard deviation, so that differences do not depend on the units
_MIN_STEP = 1e-10  # of the value


@runtime_checkable
class Switching(Protocol):
    """A kernel whose margin can jump where the failure mode changes."""

    def __call__(self, values: Values) -> Response: ...

    def modes(self, values: Values) -> Array:
        """A code for each sample's failure mode."""


@runtime_checkable
class Searching(Switching, Protocol):
    """A kernel that searches for each sample's critical surface, at a hundred times the cost of
    the `fixed` one."""

    @property
    def fixed(self) -> Kernel: ...


@dataclass(frozen=True, eq=False)
class LimitState:
    """One failure mode. `name`, `function`, `distribution` and `event` are public."""

    name: str
    kernel: Kernel
    joint: Joint
    margin: MarginKind = "difference"  # the one whose moments FOSM and PEM take
    exact_gradient: bool = True  # False for a user's kernel that cannot take Dual values
    fails_at_zero: bool = False
    block_size: int | None = None  # samples in a block, where they are costly
    unit: str = ""  # of R and S

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "function"}

    @property
    def distribution(self) -> ot.Distribution:
        """The joint distribution of the variables; its description holds their names."""
        self._need_variables()
        return self.joint.distribution

    @cached_property
    def function(self) -> ot.Function:
        """The safety margin R − S, negative at failure, with its gradient.

        It raises AnalysisError where the margin is undefined: OpenTURNS would count NaN as safe.
        """
        self._need_variables()
        calls = _Callbacks(self.kernel, self.joint, self.exact_gradient, self.name)
        function = ot.PythonFunction(
            self.joint.dimension,
            1,
            func=calls.at_point,
            func_sample=calls.over_sample,
            gradient=calls.gradient,
        )
        function.setInputDescription(self.joint.names)
        function.setOutputDescription([self.name])
        return function

    @property
    def event(self) -> ot.ThresholdEvent:
        """Failure, as an event that any OpenTURNS algorithm takes."""
        return LimitStateEvent(self)

    def respond(self, x: Array, gradient: bool = False) -> Response:
        """The kernel at the (n, dimension) samples `x`; with `gradient`, as Dual values."""
        if gradient and not self.exact_gradient:
            return self._by_differences(x)
        return self.kernel(self.joint.by_name(Dual.seed(x) if gradient else x))

    def trial_failures(self, spread: float = 1.0) -> float:
        """The share of a small, fixed sample that fails: enough to tell "never" from "always".

        With a `spread` above 1 the sample is that much wider, and so reaches rarer failures.
        """
        u = spread * self.joint.trial_points(_TRIAL_SAMPLES)
        return float(np.mean(~(np.asarray(self.respond(self.joint.to_physical(u)).margin) >= 0)))

    def _by_differences(self, x: Array) -> Response:
        # A variable with little or no scatter still needs a step that survives rounding.
        steps = np.fmax(_STEP * self.joint.sds, _MIN_STEP * np.abs(x))
        steps = np.where(steps > 0, (x + steps) - x, _STEP)
        unit = np.eye(x.shape[1])
        offsets = np.vstack([np.zeros(len(unit)), unit, -unit]) * steps[:, None]
        points = (x[:, None] + offsets).reshape(-1, len(unit))
        response = self.respond(points)

        def by_sample(values: Value) -> Array:
            return np.broadcast_to(values, len(points)).reshape(len(x), -1)

        def differenced(values: Value) -> Value:
            if values is None:
                return None
            rows = by_sample(values)
            forward, backward = np.split(rows[:, 1:], 2, axis=1)
            return Dual(rows[:, 0], (forward - backward) / (2 * steps))

        conditions = tuple(
            replace(c, holds=by_sample(c.holds)[:, 0], distance=differenced(c.distance))
            for c in response.conditions
        )
        return Response(differenced(response.resistance), differenced(response.load), conditions)

    def _need_variables(self) -> None:
        if not self.joint.dimension:
            raise StudyError(f"{self.name} has no random variable, so no distribution or event")


class LimitStateEvent(ot.ThresholdEvent):
    """Remembers its limit state, so that our methods can call the batch kernel directly."""

    def __init__(self, state: LimitState) -> None:
        margin = ot.CompositeRandomVector(state.function, ot.RandomVector(state.distribution))
        super().__init__(margin, ot.Less(), 0.0)
        self.limit_state = state

    def __reduce__(self) -> tuple[type, tuple[LimitState]]:
        return LimitStateEvent, (self.limit_state,)


class _Callbacks:
    """What OpenTURNS calls. It holds its own limit state, as the caller's holds the function:
    a cycle through OpenTURNS' objects could be neither collected nor pickled."""

    def __init__(self, kernel: Kernel, joint: Joint, exact_gradient: bool, name: str) -> None:
        self._state = LimitState(name, kernel, joint, exact_gradient=exact_gradient)

    def at_point(self, point: Sequence[float]) -> Array:
        return self.over_sample([point])[0]

    @np.errstate(all="ignore")
    def over_sample(self, sample: Sequence[Sequence[float]]) -> Array:
        x = np.asarray(sample, dtype=float).reshape(-1, self._state.joint.dimension)
        margin = np.array(np.broadcast_to(self._state.respond(x).margin, len(x)), dtype=float)
        return self._finite("safety margin", margin[:, None], x)

    @np.errstate(all="ignore")
    def gradient(self, point: Sequence[float]) -> Array:
        x = np.array([point], dtype=float)
        margin = self._state.respond(x, gradient=True).margin
        self._finite("safety margin", np.reshape(value_of(margin), (1, 1)), x)
        row = np.array(tangent_of(margin, x.shape[1])).reshape(x.shape)
        return self._finite("gradient", row, x).reshape(-1, 1)

    def _finite(self, what: str, rows: Array, x: Array) -> Array:
        undefined = ~np.isfinite(rows).all(axis=1)
        if undefined.any():
            point = x[undefined.argmax()].tolist()
            raise AnalysisError(f"the {what} of {self._state.name} is undefined at {point}")
        return rows
