"""Surfaces that the study specifies, cut to the part that lies under the ground."""

from dataclasses import replace

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.soil.search.objectives import Objective
from ot_slope.models.soil.section.coordinates import at
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Circles, Polylines, Surfaces

# Fractions of the slope's height. Coordinates are typed with a few decimals, so "on" means near.
_ON_THE_GROUND = 5e-3
_TOUCHING = 1e-4

_UNDRIVEN = 1e4  # a factor of safety that only rounding keeps finite


def specified_surface(section: Section, spec: Surface, factor_of_safety: Objective) -> SlipSurface:
    """It slides towards its lower end; if they are level, the way that it is driven. Of several
    stretches of a circle under the ground, it is the one with the minimum factor of safety.

    Raises ValueError, saying where, for a surface that bounds no sliding mass.
    """
    place = _arcs if spec.is_circle else _polyline
    slip_surfaces = [
        SlipSurface(side, surface)
        for side in (section, section.mirror)
        for surface in place(side, spec)
        if _rise(surface)[0] > -_TOUCHING * section.height
    ]
    slip_surfaces.sort(key=lambda slip: -_rise(slip.surface)[0])
    slip = slip_surfaces[0]
    if len(slip_surfaces) > 1 and (
        sound := [other for other in slip_surfaces if not _mistake(other)]
    ):
        factors = np.concatenate([factor_of_safety(s.section, s.surface) for s in sound])
        # A slide that the method cannot solve must not hide behind a harmless stretch.
        unsolved = np.isinf(factors[0]) and _rise(sound[0].surface)[0] > _TOUCHING * section.height
        if unsolved:
            return sound[0]
        if (factors < _UNDRIVEN).any():
            return sound[np.nanargmin(factors)]
    if mistake := _mistake(slip):
        raise ValueError(mistake)
    return slip


def buried_arcs(section: Section, centre_x: Array, centre_y: Array, radius: Array) -> Circles:
    """Of each circle's stretches under the ground, the one that rises most to the right, or the
    largest if none does; NaN if it has none."""
    whole = _lower_halves(section, centre_x, centre_y, radius)
    x, area = _stretches(section, whole)
    rise = np.diff(whole.at(x), axis=0)
    rising = (area > 0) & (rise > _TOUCHING * section.height)
    chosen = np.where(rising.any(axis=0), rising * rise, area).argmax(axis=0)
    ends = np.take_along_axis(x, np.stack([chosen, chosen + 1]), axis=0)
    start, end = np.where(area.any(axis=0), ends, np.nan)
    return replace(whole, start=start, end=end)


def _rise(surface: Surfaces) -> Array:
    return surface.at(surface.end) - surface.at(surface.start)


def _lower_halves(section: Section, centre_x: Array, centre_y: Array, radius: Array) -> Circles:
    left, right = section.ground.x[[0, -1]]
    start, end = (np.clip(centre_x + way * radius, left, right) for way in (-1, 1))
    return Circles(start, end, centre_x, centre_y, radius)


def _stretches(section: Section, surfaces: Surfaces) -> tuple[Array, Array]:
    """x where each surface meets the ground, and the area over it between each two; 0 if none."""
    ground, corners = section.ground, section.ground.x[:, None]
    near = _TOUCHING * section.height
    # A circle through the toe ends there, though the whole circle dips under the ground again.
    grazes = np.abs(ground.y[:, None] - surfaces.at(corners)) < near
    x = np.vstack([surfaces.crossings(ground.segments), np.where(grazes, corners, np.nan)])
    x = np.where((x > surfaces.start) & (x < surfaces.end), x, surfaces.end)
    x = np.sort(np.vstack([surfaces.start, x, surfaces.end]), axis=0)
    width = np.diff(x, axis=0)
    inner = [x[:-1] + fraction * width for fraction in (0.25, 0.5, 0.75)]
    area = width * sum(ground.at(point) - surfaces.at(point) for point in inner) / 3
    buried = area > near * np.maximum(width, 1e-3)
    if isinstance(surfaces, Circles):  # the slivers that a search finds in sand are thinner
        buried |= (area > near / 20 * width) & (width > 50 * near)
    return x, np.where(buried, area, 0.0)


def _arcs(section: Section, spec: Surface) -> list[Surfaces]:
    assert spec.centre is not None and spec.radius is not None
    centre_x, centre_y = section.point(spec.centre)
    whole = _lower_halves(section, *np.array([[centre_x], [centre_y], [spec.radius]]))
    whole = replace(whole, floor=section.base) if spec.composite else whole
    x, area = _stretches(section, whole)
    if not area.any():
        lowest = [spec.centre[0], centre_y - spec.radius]
        raise ValueError(f"the circle misses the ground; its lowest point is {at(lowest)}")
    return [replace(whole, start=x[i], end=x[i + 1]) for i in np.flatnonzero(area)]


def _polyline(section: Section, spec: Surface) -> list[Surfaces]:
    assert spec.points is not None
    x, y = section.point(spec.points)[:: -1 if section.mirrored else 1].T
    if section.inputs.crack and len(x) > 2:  # a result's points end with the crack itself
        first, last = int(x[0] == x[1] and y[0] > y[1]), int(x[-1] == x[-2] and y[-1] > y[-2])
        x, y = x[first : len(x) - last], y[first : len(y) - last]
    if not np.diff(x).all():
        where = section.point([x[np.diff(x).argmin()], 0])[0]
        raise ValueError(f"it is vertical at x = {where:g}; for a tension crack use [model.crack]")
    left, right = max(x[0], section.ground.x[0]), min(x[-1], section.ground.x[-1])
    meetings, area = _stretches(section, _between(x, y, left, right))
    buried = np.flatnonzero(area)
    if not (left < right and len(buried)):
        raise ValueError("the line misses the ground: no part of it lies under the ground line")
    start, end = meetings[buried[0] : buried[0] + 2, 0]
    if len(buried) > 1:
        where = section.point([end, np.interp(end, x, y)]).tolist()
        raise ValueError(f"it comes out of the ground near {at(where)} and goes under it again")
    return [_between(x, y, start, end)]


def _between(x: Array, y: Array, start: float, end: float) -> Polylines:
    kept = np.concatenate([[start], x[(x > start + 1e-9) & (x < end - 1e-9)], [end]])
    return Polylines(kept[:, None], np.interp(kept, x, y)[:, None])


def _mistake(slip: SlipSurface) -> str | None:
    section, surface = slip.section, slip.surface
    outline = surface.outline(surface.end[0])
    if isinstance(surface, Circles):
        x = surface.centre_x.clip(surface.start, surface.end)
        lowest = np.append(x, surface.at(x))
    else:
        lowest = outline[outline[:, 1].argmin()]
    if lowest[1] < section.base - _TOUCHING * section.height:
        where = at(section.point(lowest).tolist())
        return f"it cuts the base, at y = {section.base:g}, going down to {where}" + (
            "; with composite = true it would follow the base" * isinstance(surface, Circles)
        )
    crack = section.inputs.crack
    # A surface may stop short of the crest where the crack takes over.
    stops_short = crack.depth.mean if crack and not crack.depth.variables else 0.0
    for (x, y), allowed in ((outline[0], 0.0), (outline[-1], stops_short)):
        depth = section.ground.at(np.array([x - 1e-4, x, x + 1e-4])).min() - y
        if depth <= allowed + _ON_THE_GROUND * section.height:
            continue
        if x in section.ground.x[[0, -1]]:
            cause = "it runs out of the side of the section; extend the ground line"
        elif isinstance(surface, Circles):
            cause = "the circle turns back before it reaches the ground; raise its centre"
        else:
            cause = "both ends must reach the ground"
        where = at(section.point([x, y]).tolist())
        return f"at {where} it is still {depth:.3g} m under the ground: {cause}"
    return None
