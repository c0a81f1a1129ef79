"""What the models that use a method of slices share: finding each surface, and its figures."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from pydantic import Field

from ot_slope import limits
from ot_slope.inputs.table import Count
from ot_slope.models.capabilities import (
    FigureData,
    HasSlices,
    Results,
    Scope,
    SliceTable,
    WarnsOfResults,
)
from ot_slope.models.model import FailureMode
from ot_slope.models.soil.figures.base_stresses_data import base_stresses
from ot_slope.models.soil.figures.centres_data import centre_contours
from ot_slope.models.soil.figures.section_data import section_with_slices
from ot_slope.models.soil.search.critical import Found, find_surface
from ot_slope.models.soil.search.doubts import passed_over
from ot_slope.models.soil.search.objectives import Factors, Objective, WithRough, index_objective
from ot_slope.models.soil.section.inputs import SectionInputs, Surface
from ot_slope.models.soil.section.layers import STRENGTH_KEYS
from ot_slope.models.soil.section.pressures import PressureGrid
from ot_slope.models.soil.slices.checks import slice_warnings
from ot_slope.models.soil.slices.equilibrium import FELLENIUS, FELLENIUS_EFFECTIVE, NO_ROOT, SOUND
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.models.soil.slices.table import slice_table
from ot_slope.models.soil.with_surfaces import ModelWithSurfaces

if TYPE_CHECKING:
    from ot_slope.models.soil.seepage.field import SeepageField

_OWN_SOLVES = 32  # samples in a block, where each needs its own seepage solution
_ROUGH = 0.005  # an error in the factor of safety
_PASSED_OVER = "It may be unsafe, as the search passed over circles that the method cannot solve."


class LimitEquilibriumInputs(SectionInputs):
    slices: Annotated[Count, Field(ge=2, le=limits.SLICES)] = 50
    pore_pressure_form: Literal["total-weight", "effective-weight"] = "total-weight"

    @property
    def surfaces_or_a_search(self) -> list[Surface]:
        return self.surfaces or [Surface(name="critical", search="circle")]

    def in_effect(self) -> dict[str, Any]:
        return dict(self) | {"surfaces": self.surfaces_or_a_search}

    @property
    def fellenius(self) -> int:
        return FELLENIUS_EFFECTIVE if self.pore_pressure_form == "effective-weight" else FELLENIUS


AnyInputs = TypeVar("AnyInputs", bound=LimitEquilibriumInputs)


class LimitEquilibriumModel(ModelWithSurfaces[AnyInputs], HasSlices, WarnsOfResults):
    field_keys = (
        *(key for key in STRENGTH_KEYS if key != "bedding" and not key.endswith("gradient")),
        *("undrained_intercept", "undrained_angle", "unit_weight", "saturated_unit_weight"),
    )

    def prepare(self) -> None:
        super().prepare()
        self._doubts: dict[str, str] = {}
        self.seepage: SeepageField | None = None
        if self.inputs.seepage:
            from ot_slope.models.soil.seepage import field  # the mesher is slow to import

            self.seepage = field.SeepageField(self.section, self.variables)
        water = self.inputs.water
        self.pressures = PressureGrid(water) if water and water.grid else self.seepage
        for surface in self.inputs.surfaces_or_a_search:
            self._add(surface, self.method_for(surface), self._find(surface))
        self.warnings += slice_warnings(self.section, self.slip_kernels, self.variables)

    @abstractmethod
    def method_for(self, surface: Any) -> MethodOfSlices:
        """The mechanics for an entry of `surfaces`."""

    @abstractmethod
    def method_label(self, surface: Any) -> str:
        """Its name, to stand beside a factor of safety."""

    def failure_modes(self) -> dict[str, FailureMode]:
        modes = super().failure_modes()
        if not (self.seepage and self.seepage.is_costly):
            return modes
        return {name: replace(mode, block_size=_OWN_SOLVES) for name, mode in modes.items()}

    def affords_more_samples(self) -> bool:
        return super().affords_more_samples() and not (self.seepage and self.seepage.is_costly)

    def details(self, results: Results) -> dict[str, Any]:
        if not self.seepage:
            return super().details(results)
        from ot_slope.models.soil.seepage.flow_net import flow_and_exit

        checked = {"interpolation_error": self._shortcut_error} if self.seepage.interpolates else {}
        return super().details(results) | {"seepage": flow_and_exit(self.seepage) | checked}

    def warnings_after(self, results: Results, said: list[str]) -> list[str]:
        if not (self.seepage and self.seepage.interpolates and self._shortcut_error > _ROUGH):
            return said
        return [
            "seepage is interpolated between solutions, which moves a factor of safety by up to "
            f"{100 * self._shortcut_error:.1f} %; set seepage.interpolate = false to solve "
            "each sample",
            *said,
        ]

    @cached_property
    def _shortcut_error(self) -> float:
        assert self.seepage
        return self.seepage.interpolation_error(self.slip_kernels.values(), self.joint)

    def scope_of(self, name: str) -> Scope:
        surface = self.surfaces[self.surface_of(name)]
        doubt = self._doubts.get(surface.name, "")
        return replace(super().scope_of(name), factor_by=self.method_label(surface), doubt=doubt)

    def slice_tables(self) -> dict[str, SliceTable]:
        return self._slice_tables

    @cached_property
    def _slice_tables(self) -> dict[str, SliceTable]:
        tables = {name: slice_table(kernel) for name, kernel in self.slip_kernels.items()}
        factor = self.analysis.model_factor.mean if self.analysis.model_factor else None
        return {name: replace(own, model_factor=factor) for name, own in tables.items() if own}

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        section = section_with_slices(self.section, self.slip_kernels, self._found)
        if self.seepage:
            from ot_slope.models.soil.figures.flow_net_data import with_flow_net

            section, *net = with_flow_net(section, self.seepage)
        for drawn in section.data["surfaces"]:
            drawn["factor_by"] = self.method_label(self.surfaces[drawn["name"]])
        figures = [section, *(net if self.seepage else ()), *self._mechanism_figures(results)]
        if detailed and (tables := self._slice_tables):
            factors = {drawn["name"]: drawn["factor"] for drawn in section.data["surfaces"]}
            lowest = min(tables, key=factors.__getitem__)
            figures.append(base_stresses(lowest, tables[lowest]))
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
