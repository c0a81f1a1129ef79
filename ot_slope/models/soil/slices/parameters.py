"""A section's inputs as one table of numbers, with a row for each sample.

A layer's input has one column, or one for each slice, or one for each cell of its random field.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ot_slope.compiling import compilable
from ot_slope.dual import Array, Dual, Value, is_dual, value_of
from ot_slope.inputs.quantity import WATER_UNIT_WEIGHT, Quantity, Values, sample_count, value_or
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.slices.arrays import Record

# The first columns. The loads' pressures follow them, then the anchors' forces, the rise of
# each random point of the water table, and the layers.
ABSENT, SEISMIC, WATER_WEIGHT, WATER_OFFSET, CRACK_WATER, CRACK_DEPTH, LOADS = range(7)
# A layer's inputs. FRICTION is tan φ.
UNIT_WEIGHT, SATURATED, COHESION, GRADIENT, FRICTION, RU = range(6)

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
    first_layer_column: int
    has_ru: bool
    has_saturated: bool
    floored: bool  # whether a negative strength counts as zero


def as_given(key: str) -> Reading:
    return lambda layer, values: (value_or(getattr(layer, key), values), getattr(layer, key))


def tan_friction(layer: Any, values: Values) -> tuple[Value, Quantity]:
    return np.tan(np.radians(layer.friction.at(values))), layer.friction


_KEYS = "unit_weight", "saturated_unit_weight", "cohesion", "cohesion_gradient", "friction", "ru"
_READINGS = {key: as_given(key) for key in _KEYS} | {"friction": tan_friction}


class Parameters:
    """`readings` replace a layer's inputs by key, and `seismic` the section's coefficient."""

    def __init__(
        self,
        inputs: SectionInputs,
        values: Values,
        seismic: Value = None,
        floored: bool = False,
        /,
        **readings: Reading,
    ) -> None:
        water, crack = inputs.water, inputs.crack
        self._blocks: list[tuple[slice, Value]] = []
        self._cells = [np.empty(0, dtype=np.intp)]
        for value in (
            0.0,
            inputs.seismic.at(values) if seismic is None else seismic,
            water.unit_weight.at(values) if water else WATER_UNIT_WEIGHT,
            water.offset.at(values) if water else 0.0,
            crack.water.at(values) if crack else 0.0,
            crack.depth.at(values) if crack else 0.0,
            *(load.pressure.at(values) for load in inputs.loads),
            *(anchor.force.at(values) for anchor in inputs.anchors),
            *(y.at(values) - y.mean for y in (water.levels.values() if water else ())),
        ):
            self._add(value)
        first = len(self._blocks)
        rows = [
            [self._source(*read(layer, values)) for read in (_READINGS | readings).values()]
            for layer in inputs.layers
        ]
        sources = np.array(rows, dtype=_SOURCE)
        has_ru, has_saturated = (bool(sources["column"][:, key].any()) for key in (RU, SATURATED))
        cells = np.concatenate(self._cells)
        self.layout = Layout(sources, cells, first, has_ru, has_saturated, floored)
        self.table = np.empty((sample_count(values), self._blocks[-1][0].stop))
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
                tangent = value.tangent.reshape(len(self.table), width, -1)
                own, first = by_column[:, first : first + width], first + width
                one = len(tangent) == 1
                terms.append(own @ tangent[0] if one else (own[:, None] @ tangent[samples])[:, 0])
        return Dual(found, sum(terms[1:], terms[0])) if terms else found

    def _add(self, value: Value) -> tuple[int, int]:
        first = self._blocks[-1][0].stop if self._blocks else 0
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
