"""What the models that cut a section into slices share."""

from abc import abstractmethod
from typing import Any, TypeVar

import numpy as np

from ot_slope.ground import slips
from ot_slope.ground.centres import centre_map
from ot_slope.ground.checks import checked_section, is_ponded
from ot_slope.ground.inputs import Surface
from ot_slope.ground.sketch import section_sketch
from ot_slope.ground.surfaces import Circles
from ot_slope.models.model import Drawing, Model, Results
from ot_slope.models.slope.equilibrium import fellenius
from ot_slope.models.slope.forces import anchored_slice
from ot_slope.models.slope.inputs import SlicedInputs
from ot_slope.models.slope.mechanics import MethodOfSlices, SlipKernel
from ot_slope.probability.limit_state import Kernel

AnyInputs = TypeVar("AnyInputs", bound=SlicedInputs)

_MOST_MAPPED = 2  # searches with contours of their own


class SlicedModel(Model[AnyInputs]):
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
            slip, warnings = slips.find_slip(self.section, surface, method, self.joint, margin)
            self.slip_kernels[name] = SlipKernel(method, slip)
            self.warnings += warnings
        self._warn_of_water_and_anchors()
        return dict(self.slip_kernels)

    def details_of(self, name: str) -> dict[str, Any]:
        return slips.details_of(self.slip_kernels[name].slip)

    def drawings(self, results: Results, thorough: bool) -> list[Drawing]:
        surfaces = [self._sketch(name) for name in self.slip_kernels]
        sketch = section_sketch(self.section) | {"surfaces": surfaces}
        caption = (
            "The section to scale, with every input at its mean. Each surface is given with its "
            "factor of safety, and the one that has the least is cut into its slices."
        )
        drawings = [Drawing("section", "section", caption, sketch)]
        circles = [
            name
            for name, kernel in self.slip_kernels.items()
            if isinstance(kernel.slip.surface, Circles)
        ]
        circles.sort(key=lambda name: not self.surfaces[name].search)
        for name in circles[: _MOST_MAPPED if thorough else 0]:
            drawings += self._contours(name, sketch | {"surfaces": [self._sketch(name)]})
        return drawings

    def _sketch(self, name: str) -> dict[str, Any]:
        kernel = self.slip_kernels[name]
        section, x = kernel.slip.section, kernel.slices_at_means.x
        sides = np.stack([x, kernel.slip.surface.at(x), x, section.ground.at(x)], axis=-1)
        return slips.details_of(kernel.slip) | {
            "name": name,
            "factor": np.ravel(np.asarray(kernel({}).factor_of_safety))[0],
            "slices": section.point(sides.reshape(-1, 2, 2)).round(4),
        }

    def _contours(self, name: str, sketch: dict[str, Any]) -> list[Drawing]:
        kernel = self.slip_kernels[name]
        objectives = {"factor of safety": slips.factor_objective(kernel.method)}
        if self.joint.dimension:
            objectives["β"] = slips.index_objective(kernel.method, self.joint, self.analysis.margin)
        maps = centre_map(kernel.slip, objectives, self.surfaces[name].min_depth)
        return [
            Drawing(
                f"{word}-contours-{name}",
                "centres",
                f"The least {measure}{' by FOSM' * (word == 'beta')} of the circles tried about "
                f"each centre, with the circle of {name}.",
                sketch | {"x": maps["x"], "y": maps["y"], "values": maps[measure], "of": measure},
            )
            for word, measure in zip(("fs", "beta"), objectives, strict=False)
        ]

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
