"""A limit state for each of a slope's surfaces."""

from typing import Any

from ot_slope.errors import StudyError
from ot_slope.models.input_labels import choice_in_words
from ot_slope.models.soil.limit_equilibrium import LimitEquilibriumModel
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.equilibrium import METHODS, MORGENSTERN_PRICE
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.models.soil.slope.inputs import SlopeInputs


class Slope(LimitEquilibriumModel[SlopeInputs]):
    table = SlopeInputs

    def method_for(self, surface: Surface) -> MethodOfSlices:
        name = self._method_name(surface)
        if name == "bishop" and not surface.is_circle:
            raise StudyError(
                f"model.surfaces[{surface.name}]: Bishop's method needs a circle's centre; "
                'for a polyline use method = "spencer", "morgenstern-price" or "janbu"'
            )
        method = self.inputs.fellenius if name == "fellenius" else METHODS[name]
        slicing = Slicing(self.inputs.slices, False, method == MORGENSTERN_PRICE)
        return MethodOfSlices(method, slicing, pressures=self.pressures)

    def method_label(self, surface: Surface) -> str:
        return choice_in_words(self._method_name(surface))

    def details_of(self, name: str) -> dict[str, Any]:
        method = self._method_name(self.surfaces[self.surface_of(name)])
        return super().details_of(name) | {"method": method}

    def _method_name(self, surface: Surface) -> str:
        return getattr(surface, "method", None) or self.inputs.method


MODEL = Slope
