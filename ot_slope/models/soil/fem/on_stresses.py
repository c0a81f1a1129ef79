"""The mechanics that a search uses: any surface, on the elastic stresses of any sample."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from ot_slope.dual import Array, Value, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.fem.limit_states import PIECES, AlongSurface
from ot_slope.models.soil.fem.strain_fields import Strained, StrainFields
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.models.soil.slices.equilibrium import SOUND
from ot_slope.models.soil.slices.kernel import Solutions
from ot_slope.probability.response import Response

PIECES_IN_SEARCH, _FEW_PIECES = 60, 30
_PAIRS_AT_ONCE = 400  # their arrays then stay in the processor's cache


@dataclass(frozen=True)
class OnStresses:
    """`bedding` and `on_bedding` are as for `AlongSurface`."""

    is_rigorous: ClassVar[bool] = False
    fields: StrainFields
    bedding: Bedding | None = None
    on_bedding: bool = False
    pieces: int = PIECES_IN_SEARCH
    own: Surfaces | None = None  # the limit state's surface, which is always cut finely
    floored: bool = False
    checked: bool = True

    @property
    def rough(self) -> Self:
        return replace(self, pieces=PIECES_IN_SEARCH if self.pieces == PIECES else _FEW_PIECES)

    @property
    def unchecked(self) -> Self:
        return replace(self, checked=False)

    def with_floor(self) -> Self:
        return replace(self, floored=True)

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        return self.solve(section, surfaces, self.parameters(section.inputs, values)).response

    def parameters(self, inputs: SectionInputs, values: Values) -> Strained:
        return Strained(self.fields, values, self.checked)

    def check_of(self, section: Section, surfaces: Surfaces) -> AlongSurface:
        body, pieces = self.fields.means.body, PIECES if surfaces is self.own else self.pieces
        return AlongSurface(body, section, surfaces, pieces, self.bedding, self.on_bedding)

    @np.errstate(all="ignore")
    def solve(
        self, section: Section, surfaces: Surfaces, parameters: Strained, pairs: Any = None
    ) -> Solutions:
        if pairs is None:
            pairs = np.array(np.broadcast_arrays(range(len(surfaces)), range(len(parameters))))
        if not pairs.size:
            return Solutions(*np.empty((5, 0)))
        cut = self.check_of(section, surfaces) if pairs.shape[1] > len(surfaces) else None
        order, found = np.argsort(pairs[1], kind="stable"), []
        for numbers, samples in _runs(pairs[:, order], parameters.batch):
            chosen = surfaces if len(surfaces) == 1 else surfaces[numbers]
            check = cut[numbers] if cut else self.check_of(section, chosen)
            strains, values = parameters.at(check.places, samples, section.mirrored)
            response = check.read(check.resolved(strains), values, self.floored)
            elastic = self.fields.means.body.is_elastic(values)
            found.append((np.where(elastic, response.resistance, np.nan), response.load))
        resistance, load = (_in_order(parts, order) for parts in zip(*found, strict=True))
        grade = np.where(np.isnan(resistance), -1, SOUND)
        return Solutions(resistance, load, value_of(resistance) / value_of(load), 0 * grade, grade)


def _runs(pairs: Array, batch: int) -> list[Array]:
    """Short runs of pairs, whose ascending samples are all of one batch."""
    batches = np.split(pairs, np.flatnonzero(np.diff(pairs[1] // batch)) + 1, axis=1)
    return [
        each[:, start : start + _PAIRS_AT_ONCE]
        for each in batches
        for start in range(0, each.shape[1], _PAIRS_AT_ONCE)
    ]


def _in_order(parts: tuple[Value, ...], order: Array) -> Value:
    return np.concatenate(parts)[np.argsort(order)]
