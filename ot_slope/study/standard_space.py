"""Standard normal space along the two most important variables, as each method sees it."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ot_slope.dual import Array, tangent_of
from ot_slope.methods import MethodResult
from ot_slope.probability.limit_state import LimitState

_GRID, _COARSE_GRID = 49, 17
_SAMPLES_SHOWN = 800
_RIVALS = 2.0  # standard deviations beyond the nearest design point
_FARTHEST = 8.0  # standard deviations, when no design point sets the view


@dataclass(frozen=True)
class StandardSpace:
    """A square of half-width `reach` about the origin; points are rows of two coordinates."""

    variables: list[str]
    correlated: bool
    others: int  # dimensions that are not shown
    reach: float
    margin: Array  # on a square grid
    design_points: Array
    linearised: Array | None = None  # FOSM's margin on that grid
    points: Array | None = None  # PEM's
    samples: Array | None = None
    failed: Array | None = None


def standard_space(
    state: LimitState, results: Mapping[str, MethodResult], detailed: bool
) -> StandardSpace | None:
    """The view passes through FORM's design point; samples and PEM's points are projected on it.

    None with fewer than two variables, or with no importance factors to choose them by. Unless
    `detailed`, the grid is coarse: a study may have many cases, and the page shows none of theirs.
    """
    joint = state.joint
    totals: Counter[str] = Counter()
    traces: dict[str, Any] = {}
    for result in results.values():
        totals.update(result.importance or {})
        traces |= result.trace
    if len(totals) < 2:
        return None
    # In the study's order, so that the axes stay put as the two change places.
    names = [name for name in joint.columns if name in dict(totals.most_common(2))]
    axes, correlated = _axes(state, names)
    design_points = traces.get("design_points", np.empty((0, joint.dimension)))
    distances = np.linalg.norm(design_points, axis=1)
    # A system's remote members would shrink the part that matters to a dot.
    design_points = design_points[distances <= distances.min(initial=np.inf) + _RIVALS]
    through = design_points[0] if len(design_points) else np.zeros(joint.dimension)
    reach = max(4.0, np.abs(design_points @ axes.T).max(initial=0.0) + 1.5)
    if not len(design_points):  # then the other methods say how far off failure is
        betas = [abs(result.beta) for result in results.values() if result.beta is not None]
        reach = float(np.clip(min(betas, default=0.0) + 1.5, reach, _FARTHEST))
    ticks = np.linspace(-reach, reach, _GRID if detailed else _COARSE_GRID)
    grid = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    x = joint.to_physical(through + (grid - axes @ through) @ axes)
    try:
        margin = np.broadcast_to(state.respond(x).continuous_margin, len(x))
    except Exception:  # a user's function may refuse the grid's far corners; the run still stands
        return None
    linearised = points = samples = failed = None
    if "plane" in traces:
        at_means, slopes = traces["plane"]
        linearised = _compact(at_means + (x - joint.means) @ slopes)
    if "points" in traces:
        u = joint.to_standard(traces["points"])
        points = np.unique((u[np.isfinite(u).all(axis=1)] @ axes.T).round(3), axis=0)
    if "blocks" in traces:
        u = traces["blocks"].draw(0)[:_SAMPLES_SHOWN]
        samples, failed = (u @ axes.T).round(3), traces["failed"][: len(u)]
    shown = _compact(margin), design_points @ axes.T, linearised, points, samples, failed
    return StandardSpace(names, correlated, joint.dimension - 2, reach, *shown)


def _axes(state: LimitState, names: list[str]) -> tuple[Array, bool]:
    """Two unit rows of standard space: the first variable, and what the second adds to it."""
    joint = state.joint
    rows = np.zeros((2, joint.dimension))
    for row, name in zip(rows, names, strict=True):
        where = joint.columns[name]
        row[where] = 1.0 if isinstance(where, int) else _weights(state, where)
        row[:] = joint.standard_gradient(np.zeros(joint.dimension), row)
        row /= np.linalg.norm(row)
    overlap = rows[0] @ rows[1]
    rows[1] = (rows[1] - overlap * rows[0]) / np.sqrt(1 - overlap**2)
    return rows, bool(abs(overlap) > 1e-9)


def _weights(state: LimitState, columns: slice) -> Array:
    """A variable with many values stands for the weighted sum of them that the margin feels."""
    margin = state.respond(state.joint.means[None], gradient=True).margin
    slopes = np.ravel(tangent_of(margin, state.joint.dimension))[columns]
    return slopes * np.sign(slopes.sum()) if slopes.sum() else np.ones_like(slopes)


def _compact(margin: Array) -> Array:
    """Only the sign and the zero contour are drawn, so a few digits will do."""
    sizes = np.abs(margin[np.isfinite(margin) & (margin != 0)])
    scaled = margin / (np.median(sizes) if len(sizes) else 1.0)
    rounded = np.array([float(f"{value:.4g}") for value in scaled])
    return rounded.reshape(math.isqrt(len(margin)), -1)
