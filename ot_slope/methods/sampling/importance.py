"""Importance sampling around the design points."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.design_point.form import FORM
from ot_slope.methods.design_point.local_search import DesignPoint
from ot_slope.methods.getters import WithGetters
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling import special_samples
from ot_slope.methods.sampling.accumulation import Evaluated, OnCommonPoints, Total
from ot_slope.methods.sampling.base import Sampler
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.estimates import NORMAL_95, Contributions, from_rare_outcome
from ot_slope.methods.sampling.mixture import Mixture, likelihoods, shares_about
from ot_slope.methods.systems.combination import weighted_importance
from ot_slope.probability.response import Response
from ot_slope.probability.series_system import Series

_AT_ORIGIN = 0.1  # of the samples: it caps the weights, and can catch what the search missed
_MIN_SAMPLES = 100  # that the search must leave
_MIN_EFFECTIVE = 20
MAX_DISTANCE = 18.0  # in β; beyond it the weights' powers underflow


@dataclass
class Weights:
    rare: Contributions
    undefined: float  # the summed weights of the undefined samples
    special: special_samples.Special

    @classmethod
    def of(cls, side: float, mixture: Mixture, block: Evaluated) -> Self:
        """`side` is +1 if the origin is safe, −1 if it fails."""
        count, weights = len(block.u), mixture.weights(block.u)
        rare = special_samples.failing(block.state, block.response, count) == (side > 0)
        undefined = np.isnan(np.broadcast_to(block.response.margin, count))
        return cls(
            Contributions.of(weights * rare),
            float(weights[undefined].sum()),
            special_samples.special_in(block.response, count),
        )

    def merge(self, later: Self) -> None:
        self.rare.merge(later.rare)
        self.undefined += later.undefined
        self.special.update(later.special)


class ImportanceSampling(Sampler):
    """Weighted samples around every design point that FORM's search finds, with a 95 % interval.

    `samples` is the whole budget, the search included. Where the medians fail it estimates the
    probability of survival. It can miss a rare region of failure that the search missed.
    """

    name = "is"
    label = "Importance sampling"
    summary = "importance sampling around the design points, for a small Pf"

    def setEvent(self, event: ot.RandomVector) -> None:
        """Or FORM's result, like OpenTURNS' PostAnalyticalImportanceSampling."""
        is_result = isinstance(event, ot.AnalyticalResult | WithGetters)
        super().setEvent(event.getLimitStateVariable() if is_result else event)

    def _solve(self) -> MethodResult:
        try:
            side, points, warnings = self._design_points()
        except _OverBudget:
            raise NotApplicable(
                f"its budget of {self._samples:,} samples does not cover the search for design "
                "points; raise samples"
            ) from None
        distances = np.array([point.distance for point in points])
        if distances.min() > MAX_DISTANCE:
            raise NotApplicable(
                f"the design point is {distances.min():.0f} standard deviations from the medians, "
                "too far for sampling to add anything"
            )
        dimension = self._joint.dimension
        mixture = Mixture(
            self._samples - self._evaluations,
            dimension,
            self._seed,
            np.array([np.zeros(dimension), *(point.u for point in points)]),
            shares_about(distances, _AT_ORIGIN),
            most=self._block_limit(self._state.block_size),
        )
        total = self._tallied(OnCommonPoints(partial(Weights.of, side)), mixture)
        weights: Weights = self._counted(total, mixture)
        warnings += _checked(weights, mixture.start(total.blocks))
        importances = (self._joint.importance(point.u, point.normal) for point in points)
        return replace(
            from_rare_outcome(side, weights.rare.mean, weights.rare.interval),
            importance=weighted_importance(importances, likelihoods(distances)),
            special_samples=special_samples.special_by_name(weights.special),
            warnings=tuple(warnings),
        )

    def _so_far(self, total: Total[Weights], blocks: Blocks) -> tuple[float, float]:
        rare = total.tally().rare
        if not rare.squares or rare.effective < _MIN_EFFECTIVE:
            return 0.0, 0.0
        return rare.mean, float(np.ptp(rare.interval)) / (2 * NORMAL_95)

    def _design_points(self) -> tuple[float, list[DesignPoint], list[str]]:
        """The side of the origin, the points, and warnings."""
        kernel = self._state.kernel
        # A system that fails at the medians survives at no single member's design point.
        if not isinstance(kernel, Series) or self._fails_at_medians():
            return *self._search(self._event), []
        points, without, errors = [], [], []
        for member in kernel.members:
            try:
                points += self._search(replace(member, joint=self._joint).event)[1]
            except (AnalysisError, NotApplicable) as error:
                without.append(member.name)
                errors.append(error)
        if not points:
            raise type(errors[0])(f"no limit state has a design point ({without[0]}: {errors[0]})")
        warning = f"it has no design point for {', '.join(without)}, and may miss failures there"
        return 1.0, points, [warning] if without else []

    def _fails_at_medians(self) -> bool:
        response = self._respond(self._joint.to_physical(np.zeros((1, self._joint.dimension))))
        return bool(special_samples.failing(self._state, response, 1)[0])

    def _search(self, event: ot.RandomVector) -> tuple[float, list[DesignPoint]]:
        search = _BudgetedSearch(event, self._samples - _MIN_SAMPLES - self._evaluations)
        search._among_others = self._among_others
        try:
            points = search._search()
        finally:
            self._evaluations += search._evaluations
            self._gradient_evaluations += search._gradient_evaluations
        return search._side, points


def _checked(weights: Weights, samples: int) -> list[str]:
    """Warnings about the samples; AnalysisError if they give no estimate."""
    special_samples.refuse_many_undefined(weights.special, samples, weights.undefined)
    if not weights.rare.squares:
        raise AnalysisError(f"none of its {samples:,} samples crossed the limit state surface")
    warnings = special_samples.special_warnings(weights.special, samples)
    if weights.rare.effective < _MIN_EFFECTIVE:
        warnings.append(
            "a few samples carry most of the weight, so its confidence interval is itself "
            "uncertain; raise samples"
        )
    return warnings


class _OverBudget(Exception):
    """Not one of the errors that FORM takes for an undefined margin."""


class _BudgetedSearch(FORM):
    """FORM's search, stopped before it passes `budget` evaluations."""

    def __init__(self, event: ot.RandomVector, budget: int) -> None:
        super().__init__(event)
        self._budget = budget

    def _respond(self, x: Array, gradient: bool = False) -> Response:
        if self._evaluations + self._cost(x, gradient) > self._budget:
            raise _OverBudget
        return super()._respond(x, gradient)
