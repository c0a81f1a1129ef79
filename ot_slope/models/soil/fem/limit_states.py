"""Where a limit state reads the stress: at a point, or along a surface."""

from copy import copy
from typing import Any, Self, TypeAlias

import numpy as np
from scipy import sparse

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
_UNIT_STRAINS = list(np.eye(3)[..., None, None])  # of each kind in turn, along a first axis
_SHARE_IN_TENSION = 0.3
WITH_BEDDING = 5.0  # degrees, within which a leg runs with it
_ALONG_BEDDING = np.sin(np.radians(WITH_BEDDING)) + 1e-9


def soil_at(body: Body, x: Array, y: Array) -> tuple[Soil, Places]:
    places = body.mesh.locate(np.column_stack([x.ravel(), y.ravel()]))
    return Soil(body, x, y, body.layer_of[places.elements].reshape(x.shape)), places


class AtPoint:
    def __init__(self, body: Body, at: list[float], mode: str, bedding: Bedding | None) -> None:
        self.soil, self.places = soil_at(body, np.array([[at[0]]]), np.array([[at[1]]]))
        self._mode, self._bedding = mode, bedding

    @property
    def operator(self) -> Any:
        """From the unknowns to the three strains that `read` takes."""
        return self.soil.body.strains(self.places)

    def read(self, strains: list[Value], values: Values) -> Response:
        stress = self.soil.stress(strains, values)
        found = local_margin(self._mode, self.soil, stress, self._bedding, values)
        return Response(found.resistance[0], None if found.load is None else found.load[0])

    def probes(self) -> Array:
        """Weights on the strains that give each component of the stress, at the means."""
        stress = self.soil.stress(_UNIT_STRAINS, {})
        return np.column_stack([np.ravel(part) for part in (stress.xx, stress.yy, stress.xy)])

    def local_probes(self) -> Array:
        return np.empty((3, 0))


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

    @property
    def operator(self) -> Any:
        """From the unknowns to the `resolved` strains of one surface."""
        shape = (3, *self.soil.x.shape)
        blocks = [
            [sparse.diags_array(weights.ravel()) for weights in np.broadcast_to(row, shape)]
            for row in self.resolved(_UNIT_STRAINS)
        ]
        return sparse.block_array(blocks) @ self.soil.body.strains(self.places)

    def resolved(self, strains: list[Value]) -> list[Value]:
        """From ε_xx, ε_yy and γ_xy to the strains that `read` takes: of volume, across each piece,
        and half the shear along it."""
        xx, yy, xy = strains
        tensor = Stress(xx, yy, self._way / 2 * xy)
        return [xx + yy, *tensor.on_plane(self._pieces.sin, self._pieces.cos)]

    def read(self, strains: list[Value], values: Values, floored: bool = False) -> Response:
        """R = Σ (c + σ_n′ tan φ) Δl and S = Σ τ Δl, in kN/m. Tension can cancel a piece's strength,
        but not make it negative. With `floored`, a negative c or φ counts as zero too."""
        normal, shear = self._tractions(strains, values)
        strength = np.maximum(self._strength(normal, values, floored), 0.0)
        load = dot(shear, self._pieces.length)
        return Response(dot(strength, self._pieces.length), load, (no_driving_force(load),))

    def probes(self) -> Array:
        """Weights on the strains that give the sums of the normal, the shear and the mean stress in
        each layer. The last lets Poisson's ratio differ from its mean."""
        layer, (lame, shear) = self.soil.stiff_layer, self.soil.lame({})
        forces = (
            part * self._pieces.length * (layer == i)
            for part in (*self._tractions(_UNIT_STRAINS, {}), (lame + shear) * _UNIT_STRAINS[0])
            for i in np.unique(layer)
        )
        return np.column_stack([np.ravel(force) for force in forces])

    def local_probes(self) -> Array:
        """A share of the normal force near the crest, where tension may cancel some strength."""
        pieces, (normal, _) = self._pieces, self._tractions(_UNIT_STRAINS, {})
        near_crest = np.cumsum(pieces.length, axis=0) > 0.8 * pieces.length.sum()
        return np.reshape(_SHARE_IN_TENSION * normal * pieces.length * near_crest, (-1, 1))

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

    def _tractions(self, strains: list[Value], values: Values) -> tuple[Value, Value]:
        (volume, across, along), (lame, shear) = strains, self.soil.lame(values)
        return -lame * volume - 2 * shear * across, -2 * shear * along


StressCheck: TypeAlias = AtPoint | AlongSurface
