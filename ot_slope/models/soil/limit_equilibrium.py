"""What the models that use a method of slices share: a limit state for each surface."""

from abc import abstractmethod
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from ot_slope import limits
from ot_slope.errors import StudyError
from ot_slope.inputs.table import Count
from ot_slope.models.capabilities import FigureData, Results
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.figures.centres_data import centre_contours
from ot_slope.models.soil.figures.samples_data import sample_figures
from ot_slope.models.soil.figures.section_data import section_with_slices
from ot_slope.models.soil.model import SoilModel
from ot_slope.models.soil.search.critical import find_surface
from ot_slope.models.soil.search.each_sample import FIXED, SAMPLES_AT_ONCE, EachSampleKernel
from ot_slope.models.soil.section.checks import is_ponded
from ot_slope.models.soil.section.inputs import SectionInputs, Surface
from ot_slope.models.soil.section.random_fields import long_slices
from ot_slope.models.soil.slices.equilibrium import fellenius
from ot_slope.models.soil.slices.forces import anchored_slice
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SurfaceKernel
from ot_slope.probability.limit_state import Kernel


class LimitEquilibriumInputs(SectionInputs):
    slices: Annotated[Count, Field(ge=2, le=limits.SLICES)] = 50
    pore_pressure_form: Literal["total-weight", "effective-weight"] = "total-weight"


AnyInputs = TypeVar("AnyInputs", bound=LimitEquilibriumInputs)


class LimitEquilibriumModel(SoilModel[AnyInputs]):
    field_keys = ("cohesion", "friction", "unit_weight", "saturated_unit_weight")

    def prepare(self) -> None:
        super().prepare()
        surfaces = self.inputs.surfaces or [Surface(name="critical", search="circle")]
        self.surfaces = {surface.name: surface for surface in surfaces}
        self.slip_kernels: dict[str, SurfaceKernel] = {}
        for name, surface in self.surfaces.items():
            if self._is_searched_in_each_sample(name) and name + FIXED in self.surfaces:
                raise StudyError(
                    f"model.surfaces[{name}]: each_sample adds {name + FIXED!r}; rename yours"
                )
            method = self.method_for(surface)
            slip, warnings = find_surface(
                self.section, surface, method, self.joint, self.analysis.margin
            )
            self.slip_kernels[name] = SurfaceKernel(method, slip)
            self.warnings += warnings
        self._warn_of_water_and_anchors()
        self._warn_of_long_slices()

    @abstractmethod
    def method_for(self, surface: Any) -> MethodOfSlices:
        """The mechanics for an entry of `surfaces`."""

    def failure_modes(self) -> dict[str, FailureMode]:
        kernels: dict[str, Kernel] = {}
        for name, kernel in self.slip_kernels.items():
            if self._is_searched_in_each_sample(name):
                kernels[name] = EachSampleKernel(kernel, self.surfaces[name], self.joint)
                kernels[name + FIXED] = kernel
            else:
                kernels[name] = kernel
        block = SAMPLES_AT_ONCE if len(kernels) > len(self.surfaces) else None
        return {name: FailureMode(kernel, "kN/m", block) for name, kernel in kernels.items()}

    def surface_of(self, limit_state: str) -> str:
        """A search with `each_sample` has two limit states: its own, and its fixed surface's."""
        return limit_state if limit_state in self.surfaces else limit_state.removesuffix(FIXED)

    def details_of(self, name: str) -> dict[str, Any]:
        return self.slip_kernels[self.surface_of(name)].slip.details()

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        section = section_with_slices(self.section, self.slip_kernels)
        if not detailed:
            return [section]
        fixed = {name: kernel.slip for name, kernel in self.slip_kernels.items()}
        contours = centre_contours(self, self.surfaces, self.slip_kernels, section.data)
        return [section, *sample_figures(self, results, fixed), *contours]

    def affords_more_samples(self) -> bool:
        return not any(s.each_sample and not s.is_circle for s in self.surfaces.values())

    def _is_searched_in_each_sample(self, name: str) -> bool:
        return self.surfaces[name].each_sample and self.joint.dimension > 0

    def _warn_of_long_slices(self) -> None:
        for field, scale in self.variables.scales.items():
            for name, kernel in self.slip_kernels.items():
                slices = kernel.slices_at_means
                in_strength = in_weight = np.zeros(slices.width.shape, dtype=bool)
                for i, layer in enumerate(self.inputs.layers):
                    if field in (layer.cohesion.variable, layer.friction.variable):
                        in_strength = in_strength | (slices.in_layers.get(i, 0) > 0)
                    weights = layer.unit_weight, layer.saturated_unit_weight
                    if any(weight and weight.variable == field for weight in weights):
                        in_weight = in_weight | (slices.areas.get(i, 0) > 0)
                run = slices.width * (in_strength | in_weight)
                rise = slices.length * slices.base.sin * in_strength
                if warning := long_slices(field, scale, run, rise):
                    self.warnings.append(f"{name}: {warning}")

    def _warn_of_water_and_anchors(self) -> None:
        kernels = self.slip_kernels
        if is_ponded(self.section):
            self.warnings += [
                f"{name}: Fellenius' method leaves out water pressure between slices, and is "
                "far off under ponded water; use the model slope with another method"
                for name, kernel in kernels.items()
                if getattr(kernel.method.balance, "func", None) is fellenius
            ]
        for i, anchor in enumerate(self.inputs.anchors):
            if not any(
                anchored_slice(kernel.slices_at_means, kernel.slip.section.anchor_rows[i]).any()
                for kernel in kernels.values()
            ):
                self.warnings.append(f"anchor {anchor.name} crosses no slip surface, so holds none")
