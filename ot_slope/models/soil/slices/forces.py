"""The forces on each slice in one sample, but for those from its neighbours and from beneath.

`down` is vertical, and `out` horizontal towards the toe, in kN/m. `p` is the sample's parameters.
"""

from ot_slope.compiling import compilable
from ot_slope.dual import Array
from ot_slope.models.soil.section.intersections import Surface
from ot_slope.models.soil.slices import loads, water
from ot_slope.models.soil.slices import parameters as inputs
from ot_slope.models.soil.slices.arrays import Number, Record, SectionArrays
from ot_slope.models.soil.slices.parameters import Layout
from ot_slope.models.soil.slices.strengths import set_strengths, start_curves
from ot_slope.models.soil.slices.water import LOWERED, TABLE, positive


@compilable
def apply_forces(
    section: SectionArrays,
    layout: Layout,
    at_centroid: bool,
    lowered: bool,
    surface: Surface,
    p: Array,
    slices: Record,
    parts: Array,
    forces: Record,
) -> None:
    """The seismic force acts on the soil alone: at each slice's centroid, or else at its base.
    Once the water is `lowered`, the weights and the strengths stay as they were."""
    table, seeps = LOWERED if lowered else TABLE, len(section.heads) > 0
    wet = water.has_line(section, table)
    if wet:
        water.place_table(section, layout, table, p, slices, forces)
    if not lowered:
        forces.moment = _weigh(
            section, layout, (wet or seeps) and layout.has_saturated, p, slices, parts, forces
        )
    forces.relief = p[inputs.SEISMIC] * forces.moment if at_centroid else 0.0
    for i in range(slices.count):
        forces.down[i], forces.out[i] = forces.weight[i], p[inputs.SEISMIC] * forces.weight[i]
        forces.uplift[i] = 0.0
    water.pore_pressures(section, layout, table, p, slices, forces)
    if wet or seeps:
        water.ponds(section, layout, table, p, slices, forces)
    if not lowered:
        set_strengths(section, layout, p, slices, forces)
    for i in range(slices.count if p[inputs.VERTICAL_SEISMIC] != 0 else 0):
        forces.down[i] += p[inputs.VERTICAL_SEISMIC] * forces.weight[i]
    loads.ground_loads(section, layout, p, slices, forces)
    if p[inputs.CRACK_DEPTH].real > 0:
        water.water_in_crack(p, slices, forces)
    for i in range(slices.count if len(section.anchors) or layout.drawdown else 0):
        forces.held[i] = 0.0
    loads.supports(section, layout, surface, p, slices, forces)
    for i in range(slices.count if len(section.anchors) and not lowered else 0):
        forces.cohesion[i] += forces.held[i]
    if layout.curved and not lowered:
        start_curves(slices, forces)


@compilable
def _weigh(
    section: SectionArrays,
    layout: Layout,
    saturates: bool,
    p: Array,
    slices: Record,
    parts: Array,
    forces: Record,
) -> Number:
    """Returns the sum of each weight times its height over the base, if there is an earthquake."""
    moment, shaken = 0.0, p[inputs.SEISMIC] != 0
    for i in range(slices.count):
        forces.weight[i] = 0.0
    for k in range(slices.parts):
        forces.weight[parts[k].slice] += p[parts[k].dry] * parts[k].area
    for k in range(slices.parts if shaken or saturates else 0):
        part, i = parts[k], parts[k].slice
        moment += p[part.dry] * part.area * (0.5 * (part.top + part.bottom) - slices.base_y[i])
        if saturates and part.saturated != inputs.ABSENT:
            level = forces.level[i]
            if len(section.heads):
                share = water.wet_share(section, layout, p, part.band, slices.middle[i])
                level = part.band_foot + share * (part.band_top - part.band_foot)
            under = positive(level - part.bottom) - positive(level - part.top)
            gain = (p[part.saturated] - p[part.dry]) * under * (slices.x[i + 1] - slices.x[i])
            forces.weight[i] += gain
            moment += gain * (part.bottom + 0.5 * under - slices.base_y[i])
    return moment
