"""The lower hemisphere on the unit disc, north up. Directions are (..., 3): east, north, up."""

from typing import Literal, TypeAlias

import numpy as np

from ot_slope.dual import Array

Projection: TypeAlias = Literal["equal-angle", "equal-area"]

_GRID = 71  # nodes across the net
_BINS = 120  # across the net: readings are counted in cells of about a degree and a half
_MAX_K = 100.0  # the smoothing kernel's K, at which it covers about 1 % of the hemisphere


def projected(axes: Array, projection: Projection) -> Array:
    """(..., 2) points of unit axes, each taken by its downward end."""
    lower = np.where(axes[..., 2:] > 1e-12, -axes, axes)
    depth = 1 - lower[..., 2:]
    return lower[..., :2] / (depth if projection == "equal-angle" else np.sqrt(depth))


def unprojected(points: Array, projection: Projection) -> Array:
    """Unit directions; outside the primitive circle they are in the upper hemisphere."""
    squared = (points**2).sum(axis=-1, keepdims=True)
    if projection == "equal-angle":
        return np.concatenate([2 * points, squared - 1], axis=-1) / (1 + squared)
    return np.concatenate([points * np.sqrt(np.maximum(2 - squared, 0)), squared - 1], axis=-1)


def great_circle(normal: Array, projection: Projection) -> Array:
    """A plane's trace: the primitive circle if it is horizontal."""
    strike, down_dip = _strike_and_dip(normal)
    turn = np.linspace(0, np.pi if abs(down_dip[2]) > 1e-12 else 2 * np.pi, 121)[:, None]
    return projected(np.cos(turn) * strike + np.sin(turn) * down_dip, projection)


def small_circle(axis: Array, angle: float, projection: Projection) -> Array:
    """A cone `angle` degrees about an axis, with a NaN wherever it leaves the hemisphere."""
    first, second = _strike_and_dip(axis)
    turn, opening = np.linspace(0, 2 * np.pi, 241)[:, None], np.radians(angle)
    cone = np.cos(opening) * axis + np.sin(opening) * (np.cos(turn) * first + np.sin(turn) * second)
    crossings = np.flatnonzero(np.diff(cone[:, 2] > 1e-12)) + 1
    return np.insert(projected(cone, projection), crossings, np.nan, axis=0)


def density(poles: Array, projection: Projection) -> Array:
    """On a square grid over the net, rows northwards: multiples of a uniform distribution.

    Each pole is smoothed by a Fisher kernel, wider for few poles so that chance makes no peak.
    """
    cells = ((projected(poles, "equal-area") + 1) * (_BINS / 2)).astype(int) @ [_BINS + 1, 1]
    _, first, counts = np.unique(cells, return_index=True, return_counts=True)
    k = min(2 * (1 + len(poles) / 9), _MAX_K)
    across, occupied = np.linspace(-1, 1, _GRID), poles[first].T
    rows = unprojected(np.stack(np.meshgrid(across, across), axis=-1), projection)
    sums = [np.exp(k * (np.abs(row @ occupied) - 1)) @ counts for row in rows]
    return np.array(sums) * k / -np.expm1(-k) / len(poles)


def _strike_and_dip(normal: Array) -> tuple[Array, Array]:
    """As unit vectors."""
    level = np.hypot(normal[0], normal[1])
    strike = np.array([-normal[1], normal[0], 0]) / level if level > 1e-12 else np.eye(3)[0]
    down_dip = np.cross(normal, strike)
    return strike, -down_dip if down_dip[2] > 0 else down_dip
