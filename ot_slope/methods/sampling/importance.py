"""Importance sampling around the design points."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import openturns as ot
from scipy import special

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import NotApplicable
from ot_slope.methods.design_point.form import FORM
from ot_slope.methods.design_point.local_search import BoundaryPoint
from ot_slope.methods.result import MethodResult
from ot_slope.methods.sampling import special_samples
from ot_slope.methods.sampling.accumulation import Evaluated, OnCommonPoints, run_blocks
from ot_slope.methods.sampling.base import Sampler
from ot_slope.methods.sampling.blocks import Blocks
from ot_slope.methods.sampling.estimates import Contributions, from_far_side
from ot_slope.probability.response import Response
from ot_slope.probability.series_system import Series

_AT_ORIGIN = 0.1  # of the samples: it caps the weights, and can catch what the search missed
_SHARED_EQUALLY = 0.15  # among the design points, as a plane may understate a point's chance
_FEWEST_SAMPLES = 100  # that the search must leave
_FEWEST_EFFECTIVE = 20
_FARTHEST = 18.0  # in β; beyond it the weights' powers underflow


@dataclass(frozen=True, eq=False)
class Mixture(Blocks):
    """Unit normals about `centres`, each drawn with the chance given in `shares`."""

    centres: Array
    shares: Array
    side: float  # +1 if the origin is safe, −1 if it fails

    def draw(self, number: int) -> Array:
        stream, count = self.stream(number), self.count(number)
        chosen = stream.choice(len(self.shares), count, p=self.shares)
        return stream.standard_normal((self.dimension, count)).T + self.centres[chosen]

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's."""
        ratio = np.zeros(len(u))
        for centre, share in zip(self.centres, self.shares, strict=True):
            ratio += share * np.exp(np.einsum("ni,i->n", u, centre) - np.sum(centre**2) / 2)
        return 1 / ratio


@dataclass
class Weights:
    far_side: Contributions
    undefined: float  # the summed weights of the samples with no margin
    special: special_samples.Special

    @classmethod
    def of(cls, mixture: Mixture, block: Evaluated) -> Self:
        count, weights = len(block.u), mixture.weights(block.u)
        far = special_samples.failing(block.state, block.response, count) == (mixture.side > 0)
        undefined = np.isnan(np.broadcast_to(block.response.margin, count))
        return cls(
            Contributions.of(weights * far),
            float(weights[undefined].sum()),
            special_samples.special_in(block.response, count),
        )

    def merge(self, later: Self) -> None:
        self.far_side.merge(later.far_side)
        self.undefined += later.undefined
        self.special.update(later.special)


class ImportanceSampling(Sampler):
    """Weighted samples around every design point that FORM's search finds, with a 95 % interval.

    `samples` is the whole budget, the search included. Where the medians fail it estimates the
    chance of survival. It can miss a rare region of failure that the search missed.
    """

    name = "is"
    label = "Importance sampling"
    summary = "importance sampling around the design points, for a small Pf"

    def _solve(self) -> MethodResult:
        try:
            side, points, warnings = self._design_points()
        except _OverBudget:
            raise NotApplicable(
                f"its budget of {self._samples:,} samples does not cover the search for design "
                "points; raise samples"
            ) from None
        distances = np.array([point.distance for point in points])
        if distances.min() > _FARTHEST:
            raise NotApplicable(
                f"the design point is {distances.min():.0f} standard deviations out, "
                "too far for sampling to add anything"
            )
        chances = special.softmax(special.log_ndtr(-distances))
        shares = (1 - _AT_ORIGIN - _SHARED_EQUALLY) * chances + _SHARED_EQUALLY / len(points)
        dimension = self._joint.dimension
        mixture = Mixture(
            self._samples - self._evaluations,
            dimension,
            self._seed,
            np.array([np.zeros(dimension), *(point.u for point in points)]),
            np.append(_AT_ORIGIN, shares),
            side,
            most=self._state.block_size,
        )
        (total,) = run_blocks(OnCommonPoints(Weights.of), [self._state], mixture)
        weights: Weights = self._counted(total, mixture)
        warnings += _checked(weights, mixture.samples)
        return replace(
            from_far_side(side, weights.far_side.mean, weights.far_side.interval),
            importance=self._importance(points, chances),
            special_samples=special_samples.special_by_name(weights.special),
            warnings=tuple(warnings),
        )

    def _design_points(self) -> tuple[float, list[BoundaryPoint], list[str]]:
        """The side of the origin, the points, and warnings."""
        kernel = self._state.kernel
        # A system that fails at the medians survives only where all members do: at no one's point.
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
            raise type(errors[0])(f"no member has a design point ({without[0]}: {errors[0]})")
        warning = f"it has no design point for {', '.join(without)}, and may miss failures there"
        return 1.0, points, [warning] if without else []

    def _fails_at_medians(self) -> bool:
        response = self._respond(self._joint.to_physical(np.zeros((1, self._joint.dimension))))
        return bool(special_samples.failing(self._state, response, 1)[0])

    def _search(self, event: ot.RandomVector) -> tuple[float, list[BoundaryPoint]]:
        search = _Search(event, self._samples - _FEWEST_SAMPLES - self._evaluations)
        try:
            points = search._search()
        finally:
            self._evaluations += search._evaluations
            self._gradient_evaluations += search._gradient_evaluations
        return search._side, points

    def _importance(self, points: list[BoundaryPoint], chances: Array) -> dict[str, float]:
        summed: Counter[str] = Counter()
        for point, chance in zip(points, chances.tolist(), strict=True):
            shares = self._joint.importance(point.u, point.normal)
            summed.update({name: chance * share for name, share in shares.items()})
        return dict(summed)


def _checked(weights: Weights, samples: int) -> list[str]:
    """Warnings about the samples; AnalysisError if they give no estimate."""
    if (undefined := weights.undefined / samples) > special_samples.MOST_UNDEFINED:
        raise AnalysisError(
            f"{100 * undefined:.1f} % of the distribution has no margin "
            f"({', '.join(special_samples.undefined_among(weights.special))}), "
            f"which is more than {100 * special_samples.MOST_UNDEFINED:g} %"
        )
    if not weights.far_side.squares:
        raise AnalysisError(f"none of its {samples:,} samples crossed the failure boundary")
    warnings = special_samples.special_warnings(weights.special, samples)
    if weights.far_side.effective < _FEWEST_EFFECTIVE:
        warnings.append(
            "a few samples carry most of the weight, so its interval is itself uncertain; "
            "raise samples, or check it with subset"
        )
    return warnings


class _OverBudget(Exception):
    """Of no kind that the search takes for a point outside the margin's domain."""


class _Search(FORM):
    """FORM's search, stopped before it passes `budget` evaluations."""

    def __init__(self, event: ot.RandomVector, budget: int) -> None:
        super().__init__(event)
        self._budget = budget

    def _respond(self, x: Array, gradient: bool = False) -> Response:
        if self._evaluations + self._cost(x, gradient) > self._budget:
            raise _OverBudget
        return super()._respond(x, gradient)
