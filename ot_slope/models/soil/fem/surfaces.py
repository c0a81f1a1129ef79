"""From an entry of `[[model.surfaces]]` to its slip surface on the elastic stresses."""

from dataclasses import replace

import numpy as np

from ot_slope.models.soil.fem.limit_states import PIECES
from ot_slope.models.soil.fem.objectives import index_objective
from ot_slope.models.soil.fem.on_stresses import OnStresses
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.search.objectives import Factors, Objective, WithRough
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import MarginKind

_NEAR_A_SIDE = 0.25  # of the slope's height


def found_on(
    stresses: OnStresses, surface: Surface, mesh_size: float, joint: Joint, margin: MarginKind
) -> tuple[Surface, critical.Found]:
    """The entry, with any default for its `min_depth`; and what it finds at the mean values."""
    section, bound = stresses.fields.means.body.section, "min_depth"
    if surface.search and bound not in surface.model_fields_set:
        # Within one element of the ground, a search would find the mesh's own error.
        depth = min(mesh_size / 2, section.height / 40)
        surface = surface.model_copy(update={"min_depth": depth})
        bound = f"min_depth, which is {depth:.2g} m by default on this mesh"
    grades = (stresses if surface.is_circle else replace(stresses, pieces=PIECES)), stresses

    def index() -> Objective:
        return WithRough(*(index_objective(each, joint, margin) for each in grades))

    factor = WithRough(*(Factors(each, section.inputs, {}) for each in grades))
    found = critical.find_surface(section, surface, factor, index if joint.dimension else None)
    warnings = [warning.replace("bound min_depth", f"bound {bound}") for warning in found.warnings]
    ends, near = found.slip.outline()[[0, -1], :1], _NEAR_A_SIDE * section.height
    is_said = any("edge of the section" in warning for warning in warnings)
    if surface.search and not is_said and np.abs(ends - section.ground.x[[0, -1]]).min() < near:
        warnings.append(
            f"{surface.name}: the search ended close to a side of the section, whose rollers hold "
            "the ground; extend the ground line, unless that side is a line of symmetry"
        )
    return surface, replace(found, warnings=warnings)
