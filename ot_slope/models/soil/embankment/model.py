"""A limit state for each of an embankment's surfaces."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import quantities_of
from ot_slope.models.capabilities import FigureData, HasOwnMethods, Results
from ot_slope.models.soil.embankment.fragility import Fragility
from ot_slope.models.soil.embankment.inputs import EmbankmentInputs
from ot_slope.models.soil.embankment.mechanics import reduced_friction, yield_coefficient
from ot_slope.models.soil.limit_equilibrium import LimitEquilibriumModel
from ot_slope.models.soil.search import critical
from ot_slope.models.soil.section.checks import refuse
from ot_slope.models.soil.section.inputs import Surface
from ot_slope.models.soil.slices.cutting import Slicing
from ot_slope.models.soil.slices.kernel import MethodOfSlices
from ot_slope.probability.joint import Joint
from ot_slope.probability.variables import Variables

_MAX_COLUMNS = 2000  # of independent values in all
_LEFT_OUT = ("drawdown", "surfaces.composite")
_FINE_SLICES = 400
_OF_WATER = ("piezometric", "permeability", "anisotropy")  # the same for all of a layer's slices
_COARSE = 0.02  # error in the factor of safety from slicing, above which it draws a warning


class Embankment(LimitEquilibriumModel[EmbankmentInputs], HasOwnMethods):
    table = EmbankmentInputs
    own_methods = (Fragility,)

    def prepare(self) -> None:
        refuse(
            self.inputs, _LEFT_OUT, ("mohr-coulomb", "undrained", "shansep"), "Kitaura's equation"
        )
        super().prepare()
        inputs, variables = self.inputs, self.variables
        if inputs.between_slices == "independent" and self.joint.dimension > len(variables.random):
            self.warnings.append(
                "with independent slices the soil's scatter averages out, so Pf depends on the "
                f"number of slices ({inputs.slices}) and is usually too low; compare with "
                'between_slices = "identical"'
            )
        for name, kernel in self.slip_kernels.items():
            # Equal slices straddle corners and boundaries, and a search exploits the error.
            finer = replace(
                kernel, method=replace(kernel.method, slicing=Slicing(_FINE_SLICES, True))
            )
            own, fine = (each({}).first_factor for each in (kernel, finer))
            if inputs.slices < _FINE_SLICES and abs(own / fine - 1) > _COARSE:
                self.warnings.append(
                    f"{name}: {inputs.slices} equal slices give a factor of safety of "
                    f"{own:.3f}, and {_FINE_SLICES} give {fine:.3f}; use more slices"
                )
            if not self.surfaces[name].is_circle:
                self.warnings.append(
                    f"{name}: Kitaura's equation is for a circle, and can be far too low on a "
                    'polyline; compare with the model slope and method = "spencer"'
                )

    def joint_in_space(self, variables: Variables) -> Joint:
        if self.inputs.between_slices == "identical":
            return super().joint_in_space(variables)
        if variables.scales:
            raise StudyError('model.between_slices: a random field needs "identical", the default')
        joint, count = variables.joint(), self.inputs.slices
        in_layers: set[str] = set()
        elsewhere: set[str] = set()
        for key, _, quantity in quantities_of(self.inputs, "model"):
            of_water = any(word in key.rpartition("].")[2] for word in _OF_WATER)
            (in_layers if key.startswith("model.layers") and not of_water else elsewhere).update(
                quantity.variables
            )
        repeated = [name for name in joint.columns if name in in_layers]
        key = 'model.between_slices: "independent"'
        if shared := [name for name in repeated if name in elsewhere]:
            raise StudyError(
                f"{key} gives {shared[0]} a value per slice, so only layers can use it"
            )
        for pair in variables.pearson:
            if (pair[0] in repeated) != (pair[1] in repeated):
                raise StudyError(
                    f"{key} allows no correlation between {' and '.join(pair)}, "
                    "as only one of them has a value per slice"
                )
        if len(repeated) * count > _MAX_COLUMNS:
            raise StudyError(f"{key} takes at most {_MAX_COLUMNS} values in all; use fewer slices")
        return joint.repeated(repeated, count)

    def method_for(self, surface: Surface) -> MethodOfSlices:
        inputs = self.inputs
        slicing, at_centroid = Slicing(inputs.slices, equal=True), inputs.seismic_at == "centroid"
        return MethodOfSlices(
            inputs.fellenius,
            slicing,
            at_centroid,
            {"friction": reduced_friction},
            pressures=self.pressures,
        )

    def method_label(self, surface: Surface) -> str:
        return "Fellenius"

    def details_of(self, name: str) -> dict[str, Any]:
        name = self.surface_of(name)
        surface, own = self.surfaces[name], self._yield_coefficient(name)
        details = super().details_of(name) | {"yield_coefficient": own}
        if surface.search:  # the surface that yields first need not be the critical one
            found = critical.search(
                self.section, surface, partial(yield_coefficient, self.method_for(surface))
            )
            details["least_yield_coefficient"] = min([own, *(each.value for each in found)])
        return details

    def _yield_coefficient(self, name: str) -> float:
        kernel = self.slip_kernels[name]
        return yield_coefficient(kernel.method, kernel.slip.section, kernel.slip.surface)[0]

    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        section, *contours = super().figure_data(results, detailed)
        curves = []
        seismic = self.inputs.seismic
        hazard = self.variables.random.get(seismic.variable or "")
        for name, by_method in results.items():
            if Fragility.name in by_method and (curve := by_method[Fragility.name].curve):
                k = np.linspace(0, curve["seismic"][-1], 300)
                density = hazard and np.ravel(hazard.distribution.computePDF(k[:, None]))
                data = {
                    "curve": curve,
                    "pf": by_method[Fragility.name].pf,
                    "hazard": {"seismic": k, "density": density, "mean": seismic.mean},
                    "yield": self._yield_coefficient(self.surface_of(name)),
                }
                caption = (
                    f"The fragility curve of {name}: its Pf if the seismic coefficient is k. "
                    "Weighted by the hazard's density and summed over k, it gives the Pf."
                )
                curves.append(FigureData(f"fragility-{name}", "fragility", caption, data))
        return [section, *curves, *contours]


MODEL = Embankment
