"""One standard normal space for a structure as it was observed, and as it is or will be."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import solve_triangular

from ot_slope.dual import Array
from ot_slope.probability.joint import Joint

_SCORES = np.array([-3.0, -1.0, 0.0, 1.0, 3.0])  # at which two distributions are compared


@dataclass(frozen=True, eq=False)
class _Known:
    fractiles: Array
    scores: Array  # a row for each of its columns: that normal score, from the space's coordinates


@dataclass(frozen=True, eq=False)
class Placed:
    """A joint distribution within a space. Points of a larger space may be given to it."""

    joint: Joint
    scores: Array  # a row for each of its columns
    matrix: Array  # from the space to the distribution's own standard normal space
    shared: frozenset[str]  # the variables that the space already had

    def own(self, u: Array) -> Array:
        return (self.matrix @ u.T[: self.matrix.shape[1]]).T

    def physical(self, u: Array) -> Array:
        return self.joint.to_physical(self.own(u))

    def depending_on(self, other: "Placed") -> list[str]:
        """Its variables that are, or are correlated with, one of the other's."""
        size = min(self.scores.shape[1], other.scores.shape[1])
        overlap = np.abs(self.scores[:, :size] @ other.scores[:, :size].T).max(axis=1, initial=0)
        return [name for name, at in self.joint.columns.items() if np.max(overlap[at]) > 1e-9]


@dataclass(frozen=True)
class Space:
    dimension: int = 0
    known: Mapping[str, _Known] = field(default_factory=dict)

    def joined(self, joint: Joint, fresh: Collection[str] = ()) -> tuple["Space", Placed]:
        """A variable is one that the space has if its name, its distribution and its correlations
        are the same. The `fresh` ones are not, and are independent of all that are."""
        correlation, rows = joint.score_correlation, np.arange(joint.dimension)
        correlation = np.eye(joint.dimension) if correlation is None else correlation
        at = {name: np.atleast_1d(rows[where]) for name, where in joint.columns.items()}
        fractiles = {name: joint.marginals[own[0]].from_score(_SCORES) for name, own in at.items()}
        alike = {
            name: np.pad(known.scores, ((0, 0), (0, self.dimension - known.scores.shape[1])))
            for name, known in self.known.items()
            if name in at and name not in fresh and len(known.scores) == len(at[name])
            if np.allclose(known.fractiles, fractiles[name], rtol=1e-9, atol=0)
        }
        scores = np.zeros((joint.dimension, self.dimension))
        for name, own in alike.items():
            scores[at[name]] = own
        is_old, is_fresh = (
            np.count_nonzero(scores, axis=1) > 0,
            np.zeros(joint.dimension, dtype=bool),
        )
        differing = (np.abs(scores @ scores.T - correlation) > 1e-6) & np.outer(is_old, is_old)
        for name, own in at.items():
            is_old[own] &= not differing[own].any()
            is_fresh[own] = name in fresh
        scores = _completed(scores, is_old, correlation * np.equal.outer(is_fresh, is_fresh))
        matrix = solve_triangular(np.linalg.cholesky(correlation), scores, lower=True)
        new = {n: _Known(fractiles[n], scores[own]) for n, own in at.items() if n not in fresh}
        shared = frozenset(name for name, own in at.items() if is_old[own[0]])
        return Space(scores.shape[1], {**new, **self.known}), Placed(joint, scores, matrix, shared)


def _completed(scores: Array, is_old: Array, correlation: Array) -> Array:
    """With a new coordinate for each row that is not old, which follows the old as it should."""
    old, new = np.flatnonzero(is_old), np.flatnonzero(~is_old)
    between = correlation[np.ix_(new, old)]
    slopes = between
    if between.any():
        slopes = np.linalg.solve(correlation[np.ix_(old, old)], between.T).T
    own = np.linalg.cholesky(correlation[np.ix_(new, new)] - slopes @ between.T)
    completed = np.pad(scores, ((0, 0), (0, len(new))))
    completed[new] = np.hstack([slopes @ scores[old], own])
    return completed
