"""What the models that cut a section into slices share."""

from abc import abstractmethod
from typing import Any, TypeVar

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models.model import FigureData, Results
from ot_slope.models.soil.figures.samples_data import (
    Samples,
    failing_surfaces,
    likeliest,
    realisations,
)
from ot_slope.models.soil.figures.section_data import section_data
from ot_slope.models.soil.model import SoilModel
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.search.centre_grid import centre_map
from ot_slope.models.soil.search.each_sample import SAMPLES_AT_ONCE, EachSampleKernel
from ot_slope.models.soil.section.checks import checked_section, is_ponded
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.section.random_fields import long_slices
from ot_slope.models.soil.slices.equilibrium import fellenius
from ot_slope.models.soil.slices.forces import anchored_slice
from ot_slope.models.soil.slices.inputs import LimitEquilibriumInputs
from ot_slope.models.soil.slices.kernel import MethodOfSlices, SlipKernel
from ot_slope.probability.limit_state import Kernel

AnyInputs = TypeVar("AnyInputs", bound=LimitEquilibriumInputs)

_FIXED = ".fixed"


class LimitEquilibriumModel(SoilModel[AnyInputs]):
    field_keys = ("cohesion", "friction", "unit_weight", "saturated_unit_weight")
    load_unit = "kN/m"

    @abstractmethod
    def method_for(self, surface: Any) -> MethodOfSlices:
        """The mechanics for an entry of `surfaces`."""

    def kernels(self) -> dict[str, Kernel]:
        self.section, warnings = checked_section(self.inputs)
        self.warnings += warnings
        written = self.inputs.surfaces or [Surface(name="critical", search="circle")]
        self.surfaces = {surface.name: surface for surface in written}
        self.slip_kernels: dict[str, SlipKernel] = {}
        for name, surface in self.surfaces.items():
            method, margin = self.method_for(surface), self.analysis.margin
            slip, warnings = critical.find_surface(
                self.section, surface, method, self.joint, margin
            )
            self.slip_kernels[name] = SlipKernel(method, slip)
            self.warnings += warnings
        self._warn_of_water_and_anchors()
        self._warn_of_long_slices()
        kernels: dict[str, Kernel] = {}
        for name, kernel in self.slip_kernels.items():
            if not (self.surfaces[name].each_sample and self.joint.dimension):
                kernels[name] = kernel
            elif name + _FIXED in self.surfaces:
                raise StudyError(
                    f"model.surfaces[{name}]: each_sample adds {name + _FIXED!r}; rename yours"
                )
            else:
                kernels[name] = EachSampleKernel(kernel, self.surfaces[name], self.joint)
                kernels[name + _FIXED] = kernel
                self.block_size = SAMPLES_AT_ONCE
        return kernels

    def surface_of(self, limit_state: str) -> str:
        """A search with `each_sample` has two limit states: its own, and its fixed surface's."""
        return limit_state if limit_state in self.surfaces else limit_state.removesuffix(_FIXED)

    def details_of(self, name: str) -> dict[str, Any]:
        return critical.details_of(self.slip_kernels[self.surface_of(name)].slip)

    def drawings(self, results: Results, detailed: bool) -> list[FigureData]:
        surfaces = [self._sketch(name) for name in self.slip_kernels]
        sketch = section_data(self.section) | {"surfaces": surfaces}
        caption = "The section to scale, with every input at its mean. " + (
            "The surface of least factor of safety is cut into its slices."
            if len(surfaces) > 1
            else "The sliding mass is cut into its slices."
        )
        drawings = [FigureData("section", "section", caption, sketch)]
        if detailed:
            drawings += self._of_samples(results)
        circles = [surface for surface in surfaces if surface["centre"] is not None]
        if detailed and circles:
            # With a field, each circle's β would need a slope for every cell.
            measures = (
                ["fs", "beta"] if self.joint.dimension and not self.variables.scales else ["fs"]
            )
            drawings += [self._contours(measure, circles, sketch) for measure in measures]
        return drawings

    def affords_more_samples(self) -> bool:
        return not any(s.each_sample and not s.is_circle for s in self.surfaces.values())

    def _of_samples(self, results: Results) -> list[FigureData]:
        states, sketch = self.limit_states, section_data(self.section)
        roaming = [n for n, state in states.items() if isinstance(state.kernel, EachSampleKernel)]
        if not (roaming or self.variables.scales):
            return []
        shown = likeliest(self, roaming or states, results)
        samples = {
            name: Samples.of(states[name], results[name], self.analysis.seed)
            for name in roaming or [shown]
        }
        drawings = realisations(self, samples[shown], self.slip_kernels[shown].slip, sketch)
        for name in roaming:
            drawings += failing_surfaces(samples[name], results, name + _FIXED, sketch)
        return drawings

    def _sketch(self, name: str) -> dict[str, Any]:
        kernel = self.slip_kernels[name]
        section, x = kernel.slip.section, kernel.slices_at_means.x
        sides = np.stack([x, kernel.slip.surface.at(x), x, section.ground.at(x)], axis=-1)
        return critical.details_of(kernel.slip) | {
            "name": name,
            "factor": np.ravel(np.asarray(kernel({}).factor_of_safety))[0],
            "slices": section.point(sides.reshape(-1, 2, 2)).round(4),
        }

    def _contours(
        self, measure: str, circles: list[dict[str, Any]], sketch: dict[str, Any]
    ) -> FigureData:
        """About the circle that was sought for this measure, or else that of least factor."""

        def rank(circle: dict[str, Any]) -> tuple[bool, float]:
            written = self.surfaces[circle["name"]]
            sought = written.search and written.minimise == measure
            return not sought, np.fmin(circle["factor"], np.inf)

        circle = min(circles, key=rank)
        name = circle["name"]
        kernel = self.slip_kernels[name]
        if measure == "fs":
            of, objective = "factor of safety", critical.factor_objective(kernel.method)
        else:
            of = "β by FOSM"
            objective = critical.index_objective(kernel.method, self.joint, self.analysis.margin)
        grid = centre_map(kernel.slip, objective, self.surfaces[name].min_depth)
        caption = f"The least {of} of the circles tried about each centre, with that of {name}."
        data = sketch | grid | {"surfaces": [circle], "of": of}
        return FigureData(f"{measure}-contours", "centres", caption, data)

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
                f"{name}: Fellenius' method leaves out the water's side forces, and is far off "
                "under ponded water; use the model slope with another method"
                for name, kernel in kernels.items()
                if getattr(kernel.method.balance, "func", None) is fellenius
            ]
        for i, anchor in enumerate(self.inputs.anchors):
            if not any(
                anchored_slice(kernel.slices_at_means, kernel.slip.section.anchor_rows[i]).any()
                for kernel in kernels.values()
            ):
                self.warnings.append(f"anchor {anchor.name} crosses no slip surface, so holds none")
