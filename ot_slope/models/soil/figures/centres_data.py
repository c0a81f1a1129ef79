"""The minimum of any circle about each of a grid of centres, for contours."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import FigureData
from ot_slope.models.model import Model
from ot_slope.models.soil.search.objectives import Factors, Objective, index_objective
from ot_slope.models.soil.search.specified import buried_arcs
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Circles
from ot_slope.models.soil.slices.kernel import SurfaceKernel

_GRID = 25
_RADII = 8


def centre_contours(
    model: Model[Any],
    surfaces: Mapping[str, Surface],
    kernels: Mapping[str, SurfaceKernel],
    section: dict[str, Any],
) -> list[FigureData]:
    """Of the factor of safety and of β: about the circle that was found by minimising each, or else
    about that with the lowest factor of safety. `section` is the data of the section's figure."""
    circles = [surface for surface in section["surfaces"] if surface["centre"] is not None]

    def contours(measure: str) -> FigureData:
        def rank(circle: dict[str, Any]) -> tuple[bool, float]:
            surface = surfaces[circle["name"]]
            minimises_it = surface.search and surface.minimise == measure
            return not minimises_it, np.fmin(circle["factor"], np.inf)

        circle = min(circles, key=rank)
        name, kernel = circle["name"], kernels[circle["name"]]
        objective: Objective
        if measure == "fs":
            of, objective = "factor of safety", Factors(kernel.method, model.inputs, {})
        else:
            of = "β by FOSM"
            objective = index_objective(
                kernel.method, model.inputs, model.joint, model.analysis.margin
            )
        grid = centre_map([kernel.slip], objective, surfaces[name].min_depth)
        caption = (
            f"The minimum {of} of the circles tried about each centre, with the surface “{name}”."
        )
        caption += " It leaves out the model factor." * bool(model.analysis.model_factor)
        data = section | grid | {"surfaces": [circle], "of": of}
        return FigureData(f"{measure}-contours", "centres", caption, data)

    # With a random field, each circle's β would need a derivative for every cell.
    has_beta = model.joint.dimension and not model.variables.scales
    return [contours(measure) for measure in ("fs", "beta")[: 1 + bool(has_beta)] if circles]


def centre_map(
    slips: list[SlipSurface], objective: Objective, min_depth: float, wider: float = 1.0
) -> dict[str, Any]:
    """A grid of centres about those of circles that slide one way, in the study's coordinates, and
    its `values`."""
    section, circles = slips[0].section, [slip.surface for slip in slips]
    starts, *centres, radii = np.hstack(
        [[c.start, c.centre_x, c.centre_y, c.radius] for c in circles if isinstance(c, Circles)]
    )
    floor = getattr(circles[0], "floor", -np.inf)
    reach = max(0.45 * radii.min(), 0.6 * section.height)
    reach = wider * min(reach, 0.4 * np.ptp(section.ground.x))
    x, y = (np.linspace(own.min() - reach, own.max() + reach, _GRID) for own in centres)
    centre_x, centre_y = (axis.ravel() for axis in np.meshgrid(x, y))
    radii = _radii(section, np.unique(starts)[:, None], centre_x, centre_y)
    count = len(radii)
    arcs = buried_arcs(section, np.tile(centre_x, count), np.tile(centre_y, count), radii.ravel())
    arcs = replace(arcs, floor=floor)
    (kept,) = np.nonzero(_are_slides(section, arcs, min_depth))
    values = np.full(radii.size, np.nan)
    values[kept] = objective(section, arcs[kept]) if len(kept) else []
    values[np.isinf(values)] = np.nan
    return {
        "x": section.point(np.column_stack([x, y]))[:, 0],
        "y": y,
        "values": np.fmin.reduce(values.reshape(-1, _GRID, _GRID)).round(4),
    }


def _radii(section: Section, exit_x: Array, x: Array, y: Array) -> Array:
    """From just under the ground to the base, and those on which minima tend to sit."""
    ground, strata = section.ground, section.strata
    ground_x = np.union1d(ground.x, np.linspace(ground.x[0], ground.x[-1], 100))[:, None]
    nearest = np.hypot(ground_x - x, ground.at(ground_x) - y).min(axis=0)
    spread = np.linspace(nearest, y - section.base, _RADII + 1)[1:]
    through_exit = np.hypot(exit_x - x, ground.at(exit_x) - y)
    grazing = [y - strata.height(top, x, strata.strip_of(x)) for top in strata.tops[1:]]
    return np.vstack([spread, through_exit, *grazing])


def _are_slides(section: Section, arcs: Circles, min_depth: float) -> Array:
    ground, near = section.ground, 1e-3 * section.height
    x = np.linspace(arcs.start, arcs.end, 21)
    y = arcs.at(x)
    depth = ground.at(x) - y
    on_a_step = np.abs(ground.slope(arcs.start)) > 1e3
    reaches_ground = ((depth[0] < near) | on_a_step) & (depth[-1] < near)
    lowest = arcs.at(arcs.centre_x.clip(arcs.start, arcs.end))
    deep_enough = depth.max(axis=0) >= 0.99 * min_depth
    return reaches_ground & deep_enough & (lowest > section.base - near) & (y[-1] >= y[0] - near)
