"""Mistakes in a finite element model's inputs, and doubts about them."""

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.inputs import FemInputs
from ot_slope.models.soil.section.coordinates import at
from ot_slope.models.soil.section.geometry import Section

_LOCKS_ABOVE = 0.45  # Poisson's ratio
_NEEDS_BEDDING = "needs a [model.bedding] table"


def input_warnings(inputs: FemInputs, section: Section) -> list[str]:
    """Raises StudyError for the mistakes."""
    ground, near, warnings = section.ground, 1e-3 * section.height, []
    mistakes = [
        f"model.surfaces[{surface.name}].bedding: it {_NEEDS_BEDDING}"
        for surface in inputs.surfaces
        if surface.bedding and not inputs.bedding
    ]
    for point in inputs.points:
        key, (x, y) = f"model.points[{point.name}]", point.at
        top = ground.at(np.array([x - near, x, x + near])).max()
        if not (ground.x[0] <= x <= ground.x[-1] and inputs.base <= y <= top + near):
            mistakes.append(f"{key}.at: {at(point.at)} is not between the base and the ground")
        elif point.mode == "tension" and y > top - near:
            warnings.append(
                f"{point.name}: on free ground σ₂ is at most zero, so the sign of a small "
                "tension margin there is the mesh's error; move the point below the ground"
            )
        if point.mode == "bedding" and not inputs.bedding:
            mistakes.append(f'{key}.mode: "bedding" {_NEEDS_BEDDING}')
        if any(surface.name == point.name for surface in inputs.surfaces):
            mistakes.append(f"{key}: a surface has the same name")
    if mistakes:
        raise StudyError(*mistakes)
    return warnings


def locking_warnings(body: Body) -> list[str]:
    return [
        f"linear elements lock at {layer.name}.poisson = {layer.poisson.mean:g}, and "
        'their stresses can be far out; use element = "quadratic"'
        for layer in (body.layers[i] for i in body.present)
        if not body.mesh.quadratic and layer.poisson.mean > _LOCKS_ABOVE
    ]
