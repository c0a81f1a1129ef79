"""The numbers behind a finite element model's figures. A `scene` is the section's data, with the
bedding's `dip`; every figure but those along the bedding starts from it."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ot_slope.dual import Array
from ot_slope.models.capabilities import FigureData
from ot_slope.models.soil.fem.array_text import as_text
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.inputs import FemInputs, StressPoint
from ot_slope.models.soil.fem.maps import PF_LEVELS, Maps
from ot_slope.models.soil.fem.on_stresses import PIECES_IN_SEARCH, OnStresses
from ot_slope.models.soil.fem.result_fields import Fields
from ot_slope.models.soil.fem.strain_fields import StrainFields
from ot_slope.models.soil.figures.centres_data import centre_map
from ot_slope.models.soil.search import critical, objectives
from ot_slope.models.soil.search.critical import CriticalKernel
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.equilibrium import FELLENIUS
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SurfaceKernel

Factors: TypeAlias = Mapping[str, float | None]  # of safety, by limit state

_AT_A_SIDE = " It peaks at a side of the section, whose rollers may be the cause: move that away."
_FAILURES = {"shear": "in shear", "tension": "in tension", "bedding": "by slip on the bedding"}


def meshed_section(
    body: Body,
    inputs: FemInputs,
    slip_surfaces: Mapping[str, critical.Found],
    factors: Factors,
    scene: dict[str, Any],
) -> FigureData:
    mesh = body.mesh
    surfaces = [
        s.details() | {"name": name, "factor": factors[name]} for name, s in slip_surfaces.items()
    ]
    points = [{"name": p.name, "at": p.at, "factor": factors[p.name]} for p in inputs.points]
    origin = mesh.vertices.min(axis=0)  # single precision cannot hold a survey's coordinates
    data = scene | {
        "surfaces": surfaces,
        "points": points,
        "origin": origin,
        "vertices": as_text(mesh.vertices - origin, "<f4"),
        "triangles": as_text(mesh.triangles, "<i4"),
    }
    caption = (
        f"The section to scale, with its {len(mesh.triangles):,} {inputs.element} elements. "
        "The base is fixed, and the sides are on rollers."
    )
    return FigureData("section", "mesh", caption, data, each_case=True)


def margin_maps(
    body: Body, fields: Fields, scene: dict[str, Any], random: bool, points: list[StressPoint]
) -> list[FigureData]:
    maps, figures = Maps(body, fields), []
    leading = "bedding" if "bedding" in fields.margins else "shear"
    for margin in fields.margins:
        failure = _FAILURES[margin]
        background = scene if margin == "bedding" else scene | {"dip": None}
        compared = margin == leading
        if margin != "tension":
            caption = (
                f"The central factor of safety against local failure {failure}. "
                "Where it is under 1, the elastic stress exceeds the strength."
            )
            data = background | maps.factor_of_safety(margin)
            each_case = compared and not random
            figures.append(FigureData(f"{margin}-fs", "factor-map", caption, data, each_case))
        if not random:
            continue
        caption = (
            f"The probability of local failure {failure}, by FOSM. It is overstress, not collapse."
        )
        caption += _AT_A_SIDE * _peaks_at_a_side(body, fields.pf(margin))
        data = background | maps.pf(margin)
        figures.append(FigureData(f"{margin}-pf", "pf-map", caption, data, each_case=compared))
        if margin != "tension":
            caption = (
                f"The variable that contributes most to the variance of the {margin} safety margin."
            )
            data = background | maps.dominant(margin)
            figures.append(FigureData(f"{margin}-dominant", "dominant-map", caption, data))
        if compared:
            figures += _correlation_map(body, fields, maps, margin, background, points)
    return figures


def _peaks_at_a_side(body: Body, pf: Array) -> bool:
    x, worst = body.mesh.corners[..., 0], np.nan_to_num(pf).argmax()
    at_side = min(x[worst].min() - x.min(), x.max() - x[worst].max()) < np.ptp(x[worst])
    return bool(at_side and PF_LEVELS[0] < pf[worst] and np.ptp(body.section.ground.y))


def _correlation_map(
    body: Body,
    fields: Fields,
    maps: Maps,
    margin: str,
    scene: dict[str, Any],
    points: list[StressPoint],
) -> list[FigureData]:
    """About the study's first point in that mode, or else the element likeliest to fail."""
    element = np.nan_to_num(fields.beta(margin), nan=np.inf).argmin()
    which = "where it is likeliest to fail"
    if point := next((point for point in points if point.mode == margin), None):
        element, which = body.mesh.locate(np.array([point.at])).elements[0], f"at {point.name}"
    if not fields.sd(margin)[element] > 0:
        return []
    caption = (
        f"The correlation of the {margin} safety margin with that {which} (✕): their covariance "
        "over their standard deviations. Where it is near 1, the two places are weak together."
    )
    data = scene | maps.correlation(margin, int(element)) | {"mark": fields.centroids[element]}
    return [FigureData(f"{margin}-correlation", "correlation-map", caption, data)]


def paired_contours(
    strains: StrainFields,
    kernels: Mapping[str, SurfaceKernel],
    factors: Factors,
    scene: dict[str, Any],
) -> list[FigureData]:
    """On one grid, which holds the critical centres of both."""
    section = strains.means.body.section
    searches = {
        n: k for n, k in kernels.items() if isinstance(k, CriticalKernel) and k.search.is_circle
    }
    name = min(searches, key=lambda name: np.fmin(factors[name] or np.inf, np.inf), default=None)
    surface = Surface(name="critical", search="circle", min_depth=section.height / 10)
    stresses = OnStresses(strains)
    if name:
        surface, stresses = searches[name].search, searches[name].method
    slices = MethodOfSlices(FELLENIUS, Slicing(PIECES_IN_SEARCH, False))
    by_each = [objectives.Factors(each, section.inputs, {}) for each in (stresses, slices)]
    found = [critical.search(section, surface, objective) for objective in by_each]
    if not all(found):
        return []
    # Fellenius' lowest on the other face would take the grid across the whole section.
    first = found[0][0].slip
    slips = [next((m.slip for m in own if m.slip.section is first.section), first) for own in found]
    for wider in (1.0, 1.6, 2.5):  # a flat valley may hold lower values than a search's
        grids = [centre_map(slips, objective, surface.min_depth, wider) for objective in by_each]
        if not all(np.isfinite(grid["values"]).any() for grid in grids):
            return []
        if all(_holds_its_minimum(grid["values"]) for grid in grids):
            break
    panels = [
        grid
        | {"title": title, "surfaces": [slip.details() | {"name": surface.name, "factor": None}]}
        for title, grid, slip in zip(("Finite elements", "Fellenius"), grids, slips, strict=True)
    ]
    caption = (
        "The minimum factor of safety of the circles tried about each centre, on the elastic "
        "stresses and by slices, to one scale. Each panel has its own critical circle, and ◆ marks "
        "the minimum on its grid; where that is on the edge, a lower value may lie beyond."
    )
    data = scene | {"surfaces": panels[0]["surfaces"], "panels": panels}
    return [FigureData("fs-contours", "paired-centres", caption, data)]


def _holds_its_minimum(values: Array) -> bool:
    return bool(np.nanmin(values) == np.fmin.reduce(values[1:-1, 1:-1], axis=None))


def along_bedding(planes: dict[str, Any] | None) -> list[FigureData]:
    if not planes:
        return []
    of = "of the bedding plane that daylights S down the face from the crest"
    caption = f"The central factor of safety {of}, beside that of the rigid wedge over it."
    figures = [FigureData("planes-fs", "planes-fs", caption, planes)]
    if np.isfinite(planes["fem"]["beta"]).any():
        caption = f"The probability of failure {of}, by FOSM."
        figures.append(FigureData("planes-pf", "planes-pf", caption, planes, each_case=True))
    return figures
