"""What the models that use a method of slices share: finding each surface, and its figures."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from ot_slope import limits
from ot_slope.inputs.table import Count
from ot_slope.models.capabilities import FigureData, Results, Scope
from ot_slope.models.soil.figures.centres_data import centre_contours
from ot_slope.models.soil.figures.section_data import section_with_slices
from ot_slope.models.soil.search.critical import Found, find_surface
from ot_slope.models.soil.search.doubts import passed_over
from ot_slope.models.soil.search.objectives import Factors, Objective, WithRough, index_objective
from ot_slope.models.soil.section.inputs import SectionInputs, Surface
from ot_slope.models.soil.slices.checks import slice_warnings
from ot_slope.models.soil.slices.equilibrium import FELLENIUS, FELLENIUS_EFFECTIVE, NO_ROOT, SOUND
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.models.soil.with_surfaces import ModelWithSurfaces

_PASSED_OVER = "It may be unsafe, as the search passed over circles that the method cannot solve."


class LimitEquilibriumInputs(SectionInputs):
    slices: Annotated[Count, Field(ge=2, le=limits.SLICES)] = 50
    pore_pressure_form: Literal["total-weight", "effective-weight"] = "total-weight"

    @property
    def fellenius(self) -> int:
        return FELLENIUS_EFFECTIVE if self.pore_pressure_form == "effective-weight" else FELLENIUS


AnyInputs = TypeVar("AnyInputs", bound=LimitEquilibriumInputs)


class LimitEquilibriumModel(ModelWithSurfaces[AnyInputs]):
    field_keys = ("cohesion", "friction", "unit_weight", "saturated_unit_weight")

    def prepare(self) -> None:
        super().prepare()
        self._doubts: dict[str, str] = {}
        for surface in self.inputs.surfaces or [Surface(name="critical", search="circle")]:
            self._add(surface, self.method_for(surface), self._find(surface))
        self.warnings += slice_warnings(self.section, self.slip_kernels, self.variables)

    @abstractmethod
    def method_for(self, surface: Any) -> MethodOfSlices:
        """The mechanics for an entry of `surfaces`."""

    @abstractmethod
    def method_label(self, surface: Any) -> str:
        """Its name, to stand beside a factor of safety."""

    def scope_of(self, name: str) -> Scope:
        surface = self.surfaces[self.surface_of(name)]
        doubt = self._doubts.get(surface.name, "")
        return replace(super().scope_of(name), factor_by=self.method_label(surface), doubt=doubt)

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        section = section_with_slices(self.section, self.slip_kernels, self._found)
        for drawn in section.data["surfaces"]:
            drawn["factor_by"] = self.method_label(self.surfaces[drawn["name"]])
        figures = [section, *self._mechanism_figures(results)]
        if detailed:
            figures += self._sample_figures(results, self.limit_states)
            figures += centre_contours(self, self.surfaces, self.slip_kernels, section.data)
        return figures

    def _find(self, surface: Surface) -> Found:
        method, inputs, joint = self.method_for(surface), self.inputs, self.joint
        factors = Factors(method, inputs, {}, SOUND if surface.search else NO_ROOT)
        rough = Factors(method.rough, inputs, {}) if surface.search == "polyline" else factors

        def index() -> Objective:
            methods, margin = (method, method.rough), self.analysis.margin
            return WithRough(*(index_objective(each, inputs, joint, margin) for each in methods))

        found = find_surface(
            self.section, surface, WithRough(factors, rough), index if joint.dimension else None
        )
        self.warnings += found.warnings
        by_factor = surface.search and surface.minimise == "fs"
        if by_factor and (
            said := passed_over(surface.name, rough.lowest_unsolved, factors, found.slip)
        ):
            self.warnings += said
            self._doubts[surface.name] = _PASSED_OVER
        return found
