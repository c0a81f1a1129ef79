"""Any OpenTURNS threshold event, seen as a limit state."""

from dataclasses import dataclass

import numpy as np
import openturns as ot

from ot_slope.dual import Array, chain, is_dual, value_of
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Values
from ot_slope.probability.callbacks import interruptible
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import LimitState, LimitStateEvent
from ot_slope.probability.marginal import class_of
from ot_slope.probability.response import Condition, Outcome, Response


def output_of(function: ot.Function, inputs: ot.Distribution) -> ot.RandomVector:
    return ot.CompositeRandomVector(function, ot.RandomVector(inputs))


def failure_of(margin: ot.RandomVector) -> ot.ThresholdEvent:
    return ot.ThresholdEvent(margin, ot.Less(), 0.0)


def limit_state_of(event: ot.RandomVector | LimitState) -> LimitState:
    """The limit state whose safety margin is negative where `event` happens."""
    if isinstance(event, LimitState):  # a random field's distribution takes seconds to build
        return event
    if isinstance(event, LimitStateEvent) and not event.is_edited:
        return event.limit_state
    try:
        operator, threshold = event.getOperator(), event.getThreshold()
        function, vector = event.getFunction(), event.getAntecedent()
        while vector.isComposite():
            function = ot.ComposedFunction(function, vector.getFunction())
            vector = vector.getAntecedent()
        distribution = vector.getDistribution()
    except (AttributeError, RuntimeError, TypeError) as error:
        kind = class_of(event) if hasattr(event, "getClassName") else type(event).__name__
        raise StudyError(
            "a method takes an ot.ThresholdEvent on a function of a random vector, "
            f"such as a limit state's `event`; this {kind} is not one"
        ) from error
    if (kind := class_of(vector)) not in ("UsualRandomVector", "ConstantRandomVector"):
        raise StudyError(
            f"the event's inputs are a {kind}, whose samples need not follow its distribution; "
            "give them as ot.RandomVector(distribution)"
        )
    kernel = _EventKernel(
        interruptible(function), threshold, operator(0.0, 1.0), operator(1.0, 0.0)
    )
    joint = Joint.of(distribution)
    return LimitState(
        function.getOutputDescription()[0],
        kernel,
        joint,
        exact_gradient=_has_exact_gradient(function, joint),
        fails_at_zero=operator(0.0, 0.0),
        step=None,
    )


def _has_exact_gradient(function: ot.Function, joint: Joint) -> bool:
    """OpenTURNS' own differences take an absolute step, which is wrong in small or large units.

    `function.gradient` also falls back on them, for a formula that it cannot differentiate.
    """
    gradient = function.getGradient()
    described = repr(gradient)
    if "FiniteDifference" in described:
        return False
    if "SymbolicGradient" in described:
        try:
            gradient.gradient(joint.to_physical(np.zeros((1, joint.dimension)))[0])
        except (RuntimeError, TypeError):
            return False
    return True


@dataclass(frozen=True)
class _EventKernel:
    function: ot.Function
    threshold: float
    fails_below: bool
    fails_above: bool

    def __call__(self, values: Values) -> Response:
        columns = list(values.values())
        x = np.column_stack([value_of(column) for column in columns])
        output = self._outputs(x)
        if is_dual(columns[0]):
            gradient = self.function.getGradient()
            slopes = np.array([np.ravel(gradient.gradient(point)) for point in x])
            output = chain(output, zip(slopes.T, columns, strict=True))
        excess = output - self.threshold
        if self.fails_below:
            return Response(excess)
        if self.fails_above:
            return Response(-excess)
        # An equality has no failing side, so only sampling can judge it.
        gap = np.absolute(excess)
        return Response(gap, None, (Condition("off the threshold", Outcome.SAFE, gap > 0),))

    def _outputs(self, x: Array) -> Array:
        """NaN where a formula has no value; OpenTURNS would refuse the whole batch."""
        try:
            return np.ravel(self.function(x))
        except RuntimeError as error:
            if not str(error).startswith("NotDefinedException"):
                raise
        if len(x) == 1:
            return np.array([np.nan])
        return np.concatenate([self._outputs(part) for part in np.array_split(x, min(len(x), 16))])
