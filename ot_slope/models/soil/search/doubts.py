"""What a search's critical surface may not be: the lowest of all, or a slide of the slope."""

import numpy as np

from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface

_SLIVER = 0.02  # thickness, as a fraction of the slope's height
_NOTICEABLE = 0.01  # of the factor of safety
_LEVEL = 0.05  # the rise over the run of ground on which only a load can drive a slide


def doubts_about(slip: SlipSurface, spec: Surface) -> list[str]:
    section, surface = slip.section, slip.surface
    points = surface.outline(surface.end[0])
    x = np.union1d(points[:, 0], section.ground.x.clip(surface.start, surface.end))
    depth = np.max(section.ground.at(x) - np.interp(x, *points.T))
    doubts = _on_bounds(slip, spec)
    if spec.min_depth and depth < 1.01 * spec.min_depth:
        doubts.append("the search ended on its bound min_depth; shallower surfaces are worse")
    elif is_sliver(slip):
        doubts.append(
            f"the critical surface is a sliver {_thickness(slip):.2g} m thick, {_cause(slip)}; "
            "set min_depth to find a slide of some size"
        )
    elif (load := _load_ending_in(slip)) and _is_under_level_ground(slip):
        doubts.append(
            f"the critical surface is a bearing failure at the edge of the load {load}; "
            "set exit to find a slide of the slope"
        )
    return doubts


@np.errstate(all="ignore")
def passed_over(name: str, unsolved: float, factor: Objective, critical: SlipSurface) -> list[str]:
    """`unsolved` is the lowest estimate of any circle on which the method did not converge."""
    if (
        unsolved == np.inf
        or unsolved >= (1 - _NOTICEABLE) * factor(critical.section, critical.surface)[0]
    ):
        return []
    return [
        f"{name}: the search passed over circles on which the method did not converge, and for "
        f"which Bishop's method gives a factor of safety as low as {unsolved:.3g}; "
        'the result may be unsafe: compare with method = "bishop", or add a tension crack'
    ]


def is_sliver(slip: SlipSurface) -> bool:
    return _thickness(slip) < _SLIVER * slip.section.height


def depth_beyond_slivers(section: Section) -> float:
    """A `min_depth` [m] that leaves none on faces of up to 60°."""
    return float(f"{2.1 * _SLIVER * section.height:.2g}")


def _thickness(slip: SlipSurface) -> float:
    """Square to the ground [m]."""
    points = slip.surface.points(21)[0].T
    return float(slip.section.ground.nearest(points)[1].max())


def _cause(slip: SlipSurface) -> str:
    section, (x, y) = slip.section, slip.surface.points(3)[0, :, 1:2]
    layer = section.inputs.layers[section.strata.layers[section.strata.band_at(x, y)[0]]]
    has_cohesion = layer.rough_strength(0.0, 0.0) > 0.01  # kPa
    causes = [] if has_cohesion else [f"as {layer.name} has no cohesion at the surface"]
    if load := _load_ending_in(slip):
        causes.insert(0, f"where the soil fails in bearing at the edge of the load {load}")
    return ", ".join(causes) or f"on a steep or wet spot in {layer.name}"


def _load_ending_in(slip: SlipSurface) -> str | None:
    start, end = slip.surface.start[0], slip.surface.end[0]
    section, inputs = slip.section, slip.section.inputs
    names = [load.name for load in inputs.loads] + [load.name for load in inputs.line_loads]
    edges = [span[0] for span in section.load_spans] + section.line_load_points[:, 0].tolist()
    return next(
        (name for name, x in zip(names, edges, strict=True) if start <= x < end + 1e-4), None
    )


def _is_under_level_ground(slip: SlipSurface) -> bool:
    """In a section that has a slope."""
    ground, start, end = slip.section.ground, slip.surface.start[0], slip.surface.end[0]
    return np.ptp(ground.at(ground.x.clip(start, end))) < min(
        _LEVEL * (end - start), np.ptp(ground.y)
    )


def _on_bounds(slip: SlipSurface, spec: Surface) -> list[str]:
    section, surface, doubts = slip.section, slip.surface, []
    near = 1e-3 * section.height
    for side, x, span in (
        ("exit", surface.start[0], spec.exit),
        ("entry", surface.end[0], spec.entry),
    ):
        shown = f"x = {section.point([x, 0])[0].round(2):z.10g}"
        # A corner is a natural place for an end, even where the section or the range stops there.
        if span and span[0] < span[1] and np.abs(np.subtract(section.span(span), x)).min() < near:
            if np.abs(section.ground.x[1:-1] - x).min(initial=np.inf) > near:
                doubts.append(
                    f"the search ended on the bound of its {side} range, at {shown}; "
                    "a worse surface may lie beyond it"
                )
        elif np.abs(section.ground.x[[0, -1]] - x).min() < near:
            doubts.append(
                f"the search ended on the edge of the section, at {shown}; "
                "extend the ground line, as a worse surface may lie beyond it"
            )
    return doubts
