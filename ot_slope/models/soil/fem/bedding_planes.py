"""The family of bedding planes that come out on the face, by finite elements and by equilibrium.

The second is the rigid wedge over each plane, which for a uniform dry slope is the closed form
of Sakurai and Doi's appendix, (A4) to (A10).
"""

from itertools import groupby
from typing import Any

import numpy as np
from scipy import special

from ot_slope.dual import Array, Dual, value_of
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.fem.limit_states import PIECES
from ot_slope.models.soil.fem.on_stresses import OnStresses
from ot_slope.models.soil.fem.strain_fields import StrainFields
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.surfaces import Polylines
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.equilibrium import FELLENIUS
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.models.soil.slices.parameters import Reading, as_given
from ot_slope.probability.first_order import first_order_sd
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Response

_PLANES = 20


def bedding_planes(fields: StrainFields, bedding: Bedding, joint: Joint) -> dict[str, Any] | None:
    """FS and FOSM's β and Pf against the distance S [m] from the crest down the face, with the
    planes at the bedding's mean dip. None if no such plane cuts off a wedge."""
    dip = (bedding.dip.mean + 90) % 180 - 90
    section = fields.means.body.section if dip > 0 else fields.means.body.section.mirror
    family = _family(section, np.tan(np.radians(abs(dip)))) if 0 < abs(dip) < 90 else None
    if family is None:
        return None
    distance, planes = family
    # The bedding has its own strength, so the layers' random fields play no part.
    joint = joint.without_random_fields()
    values = joint.by_name(Dual.seed(joint.means[None]))
    strength: dict[str, Reading] = {
        "cohesion": lambda _, values: as_given("cohesion")(bedding, values),
        "cohesion_gradient": lambda *_: (0.0, None),
        "friction": lambda _, values: (
            np.tan(np.radians(bedding.friction.at(values))),
            bedding.friction,
        ),
    }
    wedges = MethodOfSlices(FELLENIUS, Slicing(PIECES, False), readings=strength)(
        section, planes, values
    )
    by_elements = OnStresses(fields, bedding, True, PIECES)(section, planes, values)
    return {
        "distance": distance,
        "fem": _first_order(by_elements, joint),
        "equilibrium": _first_order(wedges, joint),
    }


def _first_order(response: Response, joint: Joint) -> dict[str, Any]:
    beta = value_of(response.margin) / first_order_sd(response.margin, joint)
    return {"factor_of_safety": response.factor_of_safety, "beta": beta, "pf": special.ndtr(-beta)}


def _family(section: Section, slope: float) -> tuple[Array, Polylines] | None:
    """Planes that start on the highest face that is steeper than they are."""
    ground = section.ground
    steeper = np.diff(ground.y) > (slope + 1e-9) * np.diff(ground.x)
    runs = [
        list(run) for is_face, run in groupby(range(len(steeper)), steeper.__getitem__) if is_face
    ]
    if not runs:
        return None
    run = max(runs, key=lambda run: ground.y[run[-1] + 1] - ground.y[run[0]])
    x, y = ground.x[run[0] : run[-1] + 2][::-1], ground.y[run[0] : run[-1] + 2][::-1]
    down = np.append(0.0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    distance = np.linspace(0, down[-1], _PLANES + 1)[1:]
    x0, y0 = np.interp(distance, down, x), np.interp(distance, down, y)

    def up_to(x1: Array) -> Polylines:
        return Polylines(np.stack([x0, x1]), np.stack([y0, y0 + slope * (x1 - x0)]))

    found = up_to(np.full(_PLANES, ground.x[-1])).crossings(ground.segments)
    x1 = np.fmin.reduce(np.where(found > x[0], found, np.nan))
    kept = np.isfinite(x1)
    return (distance[kept], up_to(x1)[kept]) if kept.any() else None
