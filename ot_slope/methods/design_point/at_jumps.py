"""The nearest failure where the safety margin jumps across zero, and no gradient leads to it."""

from collections.abc import Callable

import numpy as np

from ot_slope.dual import Array

MAX_DIMENSION = 30  # beyond it the search is too slow to converge
_PER_VARIABLE, _MAX_GENERATIONS = 8, 200
_SETTLED = 1e-3  # standard deviations: the scatter of the population's distances
_STANDING = 1e3  # added to the distance of a point that does not fail


def nearest_failure(margins: Callable[[Array], Array], failing: Array) -> Array:
    """By differential evolution on the margin's sign alone, from some points that fail."""
    from scipy.optimize import differential_evolution

    def distances(columns: Array) -> Array:
        u = columns.T
        return np.where(margins(u) < 0, 0.0, _STANDING) + np.linalg.norm(u, axis=1)

    rng, dimension = np.random.default_rng(0), failing.shape[1]
    around = np.resize(failing, (_PER_VARIABLE * max(dimension, 4), dimension))
    reach = np.linalg.norm(failing, axis=1).min() + 1
    population = np.vstack(
        [failing, 1.1 * around + 0.15 * reach * rng.standard_normal(around.shape)]
    )
    return differential_evolution(
        distances,
        [(-2 * reach, 2 * reach)] * dimension,
        strategy="currenttobest1bin",
        maxiter=_MAX_GENERATIONS,
        tol=0,
        atol=_SETTLED,
        mutation=(0.5, 0.9),
        recombination=0.95,
        seed=rng,
        polish=False,
        init=population,
        updating="deferred",
        vectorized=True,
    ).x
