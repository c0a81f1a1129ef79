"""Where a study's surfaces may not do justice to the bedding."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ot_slope.dual import Dual, value_of
from ot_slope.models.soil.fem.inputs import FemInputs
from ot_slope.models.soil.fem.limit_states import WITH_BEDDING
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.slices.kernel import SurfaceKernel
from ot_slope.probability.first_order import first_order_sd
from ot_slope.probability.joint import Joint
from ot_slope.probability.variables import Variables

_WEAKER, _LESS_RELIABLE = 0.95, 0.5  # of a factor of safety, and in β
_NEGLIGIBLE = 8.0  # a β
_OFF_THE_DIP = 2.0  # degrees


def of_weaker_plane(
    inputs: FemInputs, planes: dict[str, Any], kernels: Mapping[str, SurfaceKernel], joint: Joint
) -> list[str]:
    if any(each.search == "polyline" and each.bedding is not False for each in inputs.surfaces):
        return []
    values = joint.by_name(Dual.seed(joint.means[None]))
    found = [kernel(values) for kernel in kernels.values()]
    factor = np.fmin.reduce([each.first_factor for each in found])
    beta = np.fmin.reduce([value_of(r.margin) / first_order_sd(r.margin, joint) for r in found])[0]
    for key, what, least, limit in (
        ("factor_of_safety", "a factor of safety", factor, _WEAKER * factor),
        ("beta", "a β by FOSM", beta, np.fmin(beta - _LESS_RELIABLE, _NEGLIGIBLE)),
    ):
        own = np.nan_to_num(planes["fem"][key], nan=np.inf, neginf=np.inf)
        if own.min() < limit:
            return [
                f"the bedding plane that comes out {planes['distance'][own.argmin()]:.3g} m down "
                f"the face has {what} of {own.min():.3g}, where no surface of the study has under "
                f'{least:.3g}; add a surface with search = "polyline"'
            ]
    return []


def of_scattered_dip(inputs: FemInputs, variables: Variables) -> list[str]:
    dip = inputs.bedding and inputs.bedding.dip
    marginal = dip and variables.marginal_of(dip)
    is_uncertain = dip and variables.uncertain.keys() & dip.variables
    if not (is_uncertain or (marginal and marginal.sd > _OFF_THE_DIP)):
        return []
    return [
        "surfaces follow the bedding's mean dip, so their Pf leaves out its scatter and can be far "
        'too low; give the dip as cases, or use type = "plane", whose dip may be random'
    ]


def of_legs_off_the_dip(name: str, slip: SlipSurface, dip: float) -> list[str]:
    """For a search, which makes the most of the allowance."""
    run, rise = np.diff(slip.outline(), axis=0).T
    off = np.abs((np.degrees(np.arctan2(rise, run)) - dip + 90) % 180 - 90)
    lengths = np.hypot(run, rise)
    if lengths[(off > _OFF_THE_DIP) & (off < WITH_BEDDING + 1e-6)].sum() < lengths.sum() / 3:
        return []
    return [
        f"{name}: much of it runs up to {WITH_BEDDING:g}° off the bedding, and still has its "
        "strength. That is on the safe side; the figure planes-fs has planes at the dip itself"
    ]
