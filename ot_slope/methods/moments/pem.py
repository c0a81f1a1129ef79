"""Rosenblueth's two-point estimates."""

from typing import Self

import numpy as np
import openturns as ot

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.algorithm import Algorithm, NotApplicable
from ot_slope.methods.result import MethodResult, probability_of
from ot_slope.methods.settings import Analysis
from ot_slope.probability.limit_state import Searching

_MAX_FOR_CORNERS = 12


class PEM(Algorithm):
    """β as the safety margin's mean over its standard deviation, from two points per variable.

    The points are mean ± sd; with `skewness` they also match each variable's third moment.
    Up to 12 variables it takes all 2ⁿ corners, and beyond that 2n + 1 points.
    """

    name = "pem"
    label = "PEM"
    summary = "Rosenblueth's two-point estimates of the mean and sd"

    def __init__(self, event: ot.RandomVector, *, skewness: bool = False) -> None:
        super().__init__(event)
        self._skewness = skewness

    @classmethod
    def _for_study(cls, event: ot.RandomVector, analysis: Analysis) -> Self:
        return cls(event, skewness=analysis.pem_skewness)

    def getExperiment(self) -> ot.WeightedExperiment:
        """Its points and weights. With correlation or many variables, some may be negative."""
        joint, scheme = self._joint, self._scheme()
        points = ot.Sample(joint.means + joint.sds * scheme.points)
        points.setDescription(joint.names)
        return ot.WeightedExperiment(ot.FixedExperiment(points, scheme.weights))

    def _scheme(self) -> "_Corners | _OneAtATime":
        joint = self._joint
        skew = np.array([m.skewness if self._skewness else 0.0 for m in joint.marginals])
        self._need_moments(joint.sds + skew)
        return (_Corners if joint.dimension <= _MAX_FOR_CORNERS else _OneAtATime)(
            skew, joint.pearson
        )

    def _solve(self) -> MethodResult:
        joint, size = self._joint, self._joint.dimension
        if size > _MAX_FOR_CORNERS and isinstance(self._state.kernel, Searching):
            raise NotApplicable(
                f"with {size} variables it varies one at a time, which is wrong where the "
                "critical surface moves; use sampling"
            )
        scheme = self._scheme()
        x = joint.means + joint.sds * scheme.points
        response = self._respond(x)
        margin = np.broadcast_to(self._moment_margin(response, "at one of its points"), len(x))
        scale = np.ptp(margin)
        if scale <= 1e-14 * np.abs(margin).max():
            self._skip_if_constant()
            raise AnalysisError("the safety margin is the same at all of its points")
        mean, variance, effects = scheme.moments(margin / scale)
        if not variance > 0:
            raise AnalysisError("its points and weights give the safety margin no variance")
        warnings = [f"some of its points meet the condition: {c.label}" for c in response.met]
        if isinstance(scheme, _OneAtATime):
            warnings.append(
                f"with {size} variables it takes 2n + 1 = {len(x)} points in place of "
                f"2^{size}, and so leaves out their interactions"
            )
        beta = float(mean / np.sqrt(variance))
        return MethodResult(
            beta=beta,
            pf=probability_of(beta),
            importance=joint.variance_shares(effects, joint.pearson),
            warnings=tuple(warnings),
            trace={"points": x},
        )


class _TwoPoints:
    """Each variable's low and high point, in standard deviations from its mean, and weights."""

    def __init__(self, skew: Array, pearson: Array) -> None:
        half_gap = np.sqrt(1 + skew**2 / 4)
        self.low, self.high = skew / 2 - half_gap, skew / 2 + half_gap
        self.gap = 2 * half_gap
        self.high_weight = -self.low / self.gap
        self.pearson = pearson


class _Corners(_TwoPoints):
    """All 2ⁿ combinations, weighted to match the correlation."""

    def __init__(self, skew: Array, pearson: Array) -> None:
        super().__init__(skew, pearson)
        self.is_high = np.indices((2,) * len(skew)).reshape(len(skew), -1).T == 1
        self.points = np.where(self.is_high, self.high, self.low)
        self.independent = np.where(self.is_high, self.high_weight, 1 - self.high_weight).prod(
            axis=1
        )
        pairs = np.einsum("pi,ij,pj->p", self.points, np.triu(self.pearson, 1), self.points)
        self.weights = self.independent * (1 + pairs)

    def moments(self, margin: Array) -> tuple[float, float, Array]:
        """The mean, the variance, and each variable's root mean square effect, signed."""
        size, independent, weights = len(self.gap), self.independent, self.weights
        mean = weights @ margin
        grid = margin.reshape((2,) * size)
        steps = np.array([np.ravel(grid - np.flip(grid, axis)) for axis in range(size)])
        signs = np.copysign(1.0, (independent * margin) @ self.points)
        effects = signs * np.sqrt(steps**2 @ independent) / self.gap
        return mean, weights @ (margin - mean) ** 2, effects


class _OneAtATime(_TwoPoints):
    """The means, then each variable alone at its two points: exact for a sum of single effects."""

    def __init__(self, skew: Array, pearson: Array) -> None:
        super().__init__(skew, pearson)
        self.points = np.vstack([np.zeros_like(skew), np.diag(self.low), np.diag(self.high)])
        self.weights = np.concatenate([[1 - len(skew)], 1 - self.high_weight, self.high_weight])

    def moments(self, margin: Array) -> tuple[float, float, Array]:
        low, high = np.split(margin[1:] - margin[0], 2)
        mean = margin[0] + np.sum(low + self.high_weight * (high - low))
        slopes = (high - low) / self.gap
        return mean, slopes @ self.pearson @ slopes, slopes
