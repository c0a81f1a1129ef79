"""What the compiled analysis reads and writes. It allocates nothing itself.

The same code runs on complex numbers, whose imaginary parts are derivatives.
"""

from typing import NamedTuple

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Value

# The columns of a `Sample`. Each BY_COHESION is the 2√K that multiplies c; PRELOAD is per metre.
SURCHARGE, RIGIDITY, WATER_DEPTH, WATER_WEIGHT = range(4)
UNIT_WEIGHT, COHESION, GRADIENT, TAN_FRICTION, SUBGRADE, AT_REST = range(6)
ACTIVE, ACTIVE_BY_COHESION, PASSIVE, PASSIVE_BY_COHESION, PER_LAYER = range(6, 11)
STIFFNESS, PRELOAD = range(2)

RETAINED, EXCAVATED = range(2)
# A face's rows [kPa]: its water, and its earth pressure's limits, value at rest, and value.
# UNMOVED is what that would be if the wall stood where it started, and the ground never yielded.
WATER, LEAST, MOST, REST, EARTH, UNMOVED, PER_FACE = range(7)
# A stage's rows by node. Shear is at the top and the foot of the element below the node.
DEFLECTION, SLOPE, SHEAR_AT_TOP, SHEAR_AT_FOOT, MOMENT, REACTION, PER_NODE = range(7)
# A stage's figures. Each check has its R and then its S; the struts' forces per metre come last.
RESERVE, MAX_MOMENT, MAX_DEFLECTION, PIVOT = range(4)
EMBEDMENT, HEAVE, PIPING, FORCES = range(4, 12, 2)


class Sample(NamedTuple):
    """With a first axis of samples, it is a batch."""

    general: Array
    layers: Array
    struts: Array


class Mesh(NamedTuple):
    """Pressures act at Gauss points, three to an element. Depths are in m."""

    nodes: Array
    depths: Array
    weights: Array
    shapes: Array  # each point's deflection by its element's four unknowns
    layer_of: Array
    tops: Array  # of the layers


class Staging(NamedTuple):
    """Stage 0 is the ground before any work."""

    levels: Array
    first_buried: Array  # the first point under each level
    strut_nodes: Array
    installed: Array  # the stage at whose end each strut is placed
    held: Array  # the depths of the highest and the lowest acting strut; NaN without one
    arcs: Array  # by stage, `checks.arc`
    rounding: Array  # by stage, face and point [kPa]
    start: Array  # a guess at the unknowns; with springs on both sides, at their change
    both_sides: bool
    checked: bool


class State(NamedTuple):
    """Each by stage. With a first axis of samples, it is a batch."""

    faces: Array
    moved: Array  # the deflection at each point
    at_nodes: Array


class Scratch(NamedTuple):
    ground: Array  # the weight of the ground above each point, and its cohesion
    vectors: Array  # by node: the residual, the step, and the unknowns before it
    matrix: Array  # by node: its own three terms of stiffness, four with the next, and four factors


@compilable
def larger(a: Value, b: Value) -> Value:
    return a if a.real >= b.real else b


@compilable
def clipped(x: Value, low: Value, high: Value) -> Value:
    return low if x.real < low.real else high if x.real > high.real else x
