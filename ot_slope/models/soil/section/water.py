"""The tables that give a section's water."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from ot_slope import limits
from ot_slope.inputs import quantity
from ot_slope.inputs.line import GridOrFromFile
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.models.soil.section.coordinates import Coordinate, Span, WaterLine

Grid = Annotated[
    list[Annotated[list[Coordinate], Field(min_length=3, max_length=3)]],
    Field(min_length=3),
    limits.at_most(limits.GRID_POINTS, "points"),
    GridOrFromFile,
]


class Water(Table):
    table: WaterLine | None = None
    offset: Annotated[Quantity, Measure("m")] = default(0)
    unit_weight: quantity.UnitWeight = default(quantity.WATER_UNIT_WEIGHT)
    sloping: bool = False
    grid: Grid | None = None
    grid_factor: Annotated[Quantity, Measure(at_least=0)] | None = None

    @model_validator(mode="after")
    def _needs(self) -> Self:
        for key, needed in (("offset", "table"), ("sloping", "table"), ("grid_factor", "grid")):
            if key in self.model_fields_set and not getattr(self, needed):
                raise ValueError(f"{key} needs a {needed}")
        return self


class Head(Table):
    name: Name
    between: Span
    level: Annotated[Quantity, Measure("m")]


class Seepage(Table):
    heads: Annotated[list[Head], Field(min_length=1), limits.FewEntries, DistinctNames]
    mesh_size: Annotated[float, Field(gt=0)] | None = None
    interpolate: bool = True

    @model_validator(mode="after")
    def _apart(self) -> Self:
        for first, second in pairwise(sorted(self.heads, key=lambda head: head.between)):
            if second.between[0] < first.between[1]:
                raise ValueError(f"the ranges of the heads {first.name} and {second.name} overlap")
        return self


class Drawdown(Table):
    table: WaterLine
