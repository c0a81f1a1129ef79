"""Mechanics under a model factor, for the surfaces that the whole slope finds for itself."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ot_slope.dual import Value, value_of
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.kernel import Mechanics, Solutions
from ot_slope.probability.response import Response


@dataclass(frozen=True)
class _Samples:
    own: Any
    factor: Value

    def __len__(self) -> int:
        return len(self.own)


@dataclass(frozen=True)
class FactoredMechanics:
    mechanics: Mechanics
    factor: Quantity

    @property
    def is_rigorous(self) -> bool:
        return self.mechanics.is_rigorous

    @property
    def rough(self) -> Self:
        return replace(self, mechanics=self.mechanics.rough)

    @property
    def unchecked(self) -> Self:
        return replace(self, mechanics=self.mechanics.unchecked)

    def with_floor(self) -> Self:
        return replace(self, mechanics=self.mechanics.with_floor())

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        return self.solve(section, surfaces, self.parameters(section.inputs, values)).response

    def parameters(self, inputs: SectionInputs, values: Values) -> _Samples:
        return _Samples(self.mechanics.parameters(inputs, values), self.factor.at(values))

    def solve(
        self, section: Section, surfaces: Surfaces, parameters: _Samples, pairs: Any = None
    ) -> Solutions:
        found, factor = (
            self.mechanics.solve(section, surfaces, parameters.own, pairs),
            parameters.factor,
        )
        if pairs is not None and np.ndim(value_of(factor)):
            factor = factor[pairs[1]]
        return found._replace(
            resistance=found.resistance * factor, estimate=found.estimate * value_of(factor)
        )
