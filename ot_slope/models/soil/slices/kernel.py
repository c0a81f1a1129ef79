"""A method of slices applied: to many surfaces at one point, or to one surface over samples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.slip_surface import SlipSurface
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.cutting import Slices, cut
from ot_slope.models.soil.slices.forces import Forces, forces_on
from ot_slope.probability.response import Response, joined
from ot_slope.probability.shared_analysis import batches

_NUMBERS_AT_ONCE = 32_000  # slices times samples: such arrays stay in the processor's cache


@dataclass(frozen=True)
class MethodOfSlices:
    count: int
    balance: Callable[[Forces], Response]

    @np.errstate(all="ignore")
    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        return self.balance(self.forces(self.cut(section, surfaces, values), values))

    def cut(self, section: Section, surfaces: Surfaces, values: Values) -> Slices:
        crack = section.inputs.crack
        return cut(section, surfaces, self.count, crack and crack.depth.at(values))

    def forces(self, slices: Slices, values: Values) -> Forces:
        return forces_on(slices, values, slices.section.inputs.seismic.at(values))


@dataclass(frozen=True)
class SurfaceKernel:
    """The limit state of one surface."""

    method: MethodOfSlices
    slip: SlipSurface

    @cached_property
    def slices_at_means(self) -> Slices:
        return self.method.cut(self.slip.section, self.slip.surface, {})

    @np.errstate(all="ignore")
    def __call__(self, values: Values) -> Response:
        size = max(1, _NUMBERS_AT_ONCE // self.slices_at_means.x.shape[0])
        parts = batches(values, size)
        return joined([(self.method.balance(self.forces(part)), count) for part, count in parts])

    def forces(self, values: Values) -> Forces:
        crack, slices = self.slip.section.inputs.crack, self.slices_at_means
        if crack and np.ndim(crack.depth.at(values)):  # the one input that moves the slices
            slices = self.method.cut(self.slip.section, self.slip.surface, values)
        return self.method.forces(slices, values)
