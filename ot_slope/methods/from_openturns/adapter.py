"""What lets one of OpenTURNS' algorithms join a study: a seed, counted calls, plain errors."""

import re
import threading
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.inputs.quantity import Values
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling.base import Sampler
from ot_slope.probability.callbacks import Callbacks, muted_log
from ot_slope.probability.events import failure_of, output_of
from ot_slope.probability.limit_state import MarginCalls
from ot_slope.probability.response import Response
from ot_slope.probability.series_system import margin_sd

_GENERATOR = threading.RLock()  # OpenTURNS has one for the whole process


class OpenTURNSMethod(Sampler):
    most_variables = 100  # beyond it the method is too slow, or of no use

    @abstractmethod
    def _run(self) -> MethodResult:
        """OpenTURNS is seeded and silent, and what it raises fails the method."""

    def _block_count(self) -> int:
        return 1

    def _solve(self) -> MethodResult:
        if self._joint.dimension > self.most_variables:
            raise NotApplicable(f"it takes at most {self.most_variables} variables or cells")
        self._callbacks, self._undefined = Callbacks(), 0
        with self._callbacks, _seeded(self._seed), muted_log():
            try:
                result = self._run()
            except (RuntimeError, TypeError) as error:
                if isinstance(error, AnalysisError):
                    raise
                cause = re.sub(r"^\w+ ?: (Error: ?)?| class=.*", "", str(error).partition("\n")[0])
                raise AnalysisError(f"OpenTURNS gave no result: {cause[:160]}") from None
        undefined = f"{self._undefined:,} of its points count as failures: the margin is undefined"
        return replace(result, warnings=result.warnings + (undefined,) * bool(self._undefined))

    def _scaled_output(self, inputs: ot.Distribution) -> ot.RandomVector:
        """The limit state's `function` over its standard deviation, as tolerances are absolute."""
        scale, state = margin_sd(self._state), self._state

        def scaled(values: Values) -> Response:
            return Response(self._counting_kernel(values).margin / scale)

        calls = MarginCalls(replace(state, kernel=scaled))
        each: tuple[Any, ...] = calls.at_point, calls.over_sample, calls.gradient, calls.hessian
        function = ot.PythonFunction(state.joint.dimension, 1, *map(self._callbacks.wrap, each))
        return output_of(function, inputs)

    def _margins(self, x: Array) -> Array:
        """For sampling, in which an undefined margin is a failure."""
        margins = np.broadcast_to(self._respond(x).margin, len(x))
        self._undefined += int(np.isnan(margins).sum())
        return np.nan_to_num(margins, nan=-1.0)

    def _event_on(
        self, inputs: ot.Distribution, margins: Callable[[Array], Array]
    ) -> ot.ThresholdEvent:
        size = inputs.getDimension()
        batch = self._callbacks.wrap(
            lambda points: margins(np.reshape(points, (-1, size)))[:, None]
        )
        function = ot.PythonFunction(size, 1, lambda point: batch(np.array(point))[0], batch)
        return failure_of(output_of(function, inputs))

    def _standard_event(self) -> ot.ThresholdEvent:
        """Failure in standard normal space, in standard deviations of the margin."""
        scale, joint = margin_sd(self._state), self._joint
        return self._event_on(
            ot.Normal(joint.dimension), lambda u: self._margins(joint.to_physical(u)) / scale
        )


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    with _GENERATOR:
        before = ot.RandomGenerator.GetState()
        ot.RandomGenerator.SetSeed(int(np.random.SeedSequence(seed).generate_state(1)[0]))
        try:
            yield
        finally:
            ot.RandomGenerator.SetState(before)
