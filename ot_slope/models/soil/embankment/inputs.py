"""The `[model]` table of an embankment."""

from typing import Annotated, Literal

from pydantic import Field

from ot_slope.inputs.quantity import Fraction, default
from ot_slope.inputs.table import DistinctNames
from ot_slope.limits import FewLayers
from ot_slope.models.soil.limit_equilibrium import LimitEquilibriumInputs
from ot_slope.models.soil.section.layers import Layer


class EmbankmentLayer(Layer):
    excess_pore_ratio: Fraction = default(0)


class EmbankmentInputs(LimitEquilibriumInputs):
    layers: Annotated[list[EmbankmentLayer], Field(min_length=1), FewLayers, DistinctNames]  # type: ignore[assignment]
    between_slices: Literal["identical", "independent"] = "identical"
    seismic_at: Literal["arc", "centroid"] = "arc"
