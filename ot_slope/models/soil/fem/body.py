"""The elastic body: its stiffness and its loads, each a sum of fixed parts times scalars.

Plane strain, with the base fixed and rollers at the sides. The unknowns are the free
displacements [m], x and y of each node in turn.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, chain, plus, value_of
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.soil.fem.inputs import ElasticLayer
from ot_slope.models.soil.fem.mesh import Mesh, Places
from ot_slope.models.soil.section.geometry import Section

_ON_THE_EDGE = 1e-5  # m


@dataclass(frozen=True)
class LoadPart:
    """Nodal forces `shape` times the product of `factors`, less `minus` from the first of them.

    With `wets_at`, `shape` has a column for each of those ascending offsets of the water table,
    which counts for as much as the table stands above it.
    """

    shape: Any
    factors: tuple[Quantity, ...]
    minus: Quantity | None = None
    wets_at: Array | None = None
    seismic: bool = False  # it points to the left, and turns with the slide

    def scale(self, values: Values, mirrored: bool) -> Value:
        scale = self.factors[0].at(values) - (self.minus.at(values) if self.minus else 0.0)
        for factor in self.factors[1:]:
            scale = scale * factor.at(values)
        return -scale if self.seismic and mirrored else scale

    def at(self, offset: Value) -> Value:
        """A column of forces for each of the table's offsets, before scaling."""
        if self.wets_at is None:
            return self.shape
        level = np.atleast_1d(value_of(offset))
        if sparse.issparse(self.shape):
            wet = level > self.wets_at[:, None]
            slope, start = self.shape @ (wet * 1.0), self.shape @ (wet * self.wets_at[:, None])
        else:
            slope, start = self._running_sums[:, :, np.searchsorted(self.wets_at, level)]
        return chain(slope * level - start, [(slope, offset)])

    @cached_property
    def _running_sums(self) -> Array:
        terms = np.stack([self.shape, self.shape * self.wets_at])
        return np.cumsum(np.pad(terms, ((0, 0), (0, 0), (1, 0))), axis=2)


class Body:
    def __init__(self, section: Section, layers: list[ElasticLayer], mesh: Mesh) -> None:
        self.section, self.layers, self.mesh = section, layers, mesh
        bands = section.strata.band_at(*mesh.centroids.T)
        self.layer_of = np.array(section.strata.layers)[bands]  # by element
        self.present: list[int] = np.unique(self.layer_of).tolist()
        x, y = mesh.nodes.T
        on_base = y < section.base + _ON_THE_EDGE
        on_side = (x < x.min() + _ON_THE_EDGE) | (x > x.max() - _ON_THE_EDGE)
        (free,) = np.nonzero(~np.column_stack([on_base | on_side, on_base]).ravel())
        spread = sparse.eye_array(2 * len(x), format="csr")[:, free]
        # From the unknowns to every node's displacement in x, and in y.
        self.along_x, self.along_y = spread[0::2], spread[1::2]
        by_x, by_y = mesh.corner_slopes
        shear = by_y @ self.along_x + by_x @ self.along_y
        self.corner_strains = by_x @ self.along_x, by_y @ self.along_y, shear
        self.stiffnesses = [matrix for i in self.present for matrix in self._stiffness_of(i)]
        self.loads = [part for i in self.present for part in self._weight_of(i)] + self._on_ground()

    @cached_property
    def variables(self) -> list[str]:
        """The random inputs that move the displacements."""
        water = self.section.inputs.water
        used = [q for part in self.loads for q in (*part.factors, part.minus)]
        used += [q for i in self.present for q in self._elastic(i)]
        used += [water.offset for part in self.loads if water and part.wets_at is not None]
        return list(dict.fromkeys(q.variable for q in used if q and q.variable))

    def strains(self, places: Places) -> sparse.csr_array:
        """From the unknowns to ε_xx at every place, then ε_yy, then γ_xy."""
        spread = self.mesh.from_corners(places)
        return sparse.vstack([spread @ strain for strain in self.corner_strains], format="csr")

    def lame(self, layer: int, values: Values) -> tuple[Value, Value]:
        """λ and μ [kPa]."""
        modulus, poisson = (quantity.at(values) for quantity in self._elastic(layer))
        shear = modulus / (2 * (1 + poisson))
        return 2 * shear * poisson / (1 - 2 * poisson), shear

    def moduli(self, values: Values) -> list[Value]:
        """The scalar of each of `stiffnesses`."""
        return [modulus for i in self.present for modulus in self.lame(i, values)]

    def is_elastic(self, values: Values) -> Array:
        """False for a sample whose stiffness is not positive, and so has no solution."""
        sound = np.array(True)
        for i in self.present:
            modulus, poisson = (quantity.at(values) for quantity in self._elastic(i))
            sound = sound & (modulus > 0) & (poisson > -1) & (poisson < 0.5)
        return sound

    def force(self, loads: list[LoadPart], values: Values, mirrored: bool) -> Value:
        """The sum of `loads`, which are ours or a projection of them: a column per sample."""
        water = self.section.inputs.water
        offset = water.offset.at(values) if water else 0.0
        return plus(*(part.at(offset) * part.scale(values, mirrored) for part in loads))

    def _elastic(self, layer: int) -> tuple[Quantity, Quantity]:
        return self.layers[layer].youngs_modulus, self.layers[layer].poisson

    def _points_in(self, layer: int) -> tuple[Places, Array]:
        places, areas = self.mesh.quadrature
        inside = self.layer_of[places.elements] == layer
        return Places(places.elements[inside], places.weights[inside]), areas[inside]

    def _stiffness_of(self, layer: int) -> tuple[Any, Any]:
        """Per unit of λ, and of μ."""
        places, areas = self._points_in(layer)
        spread = sparse.diags_array(np.sqrt(areas)) @ self.mesh.from_corners(places)
        xx, yy, xy = (spread @ strain for strain in self.corner_strains)
        volume, shape = xx + yy, sparse.vstack([2**0.5 * xx, 2**0.5 * yy, xy], format="csr")
        return (volume.T @ volume).tocsc(), (shape.T @ shape).tocsc()

    def _forces(self, places: Places, x: Array | float, y: Array | float) -> Any:
        """Nodal forces, in a column for the force (x, y) at each place."""
        shapes = self.mesh.shapes(places).T
        return self.along_x.T @ (shapes * x) + self.along_y.T @ (shapes * y)

    def _weight_of(self, index: int) -> list[LoadPart]:
        layer, seismic = self.layers[index], self.section.inputs.seismic
        places, areas = self._points_in(index)
        parts = []
        for shaking in (False, True) if seismic.mean or seismic.variable else (False,):
            forces = self._forces(places, -areas * shaking, -areas * (not shaking))
            more = (seismic,) * shaking
            parts.append(LoadPart(_total(forces), (layer.unit_weight, *more), seismic=shaking))
            if layer.saturated_unit_weight and self.section.table:
                # A point wets evenly as the table rises through a height about it: that of a row
                # of equilateral elements, so that the ground wets at a steady rate.
                height = np.sqrt(3**0.5 * self.mesh.areas[places.elements])
                above = self._above_table(places)
                ramps = sparse.hstack([forces * (1 / height), forces * (-1 / height)])
                shape, wets_at = self._wetting(
                    ramps, np.append(above - height / 2, above + height / 2)
                )
                factors = layer.saturated_unit_weight, *more
                parts.append(LoadPart(shape, factors, layer.unit_weight, wets_at, shaking))
        return parts

    def _on_ground(self) -> list[LoadPart]:
        places, runs = self.mesh.outer_quadrature()  # what bears on the base and sides is lost
        (x, y), parts = self.mesh.points(places).T, []
        on_ground = y > self.section.base + _ON_THE_EDGE
        for load in self.section.inputs.loads:
            covered = on_ground & (load.between[0] < x) & (x < load.between[1])
            forces = self._forces(places, 0.0, -runs[:, 0] * covered)
            parts.append(LoadPart(_total(forces), (load.pressure,)))
        if water := self.section.inputs.water:
            forces = self._forces(places, runs[:, 1] * on_ground, -runs[:, 0] * on_ground)
            shape, wets_at = self._wetting(forces, self._above_table(places))
            parts.append(LoadPart(shape, (water.unit_weight,), wets_at=wets_at))
        return parts

    def _above_table(self, places: Places) -> Array:
        assert self.section.table is not None
        x, y = self.mesh.points(places).T
        return y - self.section.table.at(x)

    def _wetting(self, forces: Any, wets_at: Array) -> tuple[Any, Array | None]:
        water = self.section.inputs.water
        assert water is not None
        if not water.offset.variable:
            return forces @ np.maximum(water.offset.mean - wets_at, 0.0)[:, None], None
        order = np.argsort(wets_at)
        return forces.tocsc()[:, order], wets_at[order]


def _total(forces: Any) -> Array:
    return np.reshape(forces.sum(axis=1), (-1, 1))
