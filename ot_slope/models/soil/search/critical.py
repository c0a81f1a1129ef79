"""From a study's `[[model.surfaces]]` entry to its slip surface, given or sought."""

from functools import partial
from typing import Any

import numpy as np

from ot_slope.dual import Array, value_of
from ot_slope.errors import StudyError
from ot_slope.models.soil.search.circles import critical_circles
from ot_slope.models.soil.search.nonconvergence import ConvergenceWatch, Mechanics
from ot_slope.models.soil.search.polylines import critical_polylines
from ot_slope.models.soil.search.specified import Objective, SlipSurface, specified_surface
from ot_slope.models.soil.section.anchors import punched
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.surfaces import Circles, Surfaces, crack_foot
from ot_slope.probability.first_order import SparseLinearisation
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind

_BATCH = 400  # surfaces at a time: their arrays then stay in the processor's cache
_ROUNDING = 1e8  # a factor of safety this large has nothing but rounding for its load
_SLIVER = 0.02  # depth, as a fraction of the slope's height


def in_batches(objective: Objective, size: int = _BATCH) -> Objective:
    return partial(_batched, objective, size)


def _batched(objective: Objective, size: int, section: Section, surfaces: Surfaces) -> Array:
    starts = range(0, len(surfaces), size)
    return np.concatenate([objective(section, surfaces[i : i + size]) for i in starts])


def factor_objective(mechanics: Mechanics) -> Objective:
    """The factor of safety at the means."""
    return in_batches(partial(_factor, mechanics))


def _factor(mechanics: Mechanics, section: Section, surfaces: Surfaces) -> Array:
    found = np.asarray(mechanics(section, surfaces, {}).factor_of_safety)
    return np.where(found < _ROUNDING, found, np.nan)


def index_objective(mechanics: Mechanics, joint: Joint, margin: MarginKind) -> Objective:
    """FOSM's β."""

    def index(section: Section, surfaces: Surfaces) -> Array:
        readings = SparseLinearisation(joint, partial(mechanics, section, surfaces))
        response = mechanics(section, surfaces, readings.values)
        found = response.margin_as(margin)
        beta = value_of(found) / readings.sd(found)
        # A surface that no variable touches has no index, whether it stands or not.
        return np.where(np.isfinite(beta) & (response.load > 0), beta, np.nan)

    return in_batches(
        index, max(32 if joint.random_fields else 8, 2 * _BATCH // (joint.dimension + 2))
    )


def find_surface(
    section: Section, written: Surface, mechanics: Mechanics, joint: Joint, margin: MarginKind
) -> tuple[SlipSurface, list[str]]:
    """The surface, and any warnings about it. StudyError if there is none."""
    key, watched = f"model.surfaces[{written.name}]", ConvergenceWatch(mechanics)
    objective = factor_objective(watched)
    if not written.search:
        try:
            return specified_surface(section, written, objective), []
        except ValueError as error:
            raise StudyError(f"{key}: {error}") from None
    if written.minimise == "beta":
        if not joint.dimension:
            raise StudyError(f'{key}.minimise: "beta" needs at least one random variable')
        objective = index_objective(watched, joint, margin)
    if not (found := search(section, written, objective)):
        raise StudyError(
            f"{key}: the search found no surface that can slide; look at entry, exit and "
            "min_depth, and at whether a slope, a load or an earthquake drives the ground"
        )
    warnings = _on_bounds(found[1], written) + watched.warnings
    return found[1], [f"{written.name}: {warning}" for warning in warnings]


def search(
    section: Section, written: Surface, objective: Objective
) -> tuple[float, SlipSurface] | None:
    """The least value over both faces, and its surface."""
    minima = critical_circles if written.is_circle else critical_polylines
    if section.inputs.anchors:
        objective = _without_punching(objective)
    found = [minimum for side in sides_of(section) for minimum in minima(side, written, objective)]
    return min(found, key=lambda minimum: minimum[0], default=None)


def sides_of(section: Section) -> list[Section]:
    """The ways in which the ground might slide, each seen with its toe on the left."""
    return [side for side in (section, section.mirror) if _may_slide_left(side)]


def outline_of(slip: SlipSurface) -> Array:
    """The surface's points from its toe, in the study's coordinates, with the crack at its mean."""
    section, surface, crack = slip.section, slip.surface, slip.section.inputs.crack
    end, cracked = crack_foot(surface, section.ground, crack.depth.mean if crack else 0.0)
    points = surface.outline(end[0])
    if cracked[0]:
        points = np.vstack([points, [end[0], section.ground.at(end[0])]])
    return section.point(points)


def details_of(slip: SlipSurface) -> dict[str, Any]:
    surface = slip.surface
    circle = isinstance(surface, Circles)
    return {
        "centre": slip.section.point(np.ravel(surface.pole)) if circle else None,
        "radius": surface.radius[0] if isinstance(surface, Circles) else None,
        "points": outline_of(slip),
    }


def _without_punching(objective: Objective) -> Objective:
    def slides_only(section: Section, surfaces: Surfaces) -> Array:
        values, slides = np.full(len(surfaces), np.nan), ~punched(section, surfaces)
        if slides.any():
            values[slides] = objective(section, surfaces[slides])
        return values

    return slides_only


def _may_slide_left(section: Section) -> bool:
    rises = np.diff(section.ground.y)
    return bool(section.load_spans or (rises > 0).any() or not rises.any())


def _on_bounds(slip: SlipSurface, written: Surface) -> list[str]:
    section, surface, warnings = slip.section, slip.surface, []
    near = 1e-3 * section.height
    for side, x, span in (
        ("exit", surface.start[0], written.exit),
        ("entry", surface.end[0], written.entry),
    ):
        shown = f"x = {section.point([x, 0])[0]:.4g}"
        # A corner is a natural place for an end, even where the section or the range stops there.
        if span and span[0] < span[1] and np.abs(np.subtract(section.span(span), x)).min() < near:
            if np.abs(section.ground.x[1:-1] - x).min(initial=np.inf) > near:
                warnings.append(
                    f"the search ended on the bound of its {side} range, at {shown}; "
                    "a worse surface may lie beyond it"
                )
        elif np.abs(section.ground.x[[0, -1]] - x).min() < near:
            warnings.append(
                f"the search ended on the edge of the section, at {shown}; "
                "extend the ground line, as a worse surface may lie beyond it"
            )
    points = surface.outline(surface.end[0])
    x = np.union1d(points[:, 0], section.ground.x.clip(surface.start, surface.end))
    depth = np.max(section.ground.at(x) - np.interp(x, points[:, 0], points[:, 1]))
    if written.min_depth and depth < 1.01 * written.min_depth:
        warnings.append("the search ended on its bound min_depth; shallower surfaces are worse")
    elif depth < _SLIVER * section.height:
        warnings.append(
            f"the critical surface is a sliver {depth:.2g} m deep, as is usual without cohesion; "
            "set min_depth to find a slide of some size"
        )
    return warnings
