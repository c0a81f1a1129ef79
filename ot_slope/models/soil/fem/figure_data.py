"""The numbers behind a finite element model's figures."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ot_slope.models.model import FigureData
from ot_slope.models.soil.fem.array_text import packed
from ot_slope.models.soil.fem.limit_states import PIECES_IN_SEARCH, OnMeanStresses
from ot_slope.models.soil.fem.maps import Maps
from ot_slope.models.soil.figures.section_data import section_data
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.search.centre_grid import centre_map
from ot_slope.models.soil.search.specified import SlipSurface
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.slices.equilibrium import fellenius
from ot_slope.models.soil.slices.kernel import MethodOfSlices

if TYPE_CHECKING:
    from ot_slope.models.soil.fem.model import Fem

_FAILURES = {
    "shear": "in shear",
    "tension": "in tension",
    "bedding": "by slip on the bedding",
}


def figure_data_of(model: "Fem", detailed: bool) -> list[FigureData]:
    bedding = model.inputs.bedding
    sketch = section_data(model.section) | {"dip": bedding and bedding.dip.mean}
    drawings = _maps(model, sketch)
    if detailed:
        drawings = [_section(model, sketch), *drawings, *_contours(model, sketch)]
    return drawings + _planes(model)


def _section(model: "Fem", sketch: dict[str, Any]) -> FigureData:
    mesh, inputs = model.body.mesh, model.inputs
    surfaces = [
        critical.details_of(slip) | {"name": name, "factor": _factor(model, name)}
        for name, slip in model.slips.items()
    ]
    points = [{"name": p.name, "at": p.at, "factor": _factor(model, p.name)} for p in inputs.points]
    origin = mesh.vertices.min(axis=0)  # single precision cannot hold a survey's coordinates
    data = sketch | {
        "surfaces": surfaces,
        "points": points,
        "origin": origin,
        "vertices": packed(mesh.vertices - origin, "<f4"),
        "triangles": packed(mesh.triangles, "<i4"),
    }
    caption = (
        f"The section to scale, with its {len(mesh.triangles):,} {inputs.element} elements. "
        "The base is fixed, and the sides are on rollers."
    )
    return FigureData("section", "mesh", caption, data)


def _factor(model: "Fem", name: str) -> float | None:
    response = model.limit_states[name].respond(model.joint.means[None])
    return None if response.load is None else np.ravel(np.asarray(response.factor_of_safety))[0]


def _maps(model: "Fem", sketch: dict[str, Any]) -> list[FigureData]:
    fields, drawings = model.fields(), []
    maps, leading = Maps(model.body, fields), "bedding" if model.inputs.bedding else "shear"
    for margin in fields.margins:
        failure, random = _FAILURES[margin], bool(model.joint.dimension)
        scene = sketch if margin == "bedding" else sketch | {"dip": None}
        compared = margin == leading
        if margin != "tension":
            caption = (
                f"The central factor of safety against local failure {failure}. "
                "Where it is under 1, the elastic stress exceeds the strength."
            )
            data = scene | maps.factor_of_safety(margin)
            each_case = compared and not random
            drawings.append(FigureData(f"{margin}-fs", "factor-map", caption, data, each_case))
        if not random:
            continue
        caption = f"The probability of local failure {failure}, by FOSM."
        data = scene | maps.pf(margin)
        drawings.append(FigureData(f"{margin}-pf", "pf-map", caption, data, each_case=compared))
        if margin != "tension":
            caption = f"The variable that does most to scatter the {margin} margin."
            data = scene | maps.dominant(margin)
            drawings.append(FigureData(f"{margin}-dominant", "dominant-map", caption, data))
    return drawings


def _contours(model: "Fem", sketch: dict[str, Any]) -> list[FigureData]:
    by_elements = critical.factor_objective(OnMeanStresses(model.means))
    by_slices = critical.factor_objective(MethodOfSlices(PIECES_IN_SEARCH, fellenius))
    circles = [s for s in model.inputs.surfaces if s.search == "circle"]
    slip: SlipSurface
    if circles:
        written = min(circles, key=lambda s: np.fmin(_factor(model, s.name) or np.inf, np.inf))
        slip, about = model.slips[written.name], f"that of {written.name}"
    else:
        # A given circle may be far from the least. To place the grid, slices will do.
        written = Surface(name="critical", search="circle", min_depth=model.section.height / 10)
        if not (found := critical.search(model.section, written, by_slices)):
            return []
        slip, about = found[1], "that of Fellenius' critical circle"
    panels = [
        centre_map(slip, objective, written.min_depth) | {"title": title}
        for title, objective in (("Finite elements", by_elements), ("Fellenius", by_slices))
    ]
    if not all(np.isfinite(panel["values"]).any() for panel in panels):
        return []
    circle = critical.details_of(slip) | {"name": written.name, "factor": None}
    caption = (
        f"The least factor of safety of the circles tried about each centre, around {about}: "
        "on the elastic stresses and by slices, to one scale. ◆ marks the least on each grid; "
        "where that is on the edge, less may lie beyond."
    )
    data = sketch | {"surfaces": [circle], "panels": panels}
    return [FigureData("fs-contours", "paired-centres", caption, data)]


def _planes(model: "Fem") -> list[FigureData]:
    if not (planes := model.planes):
        return []
    of = "of the bedding plane that comes out S down the face from the crest"
    caption = f"The central factor of safety {of}, beside that of the rigid wedge over it."
    drawings = [FigureData("planes-fs", "planes-fs", caption, planes)]
    if np.isfinite(planes["fem"]["beta"]).any():
        caption = f"The probability of failure {of}, by FOSM."
        drawings.append(FigureData("planes-pf", "planes-pf", caption, planes, each_case=True))
    return drawings
