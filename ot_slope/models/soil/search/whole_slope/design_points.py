"""The likeliest point of failure on each of many surfaces at once, near enough to sample around.

Each step finds where a ray from the origin first fails, and turns the ray part of the way towards
the steepest descent there. Unlike FORM's solvers it settles on a corner too, as where a cohesion
reaches zero.
"""

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.whole_slope.kept_surfaces import KeptSurfaces

_RADII = np.array([0, 1, 2, 3, 4, 5, 6.5, 8, 10, 13, 17])
# A ray that has failed goes no further, where a river would need seepage solves of its own.
_NEAR_FIRST = [slice(0, 5), slice(5, 7), slice(7, None)]
_FINER = np.linspace(0, 1, 5)
_WITHOUT_CROSSING = 5.0  # the radius at which a ray that never fails takes its gradient


def design_points(kept: KeptSurfaces, numbers: Array, starts: Array) -> Array:
    """A row for each surface, from a sample in which it was critical; infinite if none fails."""
    # Gradients are dear among many variables, where corners are also smoothed out.
    steps = 7 if kept.joint.dimension <= 40 else 2
    best, at, rays = np.full(starts.shape, np.inf), starts, np.zeros(starts.shape)
    for step in range(steps):
        rays = _unit(rays + (_unit(-kept.gradients(numbers, at)) - rays) / max(step, 1))
        radii = _crossings(kept, numbers, rays)
        nearer = radii < np.linalg.norm(best, axis=1)
        best[nearer] = radii[nearer, None] * rays[nearer]
        at = np.where(np.isfinite(radii), radii, _WITHOUT_CROSSING)[:, None] * rays
    return best


def _unit(rows: Array) -> Array:
    return np.nan_to_num(rows / np.linalg.norm(rows, axis=1, keepdims=True), posinf=0, neginf=0)


def _crossings(kept: KeptSurfaces, numbers: Array, rays: Array) -> Array:
    """The radius at which each surface first fails along its ray."""
    radii, rows = np.tile(_RADII, (len(rays), 1)), np.arange(len(rays))
    for parts in (_NEAR_FIRST, [slice(None)]):
        factors = np.full(radii.shape, np.inf)
        for part in parts:
            if len(left := np.flatnonzero(~(factors < 1).any(axis=1))):
                factors[left, part] = _along(kept, numbers[left], rays[left], radii[left, part])
        first = (factors < 1).argmax(axis=1)
        ends = rows[:, None], np.column_stack([(first - 1).clip(0), first])
        (inner, outer), (stands, fails) = radii[ends].T, factors[ends].T
        radii = inner[:, None] + _FINER * (outer - inner)[:, None]
    share = np.nan_to_num((1 - fails) / (stands - fails), posinf=0)
    return np.where(fails < 1, outer - share * (outer - inner), np.inf)


def _along(kept: KeptSurfaces, numbers: Array, rays: Array, radii: Array) -> Array:
    """Each surface's factor of safety at its row of `radii`."""
    u = (radii[..., None] * rays[:, None]).reshape(-1, rays.shape[1])
    return kept.factors(np.repeat(numbers, radii.shape[1]), u, checked=False).reshape(radii.shape)
