"""A physical scalar of a model: a number, a distribution, or arithmetic over shared variables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

import numpy as np
from pydantic_core import core_schema

from ot_slope.dual import Value, value_of
from ot_slope.errors import shown
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.expression import Expression
from ot_slope.inputs.measured import from_file
from ot_slope.inputs.shared import Shared
from ot_slope.inputs.table import Table

WATER_UNIT_WEIGHT = 9.81  # kN/m³

# Each random variable's values over a batch of samples, by name.
Values: TypeAlias = Mapping[str, Value]
# Where the JSON Schema will refer to a distribution's, which pydantic does not know of here.
A_DISTRIBUTION = {"title": "a distribution"}


def number_or_distribution(raw: Any, context: Any = None) -> float | Distribution:
    if isinstance(raw, dict):
        if "file" in raw or "column" in raw:
            return from_file(raw, context)
        return Distribution.model_validate(raw)
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise ValueError(f"must be a number or a distribution, not {shown(raw)}")
    if not abs(raw) < 1e308:
        raise ValueError(f"must be a finite number, not {shown(raw)}")
    return float(raw)


@dataclass(frozen=True)
class Measure:
    """A quantity's unit and the values that are physically possible; annotates a study key."""

    unit: str = ""
    at_least: float = -math.inf
    above: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf
    wraps: bool = False  # an angle whose samples still make sense past its limits
    usual: tuple[float, float] = (-math.inf, math.inf)  # outside it, the unit is likely wrong
    mistaken_for: str = ""  # the units that it is then likely in

    @property
    def bounds(self) -> tuple[float, float]:
        return max(self.at_least, self.above), min(self.at_most, self.below)

    def allows(self, value: float) -> bool:
        return self.above < value < self.below and self.at_least <= value <= self.at_most

    def in_words(self) -> str:
        limits = self._finite_limits("at least", "more than", "less than", "at most")
        return " and ".join(f"{word} {x:g}" for word, x in limits.items())

    def _finite_limits(self, *names: str) -> dict[str, float]:
        limits = zip(names, (self.at_least, self.above, self.below, self.at_most), strict=True)
        return {name: x for name, x in limits if math.isfinite(x)}

    def unit_warning(self, value: float) -> str | None:
        """For a value that is possible, but suggests the wrong unit."""
        if value == 0 or self.usual[0] <= value <= self.usual[1]:
            return None
        size = "small" if value < self.usual[0] else "large"
        amount = f"{value:g} {self.unit}".replace(" °", "°").strip()
        return f"{amount} is unusually {size}; was it given in {self.mistaken_for}?"

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        limits = self._finite_limits("minimum", "exclusiveMinimum", "exclusiveMaximum", "maximum")
        kinds = "a number, a distribution, or arithmetic over [variables]"
        return {
            "description": f"In {self.unit}: {kinds}" if self.unit else kinds.capitalize(),
            "anyOf": [{"type": "number", **limits}, A_DISTRIBUTION, {"type": "string"}],
        }

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def read(self, raw: Any, info: core_schema.ValidationInfo) -> "Quantity":
        if isinstance(raw, str):
            found = Shared.of(info.context).expression(str(raw))
            return Quantity(found.names[0] if found.steps == (*found.names[:1],) else found, self)
        value = number_or_distribution(raw, info.context)
        if isinstance(value, float) and not self.allows(value):
            raise ValueError(f"must be {self.in_words()}, not {value:g}")
        return Quantity(value, self)


@dataclass(eq=False)
class Quantity:
    """All after `measure` are filled in once the study's variables are known. An expression's
    `mean` is its value at their means."""

    definition: float | str | Distribution | Expression
    measure: Measure
    mean: float = math.nan
    variable: str | None = None  # the one that it is; None for a fixed number or an expression
    variables: tuple[str, ...] = ()  # all that it varies with
    terms: Mapping[str, float] | None = None  # the means of an expression's variables
    cells: Any = None  # of a random field, as `probability.random_fields.Cells`

    def at(self, values: Values) -> Value:
        """The value in each sample. A variable that `values` leaves out takes its mean."""
        if self.variables and self.terms and isinstance(self.definition, Expression):
            return self.definition.evaluate({n: values.get(n, x) for n, x in self.terms.items()})
        return values.get(self.variable, self.mean) if self.variable else self.mean

    def at_points(self, values: Values, x: Value, y: Value) -> Value:
        """Like `at`, for a quantity that may vary from place to place. The points, in the study's
        coordinates, have a column for each sample or one for all."""
        value = self.at(values)
        if isinstance(value, float) or self.cells is None:
            return value
        cells = self.cells.index(value_of(x), value_of(y))
        if callable(value):  # a random field that is read on demand
            return value(cells)
        if cells.shape[-1] == 1:
            return value.T[cells[..., 0]]  # whole rows, which is several times as fast
        return value[np.arange(value.shape[0]), cells]


class RandomPoint(list[float]):
    """A point of a line whose y is not yet known: it is NaN here, and `level` gives it."""

    level: Quantity


def sample_count(values: Values) -> int:
    """With no values at all there is one sample: the means."""
    return max((len(value_of(column)) for column in values.values()), default=1)


def value_or(quantity: Quantity | None, values: Values, absent: Value = 0.0) -> Value:
    """An optional quantity's value in each sample."""
    return absent if quantity is None else quantity.at(values)


def default(number: float) -> Any:
    """A field's default, which is read like a number in the file."""
    return number


def quantities_of(table: Table, key: str, name: str = "") -> Iterator[tuple[str, str, Quantity]]:
    """Every quantity under `table`, with its key in the file and its name as an input."""
    for field, value in table:
        if isinstance(value, Quantity):
            yield f"{key}.{field}", name + field, value
        elif isinstance(value, Table):
            yield from quantities_of(value, f"{key}.{field}", f"{name}{field}.")
        elif isinstance(value, list):
            for number, entry in enumerate(value, 1):
                if isinstance(entry, RandomPoint):
                    yield f"{key}.{field}[{number}]", f"{name}{field}[{number}]", entry.level
                elif own := getattr(entry, "name", None):
                    yield from quantities_of(entry, f"{key}.{field}[{own}]", f"{own}.")


def named_quantities(units: Mapping[str, str]) -> Iterator[tuple[str, str, Quantity]]:
    """Entries of `[variables]` as a model's inputs in their own right, with no limits."""
    return ((f"variables.{n}", n, Quantity(n, Measure(unit))) for n, unit in units.items())


Length = Annotated[Quantity, Measure("m", above=0)]
Force = Annotated[Quantity, Measure("kN/m", at_least=0)]
Stress = Annotated[Quantity, Measure("kPa", at_least=0, usual=(0, 20_000), mistaken_for="Pa")]
UnitWeight = Annotated[
    Quantity, Measure("kN/m³", above=0, usual=(4, 100), mistaken_for="t/m³ or kg/m³")
]
FRICTION = Measure("°", at_least=0, below=90, usual=(1.6, 90), mistaken_for="radians, or as tan φ")
Friction = Annotated[Quantity, FRICTION]
Dip = Annotated[Quantity, Measure("°", at_least=0, at_most=90)]
Seismic = Annotated[Quantity, Measure(at_least=0, usual=(0, 1.2), mistaken_for="per cent, or m/s²")]
Fraction = Annotated[Quantity, Measure(at_least=0, at_most=1)]
