"""The section's tables. Coordinates are x and elevation y, in metres."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ot_slope import limits
from ot_slope.inputs import quantity
from ot_slope.inputs.quantity import Measure, Quantity, default
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.models.soil.section.coordinates import Coordinate, Point, Polyline, Span
from ot_slope.models.soil.section.layers import Layer
from ot_slope.models.soil.section.water import Drawdown, Seepage, Water


class Load(Table):
    name: Name
    between: Point
    pressure: quantity.Stress
    end_pressure: quantity.Stress | None = None  # at the second x


class LineLoad(Table):
    name: Name
    x: Coordinate
    force: quantity.Force
    inclination: Annotated[Quantity, Measure("°", at_least=-180, at_most=180, wraps=True)] = (
        default(0)
    )


class Crack(Table):
    depth: Annotated[Quantity, Measure("m", at_least=0)]
    water: quantity.Fraction = default(0)


class Anchor(Table):
    name: Name
    head: Point
    end: Point
    force: quantity.Force
    passive: bool = False
    pullout: Annotated[Quantity, Measure("kN/m per m", at_least=0)] | None = None
    bond_length: Annotated[float, Field(gt=0)] | None = None
    plate: quantity.Force | None = None
    direction: Literal["axial", "tangent"] = "axial"

    @model_validator(mode="after")
    def _check_bond(self) -> Self:
        for key in ("plate", "bond_length"):
            if getattr(self, key) and not self.pullout:
                raise ValueError(f"{key} needs pullout, the bond's strength")
        if (self.bond_length or 0) > 1.001 * (length := math.dist(self.head, self.end)):
            raise ValueError(f"bond_length is more than its whole length, {length:.4g} m")
        return self


class Pile(Table):
    name: Name
    head: Point
    end: Point
    shear: quantity.Force
    passive: bool = False


class Surface(Table):
    name: Name
    centre: Point | None = None
    radius: Annotated[Coordinate, Field(gt=0)] | None = None
    points: Polyline | None = None
    search: Literal["circle", "polyline"] | None = None
    minimise: Literal["fs", "beta"] = "fs"
    entry: Span | None = None
    exit: Span | None = None
    min_depth: Annotated[float, Field(ge=0)] = 0.0
    each_sample: bool = False
    composite: bool = False

    @property
    def is_circle(self) -> bool:
        return self.centre is not None or self.search == "circle"

    def in_effect(self) -> dict[str, Any]:
        return dict(self) | ({} if self.search else {"minimise": None, "min_depth": None})

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = (self.centre or self.radius, self.points, self.search)
        if sum(map(bool, kinds)) != 1 or (self.centre is None) != (self.radius is None):
            raise ValueError("give one of: centre and radius, points, or search")
        for key in ("minimise", "entry", "exit", "min_depth", "each_sample"):
            if key in self.model_fields_set and not self.search:
                raise ValueError(f"{key} belongs to a search, and this surface is specified")
        if self.composite and not self.is_circle:
            raise ValueError("composite is for a circle; a polyline can follow the base by itself")
        if self.each_sample and self.minimise == "beta":
            raise ValueError("each_sample minimises the factor of safety; leave out minimise")
        return self


class SectionInputs(Table):
    ground: Polyline
    base: Coordinate
    seismic: quantity.Seismic = default(0)
    vertical_seismic: (
        Annotated[Quantity, Measure(above=-1, usual=(-1, 1), mistaken_for="per cent, or m/s²")]
        | None
    ) = None
    layers: Annotated[list[Layer], Field(min_length=1), limits.FewLayers, DistinctNames]
    water: Water | None = None
    seepage: Seepage | None = None
    drawdown: Drawdown | None = None
    loads: Annotated[list[Load], limits.FewEntries, DistinctNames] = Field(default=[])
    line_loads: Annotated[list[LineLoad], limits.FewEntries, DistinctNames] = Field(default=[])
    crack: Crack | None = None
    anchors: Annotated[list[Anchor], limits.FewEntries, DistinctNames] = Field(default=[])
    piles: Annotated[list[Pile], limits.FewEntries, DistinctNames] = Field(default=[])
    surfaces: Annotated[list[Surface], limits.FewSurfaces, DistinctNames] = Field(default=[])

    @property
    def supports(self) -> list[Anchor | Pile]:
        return [*self.anchors, *self.piles]

    @property
    def water_lines(self) -> list[list[list[float]] | None]:
        """The water table, that after a drawdown, and each layer's piezometric line."""
        tables = [own.table if own else None for own in (self.water, self.drawdown)]
        return [*tables, *(layer.piezometric for layer in self.layers)]

    @property
    def weak_dips(self) -> list[float]:
        """The directions [°], anticlockwise from x, in which the ground may be weaker."""
        return [layer.bedding.dip.mean for layer in self.layers if layer.bedding]
