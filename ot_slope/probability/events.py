"""Any OpenTURNS threshold event, seen as a limit state."""

from dataclasses import dataclass

import numpy as np
import openturns as ot

from ot_slope.dual import chain, is_dual, value_of
from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Values
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import LimitState, LimitStateEvent
from ot_slope.probability.response import Response


def limit_state_of(event: ot.RandomVector) -> LimitState:
    """The limit state whose margin is negative where `event` happens."""
    if isinstance(event, LimitStateEvent):
        return event.limit_state
    try:
        operator, threshold = event.getOperator(), event.getThreshold()
        function, vector = event.getFunction(), event.getAntecedent()
        while vector.isComposite():
            function = ot.ComposedFunction(function, vector.getFunction())
            vector = vector.getAntecedent()
        distribution = vector.getDistribution()
    except (AttributeError, RuntimeError, TypeError) as error:
        raise StudyError(
            "a method takes an ot.ThresholdEvent on a function of a random vector, "
            f"such as a limit state's `event`; this {type(event).__name__} is not one"
        ) from error
    kernel = _EventKernel(function, threshold, operator(0.0, 1.0), operator(1.0, 0.0))
    # OpenTURNS' default differences take an absolute step, which is wrong in small or large units.
    differenced = "FiniteDifference" in repr(function.getGradient())
    return LimitState(
        function.getOutputDescription()[0],
        kernel,
        Joint.of(distribution),
        exact_gradient=not differenced,
        fails_at_zero=operator(0.0, 0.0),
    )


@dataclass(frozen=True)
class _EventKernel:
    function: ot.Function
    threshold: float
    fails_below: bool
    fails_above: bool

    def __call__(self, values: Values) -> Response:
        columns = list(values.values())
        x = np.column_stack([value_of(column) for column in columns])
        output = np.ravel(self.function(x))
        if is_dual(columns[0]):
            slopes = np.array([np.ravel(self.function.gradient(point)) for point in x])
            output = chain(output, zip(slopes.T, columns, strict=True))
        excess = output - self.threshold
        if self.fails_below:
            return Response(excess)
        return Response(-excess if self.fails_above else np.absolute(excess))
