"""From a study's `[[model.surfaces]]` entry to its slip surface, specified or found by search."""

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import StudyError
from ot_slope.models.soil.search import objectives
from ot_slope.models.soil.search.circles import critical_circles
from ot_slope.models.soil.search.objectives import ConvergenceWatch, Mechanics, Objective
from ot_slope.models.soil.search.polylines import critical_polylines
from ot_slope.models.soil.search.specified import specified_surface
from ot_slope.models.soil.section.anchors import punched_by_anchor
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind

_SLIVER = 0.02  # depth, as a fraction of the slope's height


def find_surface(
    section: Section, spec: Surface, mechanics: Mechanics, joint: Joint, margin: MarginKind
) -> tuple[SlipSurface, list[str]]:
    """The surface, and any warnings about it. StudyError if there is none."""
    key, watched = f"model.surfaces[{spec.name}]", ConvergenceWatch(mechanics)
    objective = objectives.factor_objective(watched)
    if not spec.search:
        try:
            return specified_surface(section, spec, objective), []
        except ValueError as error:
            raise StudyError(f"{key}: {error}") from None
    if spec.minimise == "beta":
        if not joint.dimension:
            raise StudyError(f'{key}.minimise: "beta" needs at least one random variable')
        objective = objectives.index_objective(watched, joint, margin)
    if not (found := search(section, spec, objective)):
        raise StudyError(
            f"{key}: the search found no surface that can slide; look at entry, exit and "
            "min_depth, and at whether a slope, a load or an earthquake drives the ground"
        )
    warnings = _on_bounds(found[1], spec) + watched.warnings
    return found[1], [f"{spec.name}: {warning}" for warning in warnings]


def search(
    section: Section, spec: Surface, objective: Objective
) -> tuple[float, SlipSurface] | None:
    """The minimum over both faces, and its surface."""
    minima = critical_circles if spec.is_circle else critical_polylines
    if section.inputs.anchors:
        objective = _without_punching(objective)
    found = [minimum for side in sides_of(section) for minimum in minima(side, spec, objective)]
    return min(found, key=lambda minimum: minimum[0], default=None)


def sides_of(section: Section) -> list[Section]:
    """The ways in which the ground might slide, each seen with its toe on the left."""
    return [side for side in (section, section.mirror) if _may_slide_left(side)]


def _without_punching(objective: Objective) -> Objective:
    def slides_only(section: Section, surfaces: Surfaces) -> Array:
        values, slides = np.full(len(surfaces), np.nan), ~punched_by_anchor(section, surfaces)
        if slides.any():
            values[slides] = objective(section, surfaces[slides])
        return values

    return slides_only


def _may_slide_left(section: Section) -> bool:
    rises = np.diff(section.ground.y)
    return bool(section.load_spans or (rises > 0).any() or not rises.any())


def _on_bounds(slip: SlipSurface, spec: Surface) -> list[str]:
    section, surface, warnings = slip.section, slip.surface, []
    near = 1e-3 * section.height
    for side, x, span in (
        ("exit", surface.start[0], spec.exit),
        ("entry", surface.end[0], spec.entry),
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
    if spec.min_depth and depth < 1.01 * spec.min_depth:
        warnings.append("the search ended on its bound min_depth; shallower surfaces are worse")
    elif depth < _SLIVER * section.height:
        warnings.append(
            f"the critical surface is a sliver {depth:.2g} m deep, as is usual without cohesion; "
            "set min_depth to find a slide of some size"
        )
    return warnings
