"""What the models with slip surfaces share, whatever judges those: a limit state for each."""

from collections.abc import Iterable, Mapping
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.models.capabilities import FigureData, HasWholeSlope, Results, Scope
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.figures.samples_data import sample_figures
from ot_slope.models.soil.figures.section_data import mechanism_figures
from ot_slope.models.soil.model import AnySection, SoilModel
from ot_slope.models.soil.search.critical import CriticalKernel, Found
from ot_slope.models.soil.search.each_sample import FIXED, SAMPLES_AT_ONCE, EachSampleKernel
from ot_slope.models.soil.search.whole_slope.least import LeastKernel
from ot_slope.models.soil.search.whole_slope.method import WholeSlope, kept_surfaces
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.slices.kernel import Mechanics, SurfaceKernel
from ot_slope.probability.limit_state import Kernel

_HIGHER = "the whole slope's Pf can be far higher."
_OF_SYSTEM = f"It is of those surfaces alone: {_HIGHER}"
_ON_CRITICAL = Scope(caveat=f"It is of the critical surface alone: {_HIGHER}", of_system=_OF_SYSTEM)
_ON_SPECIFIED = Scope(caveat=f"It is of one specified surface: {_HIGHER}", of_system=_OF_SYSTEM)


class ModelWithSurfaces(SoilModel[AnySection], HasWholeSlope):
    whole_slope = WholeSlope

    def prepare(self) -> None:
        super().prepare()
        self.surfaces: dict[str, Surface] = {}
        self.slip_kernels: dict[str, SurfaceKernel] = {}
        self._found: dict[str, Found] = {}
        for name in (each.name for each in self.inputs.surfaces if each.each_sample):
            if self.joint.dimension and name + FIXED in self._names_taken():
                raise StudyError(
                    f"model.surfaces[{name}]: each_sample adds {name + FIXED!r}; rename yours"
                )

    def failure_modes(self) -> dict[str, FailureMode]:
        kernels: dict[str, Kernel] = {}
        for name, kernel in self.slip_kernels.items():
            each_sample = self.surfaces[name].each_sample and self.joint.dimension
            if isinstance(kernel, CriticalKernel) and each_sample:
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

    def least_kernel(self, name: str, seed: int) -> Kernel:
        return LeastKernel(kept_surfaces(self.limit_states[name]), seed)

    def scope_of(self, name: str) -> Scope:
        surface = self.surfaces[self.surface_of(name)]
        if surface.each_sample:
            return Scope() if name in self.surfaces else Scope("repeated")
        return _ON_CRITICAL if surface.search else _ON_SPECIFIED

    def details_of(self, name: str) -> dict[str, Any]:
        return self._found[self.surface_of(name)].details()

    def affords_more_samples(self) -> bool:
        return not any(s.each_sample and not s.is_circle for s in self.surfaces.values())

    def _names_taken(self) -> list[str]:
        return [each.name for each in self.inputs.surfaces]

    def _add(
        self, surface: Surface, method: Mechanics, found: Found, shared: Kernel | None = None
    ) -> None:
        self.surfaces[surface.name], self._found[surface.name] = surface, found
        self.slip_kernels[surface.name] = (
            CriticalKernel(method, found.slip, surface, shared=shared)
            if surface.search
            else SurfaceKernel(method, found.slip, shared=shared)
        )

    def _mechanism_figures(self, results: Results) -> list[FigureData]:
        return mechanism_figures(self.section, results, self._found)

    def _sample_figures(self, results: Results, names: Iterable[str]) -> list[FigureData]:
        """Of the likeliest to fail of those limit states."""
        of_methods: Mapping[str, Any] = {
            name: {m: result for m, result in results[name].items() if m != WholeSlope.name}
            for name in names
        }
        return sample_figures(self, of_methods, {n: f.slip for n, f in self._found.items()})
