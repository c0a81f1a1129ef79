"""The joint distribution of a limit state's variables, and its map from standard normal space.

That space holds independent standard normals u. Points are rows throughout.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

import numpy as np
import openturns as ot
from scipy.linalg import solve_triangular

from ot_slope.dual import Array, Value
from ot_slope.errors import AnalysisError, StudyError
from ot_slope.probability.marginal import Marginal, class_of
from ot_slope.probability.nataf import pearson_correlations

_FIVE_PER_CENT = 1.6448536269514722  # the score of a characteristic value


class Joint:
    """Marginals joined by a normal copula.

    `score_correlation` is the copula's matrix, None for independent variables. `columns` gives
    each variable's column, or its columns where it has one value per slice. `constants` are
    fixed inputs that `mean_cov` has shifted. `random_fields` names those that vary in space.
    """

    def __init__(
        self,
        columns: Mapping[str, int | slice],
        marginals: Sequence[Marginal],
        score_correlation: Array | None = None,
        constants: Mapping[str, float] | None = None,
        random_fields: Collection[str] = (),
    ) -> None:
        self.constants, self.random_fields = dict(constants or {}), frozenset(random_fields)
        self.columns = dict(columns)
        self.marginals = list(marginals)
        self.score_correlation = score_correlation
        self._factor = None if score_correlation is None else np.linalg.cholesky(score_correlation)

    @staticmethod
    def of(distribution: ot.Distribution) -> "Joint":
        """Any OpenTURNS distribution."""
        size = distribution.getDimension()
        names = list(distribution.getDescription())
        if len(set(names)) < size or "" in names:
            names = [f"X{i}" for i in range(size)]
        columns = {name: i for i, name in enumerate(names)}
        marginals = [Marginal(distribution.getMarginal(i)) for i in range(size)]
        if size == 1 or distribution.hasIndependentCopula():
            return Joint(columns, marginals)
        kind = class_of(distribution)
        if distribution.isContinuous() or kind == "JointDistribution":
            copula = distribution.getCopula()
            if class_of(copula) == "NormalCopula":
                return Joint(columns, marginals, np.array(copula.getShapeMatrix()))
        if not distribution.isContinuous():
            raise StudyError(
                f"this {kind} is dependent and has no joint density, so it cannot be mapped from "
                "standard normal space; use OpenTURNS' ProbabilitySimulationAlgorithm"
            )
        return _AnyCopula(Joint(columns, marginals), distribution)

    @property
    def dimension(self) -> int:
        return len(self.marginals)

    @cached_property
    def names(self) -> list[str]:
        """One name for each column."""
        names = []
        for name, where in self.columns.items():
            if isinstance(where, slice):
                names += [f"{name}[{i + 1}]" for i in range(where.stop - where.start)]
            else:
                names.append(name)
        return names

    @cached_property
    def _spans(self) -> list[tuple[Marginal, slice]]:
        """Each variable's marginal, and its columns."""
        spans = (at if isinstance(at, slice) else slice(at, at + 1) for at in self.columns.values())
        return [(self.marginals[span.start], span) for span in spans]

    @cached_property
    def means(self) -> Array:
        return np.array([marginal.mean for marginal in self.marginals])

    @cached_property
    def sds(self) -> Array:
        return np.array([marginal.sd for marginal in self.marginals])

    @cached_property
    def pearson(self) -> Array:
        """The correlation matrix of the variables themselves."""
        matrix = np.eye(self.dimension)
        if self.score_correlation is not None:
            # Not OpenTURNS' getCovariance, which is slow under a copula and sometimes raises.
            related, starts = self.score_correlation != 0, [at.start for _, at in self._spans]
            for axis in (0, 1):
                related = np.logical_or.reduceat(related, starts, axis)
            for i, j in np.argwhere(np.triu(related)):
                (first, rows), (second, columns) = self._spans[i], self._spans[j]
                block = pearson_correlations(first, second, self.score_correlation[rows, columns])
                matrix[rows, columns], matrix[columns, rows] = block, block.T
        return matrix

    @cached_property
    def distribution(self) -> ot.Distribution:
        parts = [[marginal.distribution for marginal in self.marginals]]
        if self.score_correlation is not None:
            parts.append(ot.NormalCopula(ot.CorrelationMatrix(self.score_correlation)))
        distribution = ot.JointDistribution(*parts)
        distribution.setDescription(self.names)
        return ot.Distribution(distribution)

    @property
    def moments(self) -> ot.Distribution:
        """The normal one of the same means and covariance; OpenTURNS' integration of those under a
        copula is slow, and sometimes raises."""
        normal = ot.Normal(self.means, self.sds, ot.CorrelationMatrix(self.pearson))
        normal.setDescription(self.names)
        return normal

    def standardised(self) -> "Joint":
        """Of the coordinates of standard normal space, under the variables' names."""
        return Joint(self.columns, [Marginal(ot.Normal())] * self.dimension)

    @cached_property
    def vector(self) -> ot.RandomVector:
        """One for all events, as OpenTURNS joins only those with the same root."""
        return ot.RandomVector(self.distribution)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "vector"}

    def by_name(self, x: Value) -> dict[str, Value]:
        """The columns of the (n, dimension) samples `x`, by variable."""
        constants = {name: np.full(x.shape[0], value) for name, value in self.constants.items()}
        return constants | {name: x[:, where] for name, where in self.columns.items()}

    def named(self, point: Array) -> dict[str, float]:
        """Each variable's value; one that has a value per slice gives their average, then each.
        A random field gives only the average of its cells."""
        averages = {name: float(np.mean(point[at])) for name, at in self.columns.items()}
        if self.random_fields:
            return averages
        return averages | dict(zip(self.names, point.tolist(), strict=True))

    def ratios_to_means(self, named: Mapping[str, float]) -> dict[str, float | None]:
        """None for a mean of zero."""
        sds = self.named(self.sds)
        return {
            name: float(named[name] / mean) if abs(mean) > 1e-12 * sds[name] else None
            for name, mean in self.named(self.means).items()
        }

    def characteristic(
        self, u: Array, direction: Array
    ) -> tuple[dict[str, float], dict[str, float | None]]:
        """Characteristic values, and a design code's factors from them to the design point `u`,
        where the safety margin rises along `direction`. Variables with no effect are left out."""
        factors: dict[str, float | None] = {}
        values, design = {}, self.to_physical(u[None])[0]
        slopes = self._by_scores(u, direction)
        for name, at in self.columns.items():
            if isinstance(at, int) and abs(slopes[at]) > 1e-9 * np.abs(slopes).max():
                marginal, side = self.marginals[at], np.sign(slopes[at])
                values[name] = float(marginal.from_score(np.array([-side * _FIVE_PER_CENT]))[0])
                pair = np.array([values[name], design[at]])
                pair = np.tan(np.radians(pair)) if marginal.is_friction else pair
                factors[name] = float((pair[0] / pair[1]) ** side) if (pair > 0).all() else None
        return values, factors

    def _by_scores(self, u: Array, direction: Array) -> Array:
        """A gradient by u, as one by each variable's own normal score."""
        if self._factor is None:
            return direction
        return solve_triangular(self._factor.T, direction, check_finite=False)

    def repeated(self, names: Collection[str], count: int) -> "Joint":
        """With `count` independent copies of each named variable; only like copies correlate."""
        columns: dict[str, int | slice] = {}
        origins: list[int] = []
        copies: list[int] = []
        for origin, name in enumerate(self.columns):
            size = count if name in names else 1
            first = len(origins)
            columns[name] = slice(first, first + size) if name in names else first
            origins += [origin] * size
            copies += range(size)
        correlation = self.score_correlation
        if correlation is not None:
            correlation = correlation[np.ix_(origins, origins)] * np.equal.outer(copies, copies)
        return Joint(columns, [self.marginals[i] for i in origins], correlation, self.constants)

    def without_random_fields(self) -> "Joint":
        """Of the other variables, which no random field is correlated with."""
        if not self.random_fields or self.score_correlation is None:
            return self
        kept = {name: at for name, at in self.columns.items() if isinstance(at, int)}
        at = list(kept.values())
        columns = {name: i for i, name in enumerate(kept)}
        marginals, correlation = [self.marginals[i] for i in at], self.score_correlation[at][:, at]
        return Joint(columns, marginals, correlation, self.constants)

    def shares(self, weights: Array) -> dict[str, float]:
        """One weight per column, as shares by variable that sum to 1; none if all are zero."""
        total = weights.sum()
        if not 0 < total < np.inf:
            return {}
        return {name: float(np.sum(weights[at]) / total) for name, at in self.columns.items()}

    def variance_shares(self, terms: Array, correlation: Array | None) -> dict[str, float]:
        return self.shares(self.variances(terms, correlation))

    def variances(self, terms: Array, correlation: Array | None) -> Array:
        """Those that each variable would give alone, by column, from each column's slope times its
        standard deviation. A random field's cells keep their `correlation`."""
        weights = terms**2
        for _, at in self._spans:
            if correlation is not None and at.stop - at.start > 1:
                weights[at] = terms[at] * (correlation[at, at] @ terms[at])
        return weights

    def trial_points(self, count: int) -> Array:
        """The same random points of standard normal space on every call, whatever the seed."""
        return np.random.default_rng(0).standard_normal((count, self.dimension))

    def to_physical(self, u: Array) -> Array:
        scores = u.T if self._factor is None else self._factor @ u.T
        x = np.empty(scores.shape)
        for marginal, rows in self._spans:
            x[rows] = marginal.from_score(scores[rows])
        return x.T

    def to_standard(self, x: Array) -> Array:
        scores = np.vstack([m.to_score(x[:, at].T).reshape(-1, len(x)) for m, at in self._spans])
        if self._factor is None:
            return scores.T
        return solve_triangular(self._factor, scores, lower=True, check_finite=False).T

    def standard_gradient(self, u: Array, gradient: Array) -> Array:
        """A function's gradient by u at the point `u`, or at each row, from its gradient by x."""
        scores = u.T if self._factor is None else self._factor @ u.T
        slopes = np.empty(scores.shape)
        for marginal, rows in self._spans:
            slopes[rows] = marginal.slope(scores[rows])
        return gradient * slopes.T if self._factor is None else (gradient * slopes.T) @ self._factor

    def along_scores(self, weights: Array) -> Array:
        """For each row, the unit vector along which that sum of the normal scores grows fastest."""
        rays = weights if self._factor is None else weights @ self._factor
        return rays / np.linalg.norm(rays, axis=1, keepdims=True)

    def importance(self, u: Array, direction: Array) -> dict[str, float]:
        """Importance factors from a gradient by u, taken by each variable's own normal score.

        Unlike the squares of `direction` itself, they do not depend on the variables' order.
        """
        return self.variance_shares(self._by_scores(u, direction), self.score_correlation)


class _AnyCopula(Joint):
    """A distribution whose copula is not the normal one, by Rosenblatt's transformation."""

    def __init__(self, independent: Joint, distribution: ot.Distribution) -> None:
        super().__init__(independent.columns, independent.marginals)
        self.distribution = distribution
        self._to_physical = ot.Function(ot.InverseRosenblattEvaluation(distribution))

    @cached_property
    def pearson(self) -> Array:
        return np.array(self.distribution.getCovariance()) / np.outer(self.sds, self.sds)

    def to_physical(self, u: Array) -> Array:
        try:
            return np.asarray(self._to_physical(np.ascontiguousarray(u)))
        except (RuntimeError, TypeError) as error:
            cause = f"OpenTURNS cannot map standard normal space to this distribution: {error}"
            raise AnalysisError(cause) from error

    def to_standard(self, x: Array) -> Array:
        return np.asarray(ot.RosenblattEvaluation(self.distribution)(np.ascontiguousarray(x)))

    def standard_gradient(self, u: Array, gradient: Array) -> Array:
        return self._jacobian(u) @ gradient

    def importance(self, u: Array, direction: Array) -> dict[str, float]:
        return self.shares(self._by_scores(u, direction) ** 2)

    def _by_scores(self, u: Array, direction: Array) -> Array:
        jacobian = self._jacobian(u)
        return np.linalg.solve(jacobian, direction) * np.linalg.norm(jacobian, axis=0)

    def _jacobian(self, u: Array) -> Array:
        """Row i holds dx/du_i. OpenTURNS has no exact derivative of this map."""
        steps = 1e-4 * np.eye(self.dimension)
        return (self.to_physical(u + steps) - self.to_physical(u - steps)) / 2e-4
