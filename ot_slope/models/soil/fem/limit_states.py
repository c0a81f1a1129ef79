"""Where a limit state reads the stress: at a point, or along a surface."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ot_slope.dual import Array, Dual, Value, dot, is_dual
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.full_solve import AtMeans
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.fem.margins import Soil, Stress, local_margin
from ot_slope.models.soil.fem.mesh import Places
from ot_slope.models.soil.fem.pieces import Pieces
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.strength import shear_strength
from ot_slope.models.soil.section.surfaces import Surfaces
from ot_slope.probability.response import Response, no_driving_force

PIECES = 300  # of a limit state's surface
PIECES_IN_SEARCH = 60


def soil_at(body: Body, x: Array, y: Array) -> tuple[Soil, Places]:
    places = body.mesh.locate(np.column_stack([x.ravel(), y.ravel()]))
    return Soil(body, x, y, body.layer_of[places.elements].reshape(x.shape)), places


class AtPoint:
    def __init__(self, body: Body, at: list[float], mode: str, bedding: Bedding | None) -> None:
        self.soil, self.places = soil_at(body, np.array([[at[0]]]), np.array([[at[1]]]))
        self._mode, self._bedding = mode, bedding

    def read(self, strains: list[Value], values: Values) -> Response:
        stress = self.soil.stress(strains, values)
        found = local_margin(self._mode, self.soil, stress, self._bedding, values)
        return Response(found.resistance[0], None if found.load is None else found.load[0])

    def probes(self) -> Array:
        """Weights on the strains that give each component of the stress, at the means."""
        stress = _of_unit_strains(self.soil)
        return np.column_stack([np.ravel(part) for part in (stress.xx, stress.yy, stress.xy)])


class AlongSurface:
    """With `bedding`, the surface has its strength in place of the layers'."""

    def __init__(
        self,
        body: Body,
        section: Section,
        surfaces: Surfaces,
        pieces: int = PIECES,
        bedding: Bedding | None = None,
    ) -> None:
        self._pieces, self._bedding = Pieces.of(section, surfaces, pieces), bedding
        self._way = -1.0 if section.mirrored else 1.0
        self.soil, self.places = soil_at(body, self._way * self._pieces.x, self._pieces.y)

    def read(self, strains: list[Value], values: Values, floored: bool = False) -> Response:
        """R = Σ (c + σ_n′ tan φ) Δl and S = Σ τ Δl, in kN/m. With `floored`, tension can cancel a
        piece's strength but not make it negative."""
        soil, bedding = self.soil, self._bedding
        normal, shear = self._tractions(soil.stress(strains, values))
        if bedding:
            cohesion = bedding.cohesion.at(values)
            tan_friction = np.tan(np.radians(bedding.friction.at(values)))
        else:
            cohesion, tan_friction = soil.cohesion(values), soil.friction(values, np.tan)
        strength = shear_strength(normal - soil.pore_pressure(values), cohesion, tan_friction)
        resistance = dot(np.maximum(strength, 0.0) if floored else strength, self._pieces.length)
        load = dot(shear, self._pieces.length)
        return Response(resistance, load, (no_driving_force(load),))

    def probes(self) -> Array:
        """Weights on the strains that give the normal and the shear force in each layer."""
        layer, tractions = self.soil.stiff_layer, self._tractions(_of_unit_strains(self.soil))
        forces = (
            t * self._pieces.length * (layer == i) for t in tractions for i in np.unique(layer)
        )
        return np.column_stack([np.ravel(force) for force in forces])

    def _tractions(self, stress: Stress) -> tuple[Value, Value]:
        seen = replace(stress, xy=-stress.xy) if self._way < 0 else stress
        return seen.on_plane(self._pieces.sin, self._pieces.cos)


def _of_unit_strains(soil: Soil) -> Stress:
    """The stress for a unit of each strain in turn, along a new first axis."""
    units = np.eye(3)[..., None, None] * np.ones_like(soil.x)
    return soil.stress(list(units), {})


StressCheck: TypeAlias = AtPoint | AlongSurface


@dataclass(frozen=True)
class OnMeanStresses:
    """Many surfaces at once, on the stress field at the means: the mechanics of a search.

    Unless its strength is `floored`, a search ends on a surface in tension that is hardly driven,
    whose factor of safety is as far below zero as it likes.
    """

    means: AtMeans
    floored: bool = True
    pieces: int = PIECES_IN_SEARCH
    bedding: Bedding | None = None

    def __call__(self, section: Section, surfaces: Surfaces, values: Values) -> Response:
        body = self.means.body
        check = AlongSurface(body, section, surfaces, self.pieces, self.bedding)
        spread, shape = body.mesh.from_corners(check.places), check.soil.x.shape
        strains = self.means.strains(spread, values, section.mirrored)
        return check.read([_reshaped(strain, shape) for strain in strains], values, self.floored)


def _reshaped(column: Value, shape: tuple[int, ...]) -> Value:
    if is_dual(column):
        return Dual(column.value.reshape(shape), column.tangent.reshape(*shape, -1))
    return column.reshape(shape)
