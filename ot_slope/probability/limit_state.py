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
from ot_slope.probability.callbacks import restore_handler
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind, Response

Kernel: TypeAlias = Callable[[Values], Response]

_WIDE = 2.5  # a trial sample this much wider meets failures out to about β 9
_TRIAL_SAMPLES = 10_000
STEP = 1e-4  # of a standard deviation, so that differences do not depend on the units
_HESSIAN_STEP = 1e-2  # of a standard deviation; a model that iterates has noise below it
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
    step: float | None = STEP  # of its differences, in standard deviations; None until tried
    may_jump: bool = False  # as a `Switching` kernel's margin does, though it has no modes

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "function"}

    @property
    def distribution(self) -> ot.Distribution:
        """A copy of the joint distribution of the variables; its description holds their names."""
        self._need_variables()
        return ot.Distribution(self.joint.distribution)

    @cached_property
    def function(self) -> ot.Function:
        """The safety margin R − S, negative at failure, with its gradient and Hessian.

        It raises AnalysisError where the margin is undefined: OpenTURNS would count NaN as safe.
        """
        self._need_variables()
        return _MarginFunction(replace(self))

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

    def never_fails(self) -> bool:
        """As far as a wide trial sample can tell."""
        return self.trial_failures(_WIDE) == 0

    def _by_differences(self, x: Array) -> Response:
        # A variable with little or no scatter still needs a step that survives rounding.
        steps = np.fmax((self.step or STEP) * self.joint.sds, _MIN_STEP * np.abs(x))
        steps = np.where(steps > 0, (x + steps) - x, STEP)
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

    def __init__(self, state: LimitState, parameters: Sequence[float] | None = None) -> None:
        super().__init__(
            ot.CompositeRandomVector(state.function, state.joint.vector), ot.Less(), 0.0
        )
        self.limit_state, self._unedited = state, self.getParameter()
        if parameters is not None:
            self.setParameter(parameters)

    @property
    def is_edited(self) -> bool:
        return self.getParameter() != self._unedited

    def __reduce__(self) -> tuple[type, tuple[LimitState, list[float] | None]]:
        return LimitStateEvent, (
            self.limit_state,
            list(self.getParameter()) if self.is_edited else None,
        )

    def __deepcopy__(self, _: object = None) -> "LimitStateEvent":
        return LimitStateEvent(*self.__reduce__()[1])

    __copy__ = __deepcopy__


class _MarginFunction(ot.Function):
    """It is pickled as its limit state, as OpenTURNS would write that out forty times as large.

    The limit state is a copy of the one that holds it: a cycle through OpenTURNS' objects could not
    be collected.
    """

    def __init__(self, state: LimitState) -> None:
        calls, size = MarginCalls(state), state.joint.dimension
        super().__init__(
            ot.PythonFunction(
                size, 1, calls.at_point, calls.over_sample, calls.gradient, calls.hessian
            )
        )
        self.setInputDescription(state.joint.names)
        self.setOutputDescription([state.name])
        self._state = state

    def __reduce__(self) -> tuple[type, tuple[LimitState]]:
        return _MarginFunction, (self._state,)

    def __deepcopy__(self, _: object = None) -> ot.Function:
        return ot.Function(self)

    __copy__ = __deepcopy__


class MarginCalls:
    """What OpenTURNS calls."""

    def __init__(self, state: LimitState) -> None:
        self._state = state

    def at_point(self, point: Sequence[float]) -> Array:
        return self.over_sample([point])[0]

    @np.errstate(all="ignore")
    def over_sample(self, sample: Sequence[Sequence[float]]) -> Array:
        restore_handler()
        x = np.asarray(sample, dtype=float).reshape(-1, self._state.joint.dimension)
        margin = np.array(np.broadcast_to(self._state.respond(x).margin, len(x)), dtype=float)
        return self._finite("safety margin", margin[:, None], x)

    @np.errstate(all="ignore")
    def gradient(self, point: Sequence[float] | Array) -> Array:
        restore_handler()
        x = np.array([point], dtype=float)
        margin = self._state.respond(x, gradient=True).margin
        self._finite("safety margin", np.reshape(value_of(margin), (1, 1)), x)
        row = np.array(tangent_of(margin, x.shape[1])).reshape(x.shape)
        return self._finite("gradient", row, x).reshape(-1, 1)

    def hessian(self, point: Sequence[float]) -> Array:
        """By central differences of the gradient, in steps scaled to each input."""
        x = np.array(point, dtype=float)
        steps = np.fmax(_HESSIAN_STEP * self._state.joint.sds, _MIN_STEP * np.abs(x))
        turns = [self.gradient(x + move) - self.gradient(x - move) for move in np.diag(steps)]
        found = np.hstack(turns) / (2 * steps)
        return ((found + found.T) / 2)[..., None]

    def _finite(self, what: str, rows: Array, x: Array) -> Array:
        undefined = ~np.isfinite(rows).all(axis=1)
        if undefined.any():
            point = x[undefined.argmax()].tolist()
            raise AnalysisError(f"the {what} of {self._state.name} is undefined at {point}")
        return rows
