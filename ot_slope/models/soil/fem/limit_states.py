"""Where a limit state reads the stress: at a point, or along a surface."""

from copy import copy
from dataclasses import replace
from typing import Self, TypeAlias

import numpy as np

from ot_slope.dual import Array, Value, dot
from ot_slope.inputs.quantity import Values
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.fem.margins import Soil, Stress, local_margin
from ot_slope.models.soil.fem.mesh import Places
from ot_slope.models.soil.fem.pieces import Pieces
from ot_slope.models.soil.section.geometry import Section
from ot_slope.models.soil.section.strength import shear_strength
from ot_slope.models.soil.section.surfaces import Polylines, Surfaces
from ot_slope.probability.response import Response, no_driving_force

PIECES = 300  # of a limit state's surface
_ALONG_BEDDING = np.sin(np.radians(5)) + 1e-9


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
    """A straight leg that runs with the `bedding` has the lesser of its strength and the layer's;
    `on_bedding` gives the whole surface the bedding's."""

    def __init__(
        self,
        body: Body,
        section: Section,
        surfaces: Surfaces,
        pieces: int = PIECES,
        bedding: Bedding | None = None,
        on_bedding: bool = False,
    ) -> None:
        self._pieces, self._on_bedding = Pieces.of(section, surfaces, pieces), on_bedding
        self._bedding = bedding if on_bedding or isinstance(surfaces, Polylines) else None
        self._way = -1.0 if section.mirrored else 1.0
        self.soil, self.places = soil_at(body, self._way * self._pieces.x, self._pieces.y)

    def __getitem__(self, columns: Array) -> Self:
        """Those surfaces, without cutting them again."""
        chosen, soil = copy(self), self.soil
        chosen._pieces = Pieces(*(part[:, columns] for part in vars(self._pieces).values()))
        chosen.soil = soil[columns]
        rows = np.arange(soil.x.size).reshape(soil.x.shape)[:, columns].ravel()
        chosen.places = Places(self.places.elements[rows], self.places.weights[rows])
        return chosen

    def read(self, strains: list[Value], values: Values, floored: bool = False) -> Response:
        """R = Σ (c + σ_n′ tan φ) Δl and S = Σ τ Δl, in kN/m. Tension can cancel a piece's strength,
        but not make it negative. With `floored`, a negative c or φ counts as zero too."""
        normal, shear = self._tractions(self.soil.stress(strains, values))
        strength = np.maximum(self._strength(normal, values, floored), 0.0)
        load = dot(shear, self._pieces.length)
        return Response(dot(strength, self._pieces.length), load, (no_driving_force(load),))

    def probes(self) -> Array:
        """Weights on the strains that give the normal and the shear force in each layer."""
        layer, tractions = self.soil.stiff_layer, self._tractions(_of_unit_strains(self.soil))
        forces = (
            t * self._pieces.length * (layer == i) for t in tractions for i in np.unique(layer)
        )
        return np.column_stack([np.ravel(force) for force in forces])

    def _strength(self, normal: Value, values: Values, floored: bool) -> Value:
        def of(*line: Value) -> Value:
            return shear_strength(normal, *(np.maximum(x, 0.0) if floored else x for x in line))

        soil, bedding, pieces = self.soil, self._bedding, self._pieces
        intact = of(soil.cohesion(values), soil.friction(values, np.tan))
        if not bedding:
            return intact
        weak = of(bedding.cohesion.at(values), np.tan(np.radians(bedding.friction.at(values))))
        if self._on_bedding:
            return weak
        dip = self._way * np.radians(bedding.dip.mean)
        along = np.abs(pieces.sin * np.cos(dip) - pieces.cos * np.sin(dip)) <= _ALONG_BEDDING
        return np.where(along & (weak < intact), weak, intact)

    def _tractions(self, stress: Stress) -> tuple[Value, Value]:
        seen = replace(stress, xy=-stress.xy) if self._way < 0 else stress
        return seen.on_plane(self._pieces.sin, self._pieces.cos)


def _of_unit_strains(soil: Soil) -> Stress:
    """The stress for a unit of each strain in turn, along a new first axis."""
    units = np.eye(3)[..., None, None] * np.ones_like(soil.x)
    return soil.stress(list(units), {})


StressCheck: TypeAlias = AtPoint | AlongSurface
