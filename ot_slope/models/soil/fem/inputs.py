"""The `[model]` table of a finite element model."""

from typing import Annotated, Literal

from pydantic import Field

from ot_slope.inputs.quantity import Measure, Quantity
from ot_slope.inputs.table import DistinctNames, Name, Table
from ot_slope.limits import FewEntries, FewLayers, FewSurfaces
from ot_slope.models.soil.section.coordinates import Point
from ot_slope.models.soil.section.inputs import SectionInputs, Surface
from ot_slope.models.soil.section.layers import Bedding, Layer


class ElasticLayer(Layer):
    youngs_modulus: Annotated[
        Quantity, Measure("kPa", above=0, usual=(300, 3e8), mistaken_for="MPa, GPa or Pa")
    ]
    poisson: Annotated[Quantity, Measure(at_least=0, below=0.5)]


class StressPoint(Table):
    name: Name
    at: Point
    mode: Literal["shear", "tension", "bedding"] = "shear"


class FemSurface(Surface):
    bedding: bool | None = None  # by default, only on the legs that run with it


class FemInputs(SectionInputs):
    layers: Annotated[list[ElasticLayer], Field(min_length=1), FewLayers, DistinctNames]  # type: ignore[assignment]
    surfaces: Annotated[list[FemSurface], FewSurfaces, DistinctNames] = Field(default=[])  # type: ignore[assignment]
    mesh_size: Annotated[float, Field(gt=0)] | None = None
    element: Literal["quadratic", "linear"] = "quadratic"
    bedding: Bedding | None = None
    points: Annotated[list[StressPoint], FewEntries, DistinctNames] = Field(default=[])

    @property
    def weak_dips(self) -> list[float]:
        return [self.bedding.dip.mean] if self.bedding else []
