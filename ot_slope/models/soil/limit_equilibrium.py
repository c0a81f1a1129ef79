"""What the models that use a method of slices share: a limit state for each surface."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from ot_slope import limits
from ot_slope.errors import StudyError
from ot_slope.inputs.table import Count
from ot_slope.models.capabilities import FigureData, HasWholeSlope, Results, Scope
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.figures.centres_data import centre_contours
from ot_slope.models.soil.figures.samples_data import sample_figures
from ot_slope.models.soil.figures.section_data import mechanism_figures, section_with_slices
from ot_slope.models.soil.model import ON_CRITICAL, ON_SPECIFIED, SoilModel
from ot_slope.models.soil.search.critical import CriticalKernel, Found, find_surface
from ot_slope.models.soil.search.doubts import passed_over
from ot_slope.models.soil.search.each_sample import FIXED, SAMPLES_AT_ONCE, EachSampleKernel
from ot_slope.models.soil.search.objectives import Factors, Objective, WithRough, index_objective
from ot_slope.models.soil.search.whole_slope.method import WholeSlope
from ot_slope.models.soil.section.inputs import SectionInputs, Surface
from ot_slope.models.soil.slices.checks import slice_warnings
from ot_slope.models.soil.slices.equilibrium import FELLENIUS, FELLENIUS_EFFECTIVE, NO_ROOT, SOUND
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SurfaceKernel
from ot_slope.probability.limit_state import Kernel

_PASSED_OVER = "It may be unsafe, as the search passed over circles that the method cannot solve."


class LimitEquilibriumInputs(SectionInputs):
    slices: Annotated[Count, Field(ge=2, le=limits.SLICES)] = 50
    pore_pressure_form: Literal["total-weight", "effective-weight"] = "total-weight"

    @property
    def fellenius(self) -> int:
        return FELLENIUS_EFFECTIVE if self.pore_pressure_form == "effective-weight" else FELLENIUS


AnyInputs = TypeVar("AnyInputs", bound=LimitEquilibriumInputs)


class LimitEquilibriumModel(SoilModel[AnyInputs], HasWholeSlope):
    whole_slope = WholeSlope
    field_keys = ("cohesion", "friction", "unit_weight", "saturated_unit_weight")

    def prepare(self) -> None:
        super().prepare()
        surfaces = self.inputs.surfaces or [Surface(name="critical", search="circle")]
        self.surfaces = {surface.name: surface for surface in surfaces}
        self.slip_kernels: dict[str, SurfaceKernel] = {}
        self._found: dict[str, Found] = {}
        self._doubts: dict[str, str] = {}
        for name, surface in self.surfaces.items():
            if self._is_searched_in_each_sample(name) and name + FIXED in self.surfaces:
                raise StudyError(
                    f"model.surfaces[{name}]: each_sample adds {name + FIXED!r}; rename yours"
                )
            self._found[name] = self._find(surface)
            found = self.method_for(surface), self._found[name].slip
            self.slip_kernels[name] = (
                CriticalKernel(*found, surface) if surface.search else SurfaceKernel(*found)
            )
        self.warnings += slice_warnings(self.section, self.slip_kernels, self.variables)

    @abstractmethod
    def method_for(self, surface: Any) -> MethodOfSlices:
        """The mechanics for an entry of `surfaces`."""

    @abstractmethod
    def method_label(self, surface: Any) -> str:
        """Its name, to stand beside a factor of safety."""

    def failure_modes(self) -> dict[str, FailureMode]:
        kernels: dict[str, Kernel] = {}
        for name, kernel in self.slip_kernels.items():
            if isinstance(kernel, CriticalKernel) and self._is_searched_in_each_sample(name):
                kernels[name] = EachSampleKernel(kernel, self.joint)
                kernels[name + FIXED] = kernel
            else:
                kernels[name] = kernel
        block = SAMPLES_AT_ONCE if len(kernels) > len(self.surfaces) else None
        return {name: FailureMode(kernel, "kN/m", block) for name, kernel in kernels.items()}

    def surface_of(self, limit_state: str) -> str:
        """A search with `each_sample` has two limit states: its own, and its fixed surface's."""
        return limit_state if limit_state in self.surfaces else limit_state.removesuffix(FIXED)

    def searched(self) -> list[str]:
        return [name for name, surface in self.surfaces.items() if surface.search]

    def scope_of(self, name: str) -> Scope:
        surface = self.surfaces[self.surface_of(name)]
        scope = ON_CRITICAL if surface.search else ON_SPECIFIED
        if surface.each_sample:
            scope = Scope() if name in self.surfaces else Scope("repeated")
        doubt = self._doubts.get(surface.name, "")
        return replace(scope, factor_by=self.method_label(surface), doubt=doubt)

    def details_of(self, name: str) -> dict[str, Any]:
        return self._found[self.surface_of(name)].details()

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        section = section_with_slices(self.section, self.slip_kernels, self._found)
        for drawn in section.data["surfaces"]:
            drawn["factor_by"] = self.method_label(self.surfaces[drawn["name"]])
        mechanisms = mechanism_figures(self.section, results, self._found)
        if not detailed:
            return [section, *mechanisms]
        fixed = {name: kernel.slip for name, kernel in self.slip_kernels.items()}
        contours = centre_contours(self, self.surfaces, self.slip_kernels, section.data)
        of_methods = {
            n: {m: r for m, r in by.items() if m != WholeSlope.name} for n, by in results.items()
        }
        return [section, *mechanisms, *sample_figures(self, of_methods, fixed), *contours]

    def affords_more_samples(self) -> bool:
        return not any(s.each_sample and not s.is_circle for s in self.surfaces.values())

    def _is_searched_in_each_sample(self, name: str) -> bool:
        return self.surfaces[name].each_sample and self.joint.dimension > 0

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
