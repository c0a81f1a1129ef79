"""A variable whose mean and sd come from few tests: the prediction of one more test."""

import math

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.inputs.distribution import Distribution
from ot_slope.probability.callbacks import muted_log
from ot_slope.probability.marginal import Marginal, truncated

_WIDEST = 200.0  # in the logarithm: beyond it nothing can be computed with the value


class Prediction(Marginal):
    """Student's distribution, of the logarithm for a lognormal.

    Its own moments may not exist, so `mean`, `sd` and `stand_in` are those of the written family,
    with the sd times √(1 + 1/n).
    """

    def __init__(self, spec: Distribution) -> None:
        assert spec.tests and spec.spread and spec.mean is not None
        widening, self._is_log = math.sqrt(1 + 1 / spec.tests), spec.dist == "lognormal"
        wider = spec.model_copy(update={"sd": spec.spread * widening, "cov": None})
        self._stand_in = Marginal.from_input(wider)
        location, scale, (low, high) = spec.mean, spec.spread, spec.bounds
        if self._is_log:
            scale = math.sqrt(math.log1p((scale / location) ** 2))
            location = math.log(location) - scale**2 / 2
            low, high = math.log(low) if low > 0 else -math.inf, math.log(high)
        with muted_log():  # it would print that the variance does not exist
            student = ot.Student(spec.tests - 1, location, scale * widening)
        self._student = Marginal(own := truncated(student, low, high))
        if self._is_log:
            exp, ends = ot.SymbolicFunction("x", "exp(x)"), np.clip([low, high], -_WIDEST, _WIDEST)
            own = ot.CompositeDistribution(exp, truncated(student, *ends), ends, np.exp(ends))
        super().__init__(own, spec.dist)
        self.mean, self.sd = self._stand_in.mean, self._stand_in.sd

    @property
    def stand_in(self) -> Marginal:
        return self._stand_in

    @property
    def skewness(self) -> float:
        return self._stand_in.skewness

    def from_score(self, z: Array) -> Array:
        x = self._student.from_score(z)
        return np.exp(x.clip(-_WIDEST, _WIDEST)) if self._is_log else x

    def slope(self, z: Array) -> Array:
        return self._student.slope(z) * (self.from_score(np.asarray(z)) if self._is_log else 1.0)

    def to_score(self, x: Array) -> Array:
        return self._student.to_score(np.log(np.maximum(x, 1e-300)) if self._is_log else x)
