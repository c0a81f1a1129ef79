"""A section's inputs as one table of numbers, with a row for each sample.

A layer's input has one column, or one for each slice, or one for each cell of its random field.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Dual, Value, is_dual, value_of
from ot_slope.inputs.quantity import FRICTION as AN_ANGLE
from ot_slope.inputs.quantity import WATER_UNIT_WEIGHT, Quantity, Values, sample_count, value_or
from ot_slope.models.soil.section.coordinates import random_levels
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.layers import Layer
from ot_slope.models.soil.section.pressures import PressureField
from ot_slope.models.soil.section.strength import TERMS
from ot_slope.models.soil.slices.arrays import Record

# The first columns. Each load's two pressures follow them, and then those that `Layout` gives.
ABSENT, SEISMIC, VERTICAL_SEISMIC, WATER_WEIGHT, WATER_OFFSET, CRACK_WATER, CRACK_DEPTH = range(7)
LOADS = 7
# A layer's inputs. A friction angle is held as its tangent. The terms of its law come last, and
# then the intercept and angle of its undrained strength.
UNIT_WEIGHT, SATURATED, COHESION, GRADIENT, FRICTION, RU, FIRST_TERM = range(7)
_UNLIMITED = 1e100  # kN/m, for a plate

# An input's first column, and how many it has. A random field also has a grid: its size in cells,
# where its cells' numbers start, its lower left corner, and the size of a cell.
_SOURCE = np.dtype(
    [(key, "i8") for key in ("column", "width", "across", "up", "first")]
    + [(key, "f8") for key in ("left", "bottom", "cell_x", "cell_y")]
)
# Gives a layer's input from the variables, and the quantity whose cells it has if it is a field.
Reading = Callable[[Any, Values], tuple[Value, Quantity | None]]


class Layout(NamedTuple):
    sources: Array  # by layer and input
    cells: Array  # the numbers of the cells of every grid in turn
    # Of a pressure field: its triangles' `raster`, `planes` and `corners`, and its snapshots.
    raster: Array
    candidates: Array
    planes: Array
    corners: Array
    snapshots: Array
    terms: int  # of its blend; none without one
    # The first column of each of these:
    line_loads: int  # its force downwards, and along x
    supports: int  # its force, its pull-out strength and its plate's
    rises: int  # zero, and then each random point of the water lines, over its mean
    heads: int  # its level
    blend: int  # each term's snapshot, and then each one's weight
    first_layer_column: int
    has_own_pressures: bool  # any but the table's
    has_saturated: bool
    has_terms: bool
    table_is_random: bool
    sloping: bool
    curved: bool
    drawdown: bool
    finds_normals: bool
    floored: bool  # whether a negative strength counts as zero


def as_given(key: str) -> Reading:
    return lambda layer, values: (value_or(getattr(layer, key), values), getattr(layer, key))


def tan_friction(layer: Any, values: Values) -> tuple[Value, Quantity]:
    return _read(layer.phi, values), layer.phi


def _read(quantity: Quantity | None, values: Values) -> Value:
    value = value_or(quantity, values)
    return np.tan(np.radians(value)) if quantity and quantity.measure == AN_ANGLE else value


_READINGS = {
    "unit_weight": as_given("unit_weight"),
    "saturated_unit_weight": as_given("saturated_unit_weight"),
    "cohesion": as_given("c"),
    "cohesion_gradient": as_given("c_gradient"),
    "friction": tan_friction,
    "ru": as_given("ru"),
}
_NO_FIELD = (
    np.empty(0),
    np.empty(0, np.intp),
    np.empty((0, 6)),
    np.empty((0, 3), np.intp),
    np.empty((0, 0)),
)


class Parameters:
    """`readings` replace a layer's inputs by key, and `seismic` the section's coefficient."""

    def __init__(
        self,
        inputs: SectionInputs,
        values: Values,
        seismic: Value = None,
        floored: bool = False,
        field: PressureField | None = None,
        /,
        **readings: Reading,
    ) -> None:
        self._blocks: list[tuple[slice, Value]] = []
        self._cells = [np.empty(0, dtype=np.intp)]
        _, line_loads, supports, rises, heads = map(
            self._add_all, _of_section(inputs, values, seismic)
        )
        (raster, candidates, planes, corners, snapshots), blend = _NO_FIELD, self._width
        if field:
            (snapshots, rows, weights), own = field.blend(values), field.triangles
            (raster, candidates), planes, corners = own.raster, own.planes, own.corners
            self._add_all([rows, weights])
        first = self._width
        layers = [self._of_layer(layer, values, readings) for layer in inputs.layers]
        sources, water = np.array(layers, dtype=_SOURCE), inputs.water
        given = [bool(column.any()) for column in sources["column"].T]
        curved = any(layer.law.is_curved for layer in inputs.layers)
        self.layout = Layout(
            sources,
            np.concatenate(self._cells),
            *(raster, candidates, planes, corners, snapshots, (first - blend) // 2),
            *(line_loads, supports, rises, heads, blend, first),
            has_own_pressures=given[RU] or bool(field) or any(inputs.water_lines[2:]),
            has_saturated=given[SATURATED],
            has_terms=any(given[FIRST_TERM:]) or bool(inputs.drawdown),
            table_is_random=bool(water and random_levels(water.table)),
            sloping=bool(water and water.sloping),
            curved=curved,
            drawdown=bool(inputs.drawdown),
            finds_normals=curved or bool(inputs.drawdown),
            floored=floored,
        )
        self.table = np.empty((sample_count(values), self._width))
        for columns, value in self._blocks:
            self.table[:, columns] = np.reshape(value_of(value), (-1, columns.stop - columns.start))

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def differentiated(self) -> Array:
        """The columns that depend on the variables of Dual values."""
        spans = (np.r_[columns] for columns, value in self._blocks if is_dual(value))
        return np.concatenate([np.empty(0, dtype=np.intp), *spans])

    def with_derivatives(self, found: Array, by_column: Array, samples: Array) -> Value:
        """Values in those samples, as Duals, given their derivatives by `differentiated`."""
        terms, first = [], 0
        for columns, value in self._blocks:
            if is_dual(value):
                width = columns.stop - columns.start
                tangent = value.tangent.reshape(-1, width, value.tangent.shape[-1])
                own, first = by_column[:, first : first + width], first + width
                one = len(tangent) == 1
                terms.append(own @ tangent[0] if one else (own[:, None] @ tangent[samples])[:, 0])
        return Dual(found, sum(terms[1:], terms[0])) if terms else found

    @property
    def _width(self) -> int:
        return self._blocks[-1][0].stop if self._blocks else 0

    def _of_layer(
        self, layer: Layer, values: Values, readings: dict[str, Reading]
    ) -> list[tuple[float, ...]]:
        terms: list[Quantity | None] = [*layer.terms, *[None] * (TERMS - len(layer.terms))]
        terms += [layer.undrained_intercept, layer.undrained_angle]
        found = [read(layer, values) for read in (_READINGS | readings).values()]
        found += [(_read(own, values), own) for own in terms]
        return [self._source(*own) for own in found]

    def _add_all(self, columns: list[Value]) -> int:
        """Returns the first's number."""
        first = self._width
        for value in columns:
            self._add(value)
        return first

    def _add(self, value: Value) -> tuple[int, int]:
        first = self._width
        width = value.shape[1] if getattr(value, "ndim", 0) == 2 else 1
        self._blocks.append((slice(first, first + width), value))
        return first, width

    def _source(self, value: Value, quantity: Quantity | None) -> tuple[float, ...]:
        column, width = self._add(value) if quantity else (ABSENT, 1)
        if not (width > 1 and quantity and (cells := quantity.cells)):
            return column, width, 0, 0, 0, 0, 0, 0, 0
        first = sum(map(len, self._cells))
        self._cells.append(cells.numbers.ravel())
        return column, width, *cells.numbers.shape, first, *cells.corner, *cells.size


def _of_section(inputs: SectionInputs, values: Values, seismic: Value) -> list[list[Value]]:
    """The columns before a blend's, in the groups of `Layout`."""
    water, crack = inputs.water, inputs.crack
    general = [
        0.0,
        inputs.seismic.at(values) if seismic is None else seismic,
        value_or(inputs.vertical_seismic, values),
        water.unit_weight.at(values) if water else WATER_UNIT_WEIGHT,
        water.offset.at(values) if water else 0.0,
        crack.water.at(values) if crack else 0.0,
        crack.depth.at(values) if crack else 0.0,
    ]
    line_loads, supports = [], []
    for load in inputs.loads:
        general += [load.pressure.at(values), (load.end_pressure or load.pressure).at(values)]
    for line in inputs.line_loads:
        force, angle = line.force.at(values), np.radians(line.inclination.at(values))
        line_loads += [force * np.cos(angle), force * np.sin(angle)]
    for own in inputs.anchors:
        supports += [own.force.at(values), value_or(own.pullout, values)]
        supports.append(value_or(own.plate, values, _UNLIMITED))
    for pile in inputs.piles:
        supports += [pile.shear.at(values), 0.0, 0.0]
    levels = (y for line in inputs.water_lines for y in random_levels(line).values())
    heads = [head.level.at(values) for head in (inputs.seepage.heads if inputs.seepage else ())]
    return [general, line_loads, supports, [0.0, *(y.at(values) - y.mean for y in levels)], heads]


@compilable
def column_of(source: Record, cells: Array, number: int, x: float, y: float) -> int:
    """Where an input is for the slice of that number, at a point in the study's coordinates."""
    if source.width == 1:
        return source.column
    if not source.across:
        return source.column + number
    across = min(max(int((x - source.left) / source.cell_x), 0), source.across - 1)
    up = min(max(int((y - source.bottom) / source.cell_y), 0), source.up - 1)
    return source.column + cells[source.first + across * source.up + up]
