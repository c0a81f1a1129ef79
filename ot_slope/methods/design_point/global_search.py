"""The search for every design point that matters, since a solver finds only the one next to it.

After a first solution, rays from the origin probe for failure that the known points' tangent
planes do not account for, and the solver starts again from the nearest such place.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.design_point import at_jumps, local_search
from ot_slope.methods.design_point.local_search import DesignPoint, Undefined

_BETA_GAP = 1.0  # a design point further than this beyond the nearest adds little to Pf
_FALLBACK_RADII = (1.0, 2.0, 3.0, 4.5, 6.0, 8.0, 12.0)  # probed when the first solve finds nothing
_MAX_STARTS = 12
_MAX_FAILED_STARTS = 3
_MAX_AXES = 30  # beyond this many variables, rays along the axes cost too much
_SAME_POINT = 0.1  # standard deviations
_BISECTIONS = 6
_BISECTIONS_AT_AN_EDGE = 16  # failure may be a thin strip beside an undefined region
_MAX_BISECTED = 16
_SIGN_STEP = 1e-3  # standard deviations either side of a design point, where the signs must differ
_MAX_STEPS_INSIDE = 100
_CURVATURE_STEP = 1e-2
_MAX_CURVATURES = 4


class NoSurface(AnalysisError):
    """The safety margin never changed its sign."""


@dataclass(frozen=True)
class LimitStateSurface:
    """Where a margin that is positive at the origin of standard normal space is zero."""

    dimension: int
    margins: Callable[[Array], Array]  # over a batch, NaN where undefined
    linearise: local_search.Linearise
    # Whether the margin jumps across zero. If "seldom", the solvers are trusted unless they fail.
    jumps: Literal["often", "seldom", "never"] = "never"


def design_points(surface: LimitStateSurface, starts: Iterable[Array] = ()) -> list[DesignPoint]:
    """Every point at which a solver converges, from `starts` too, nearest first. AnalysisError if
    there is none."""
    first = _design_point(surface, np.zeros(surface.dimension))
    found = [first] if first else []
    if first and first.distance < _SAME_POINT:
        return found
    for start in starts:
        if (point := _design_point(surface, start)) and _is_new(point, found):
            found.append(point)
    radii = _radii_around(first.distance, surface.dimension) if first else np.array(_FALLBACK_RADII)
    crossings = _crossings(surface, radii, found)
    _restart_from(surface, crossings, found)
    left = crossings[_unexplained(crossings, found)]
    missed = len(left) and all(_nearest(left) < point.distance for point in found)
    if len(left) and (surface.jumps == "often" or (surface.jumps == "seldom" and missed)):
        _add_at_jump(surface, left, found)
    if not (found or len(crossings)):
        raise NoSurface(
            "found no design point: the safety margin keeps its sign in every direction "
            f"tried, out to {_FALLBACK_RADII[-1]:g} standard deviations"
        )
    if not found:
        raise AnalysisError(
            f"found no design point: the limit state surface passes {_nearest(crossings):.2f} "
            "standard deviations from the medians, but no solver converges; only sampling "
            "can give its Pf"
        )
    found.sort(key=lambda point: point.distance)
    if len(crossings) and _nearest(crossings) < found[0].distance - 0.01:
        raise AnalysisError(
            f"the limit state surface passes {_nearest(crossings):.2f} standard deviations from "
            f"the medians, nearer than any design point ({found[0].distance:.2f}); only sampling "
            "can give its Pf"
        )
    return found


def significant_points(surface: LimitStateSurface, found: list[DesignPoint]) -> list[DesignPoint]:
    """The first of `design_points`, and the others that add much to its Pf."""
    near = [point for point in found[1:] if point.distance < found[0].distance + _BETA_GAP]
    return [found[0], *(point for point in near if not _is_saddle(surface, point, found[0]))]


def _design_point(surface: LimitStateSurface, start: Array) -> DesignPoint | None:
    """The solvers' answer from `start`, or a nearer one if that is a saddle of the distance."""
    point = _crossed(surface, local_search.nearest_point(surface.linearise, start))
    if point and (downhill := _downhill(surface, point)) is not None:
        aside = point.u + point.distance / 4 * downhill
        nearer = _crossed(surface, local_search.nearest_point(surface.linearise, aside))
        if nearer and nearer.distance < point.distance:
            return nearer
    return point


def _crossed(surface: LimitStateSurface, point: DesignPoint | None) -> DesignPoint | None:
    """`point`, unless the margin only touches zero there, as a square or a clipped one does."""
    if point is None:
        return None
    if point.corner:
        return point if _has_inside(surface, point.u) else None
    before, beyond = surface.margins(point.u + np.outer([-_SIGN_STEP, _SIGN_STEP], point.normal))
    return None if beyond >= 0 or (before < 0 and point.distance > _SIGN_STEP) else point


def _has_inside(surface: LimitStateSurface, corner: Array) -> bool:
    """Whether short steps downhill lead into failure; straight on may pass beside the corner."""
    u = corner
    for _ in range(_MAX_STEPS_INSIDE):
        try:
            gradient = surface.linearise(u)[1]
        except Undefined:
            return False
        if not gradient.any():
            return False
        u = u - _SIGN_STEP * gradient / np.linalg.norm(gradient)
        if surface.margins(u[None])[0] < 0:
            return True
    return False


def _downhill(surface: LimitStateSurface, point: DesignPoint) -> Array | None:
    """A direction along the surface in which it comes nearer to the origin, if one is found.

    That is where β times the curvature exceeds 1. Rays miss it among many variables, so the
    largest curvature is estimated from how the normal turns over a few Krylov directions.
    """
    if point.corner or surface.dimension == 1 or point.distance < _SAME_POINT:
        return None
    basis = [point.normal]
    turns: list[Array] = []
    step = np.random.default_rng(0).standard_normal(surface.dimension)
    for _ in range(min(_MAX_CURVATURES, surface.dimension - 1)):
        step = step - np.transpose(basis) @ (basis @ step)
        if turns and np.linalg.norm(step) < 1e-3:
            break
        basis.append(step / np.linalg.norm(step))
        try:
            gradient = surface.linearise(point.u + _CURVATURE_STEP * basis[-1])[1]
        except Undefined:
            return None
        if not gradient.any():
            return None
        turn = -gradient / np.linalg.norm(gradient) - point.normal
        step = point.distance * turn / _CURVATURE_STEP
        turns.append(step)
    tangents = np.array(basis[1:])
    bending = tangents @ np.transpose(turns)
    curvatures, directions = np.linalg.eigh((bending + bending.T) / 2)
    return directions[:, -1] @ tangents if curvatures[-1] > 1.01 else None


def _nearest(points: Array) -> float:
    return float(np.linalg.norm(points, axis=1).min())


def _radii_around(distance: float, dimension: int) -> Array:
    # The far ring matters among many variables, where a ray seldom points at a design point.
    # A ray's cosine with any one direction is about 1/√n, so the ring must widen with n.
    far = max(2 * distance + 2, distance * np.sqrt(dimension))
    return np.array([distance / 2, distance, distance + _BETA_GAP, far])


def _rays(dimension: int) -> Array:
    if dimension == 1:
        return np.array([[1.0], [-1.0]])
    if dimension == 2:
        angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    rays = np.random.default_rng(0).standard_normal((min(8 * dimension, 64), dimension))
    axes = np.eye(dimension if dimension <= _MAX_AXES else 0, dimension)
    rays = np.vstack([rays, np.ones(dimension), axes])
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    return np.vstack([rays, -rays])


def _unexplained(points: Array, found: list[DesignPoint]) -> Array:
    """Which points lie short of every known design point's tangent plane."""
    short = np.ones(len(points), dtype=bool)
    for point in found:
        short &= points @ point.normal < point.distance - 0.005
    return short


def _crossings(surface: LimitStateSurface, radii: Array, found: list[DesignPoint]) -> Array:
    """Failing points just beyond the surface that `found` does not explain, nearest first."""
    rays = _rays(surface.dimension)
    inner, outer = np.zeros(len(rays)), np.full(len(rays), np.inf)
    undefined = np.zeros(len(rays), dtype=bool)  # at `outer`
    for radius in radii:
        (probed,) = np.nonzero(np.isinf(outer) & _unexplained(radius * rays, found))
        if len(probed):
            margins = surface.margins(radius * rays[probed])
            fails, undefined[probed] = ~(margins >= 0), np.isnan(margins)
            outer[probed[fails]], inner[probed[~fails]] = radius, radius
    crossed = np.argsort(outer, kind="stable")[: np.isfinite(outer).sum()]
    most = _MAX_BISECTED if surface.dimension > 2 else None
    crossed = np.append(crossed[~undefined[crossed]][:most], crossed[undefined[crossed]][:most])
    for done in range(_BISECTIONS_AT_AN_EDGE):
        bisected = crossed if done < _BISECTIONS else crossed[undefined[crossed]]
        if not len(bisected):
            break
        middle = (inner[bisected] + outer[bisected]) / 2
        margins = surface.margins(middle[:, None] * rays[bisected])
        fails = ~(margins >= 0)
        inner[bisected[~fails]], outer[bisected[fails]] = middle[~fails], middle[fails]
        undefined[bisected[fails]] = np.isnan(margins[fails])
    crossed = crossed[~undefined[crossed]]
    crossed = crossed[np.argsort(outer[crossed], kind="stable")]
    return outer[crossed, None] * rays[crossed]


def _restart_from(surface: LimitStateSurface, starts: Array, found: list[DesignPoint]) -> None:
    """Add to `found` the design points that the solver reaches from `starts`."""
    failed = 0
    for _ in range(_MAX_STARTS):
        starts = starts[_unexplained(starts, found)]
        if not len(starts) or failed == _MAX_FAILED_STARTS:
            return
        start, starts = starts[0], starts[1:]
        point = _design_point(surface, start)
        if point and _is_new(point, found):
            found.append(point)
            continue
        failed += 1
        # Its neighbours would end in the same place.
        cosines = starts @ start / np.linalg.norm(starts, axis=1) / np.linalg.norm(start)
        starts = starts[cosines < np.cos(np.radians(35))]


def _is_new(point: DesignPoint, found: list[DesignPoint]) -> bool:
    return all(np.linalg.norm(point.u - known.u) > _SAME_POINT for known in found)


def _add_at_jump(surface: LimitStateSurface, failing: Array, found: list[DesignPoint]) -> None:
    """Add to `found` the nearest failure that those points lead to, unless it is known."""
    u = at_jumps.nearest_failure(surface.margins, failing)
    if _unexplained(u[None], found)[0]:
        point = DesignPoint(u, u / np.linalg.norm(u), corner=True)
        smooth = _design_point(surface, u)
        found.append(smooth if smooth and smooth.distance < point.distance + 1e-3 else point)


def _is_saddle(surface: LimitStateSurface, point: DesignPoint, nearest: DesignPoint) -> bool:
    """Whether the surface comes nearer to the origin beside `point`, towards `nearest`."""
    towards = nearest.u - (nearest.u @ point.normal) * point.normal
    if np.linalg.norm(towards) < _SAME_POINT:
        return bool(nearest.u @ point.normal > 0)
    beside = point.normal + 0.05 * towards / np.linalg.norm(towards)
    beside *= (point.distance - 1e-5) / np.linalg.norm(beside)
    return bool(surface.margins(beside[None])[0] < 0)
