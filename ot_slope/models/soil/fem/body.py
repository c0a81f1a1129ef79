"""The elastic body: its stiffness and its loads, each a sum of fixed parts times scalars.

Plane strain and drained, with the base fixed and rollers at the sides. The unknowns are the free
displacements [m], x and y of each node in turn.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ot_slope.dual import Array, Value, plus
from ot_slope.inputs.quantity import Quantity, Values
from ot_slope.models.soil.fem.inputs import ElasticLayer
from ot_slope.models.soil.fem.load_parts import LoadPart, pore_pressure_parts, summed, wetting
from ot_slope.models.soil.fem.mesh import Mesh, Places
from ot_slope.models.soil.section.geometry import Section

_ON_THE_EDGE = 1e-5  # m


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
        self.is_shaken = bool(section.inputs.seismic.mean or section.inputs.seismic.variables)
        self.loads = [part for i in self.present for part in self._weight_of(i)]
        self.loads += self._on_ground() + self._of_pore_pressure()

    @cached_property
    def variables(self) -> list[str]:
        """The random inputs that move the displacements."""
        water = self.section.inputs.water
        used = [q for part in self.loads for q in (*part.factors, part.minus)]
        used += [q for i in self.present for q in self._elastic(i)]
        used += [water.offset for part in self.loads if water and part.wets_at is not None]
        return list(dict.fromkeys(name for q in used if q for name in q.variables))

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
        return summed(loads, self.section, values, mirrored)

    def pore_pressure(self, points: Array, values: Values) -> Value:
        """[kPa], with a row for each row of x and y."""
        parts = pore_pressure_parts(self.section, sparse.eye_array(len(points)), *points.T)
        return plus(np.zeros((len(points), 1)), self.force(parts, values, False))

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
        vertical = self.section.inputs.vertical_seismic
        kinds = [(False, ()), *[(True, (seismic,))] * self.is_shaken]
        for shaking, more in kinds + ([(False, (vertical,))] if vertical else []):
            forces = self._forces(places, -areas * shaking, -areas * (not shaking))
            parts.append(LoadPart(_total(forces), (layer.unit_weight, *more), seismic=shaking))
            if layer.saturated_unit_weight and self.section.table:
                # A point wets evenly as the table rises through a height about it: that of a row
                # of equilateral elements, so that the ground wets at a steady rate.
                height = np.sqrt(3**0.5 * self.mesh.areas[places.elements])
                x, y = self.mesh.points(places).T
                ramps = sparse.hstack([forces * (1 / height), forces * (-1 / height)])
                shape, wets_at = wetting(
                    self.section, ramps, np.tile(x, 2), np.append(y - height / 2, y + height / 2)
                )
                factors = layer.saturated_unit_weight, *more
                parts.append(LoadPart(shape, factors, layer.unit_weight, wets_at, shaking))
        return parts

    def _on_ground(self) -> list[LoadPart]:
        places, runs = self.mesh.outer_quadrature()  # what bears on the base and sides is lost
        (x, y), parts = self.mesh.points(places).T, []
        on_ground = y > self.section.base + _ON_THE_EDGE
        for load in self.section.inputs.loads:
            along = (x - load.between[0]) / (load.between[1] - load.between[0])
            widths = runs[:, 0] * (on_ground & (along > 0) & (along < 1))
            parts.append(LoadPart(_total(self._forces(places, 0.0, -widths)), (load.pressure,)))
            if load.end_pressure:
                ramp = _total(self._forces(places, 0.0, -widths * along))
                parts.append(LoadPart(ramp, (load.end_pressure,), load.pressure))
        if water := self.section.inputs.water:
            forces = self._forces(places, runs[:, 1] * on_ground, -runs[:, 0] * on_ground)
            shape, wets_at = wetting(self.section, forces, x, y)
            parts.append(LoadPart(shape, (water.unit_weight,), wets_at=wets_at))
        return parts

    def _of_pore_pressure(self) -> list[LoadPart]:
        """It swells the ground. With a pond's weight, that gives buoyancy and the seepage force."""
        (places, areas), (xx, yy, _) = self.mesh.quadrature, self.corner_strains
        if not (self.section.table or any(layer.ru for layer in self.layers)):
            return []
        swelling = (self.mesh.from_corners(places) @ (xx + yy)).T * areas
        return pore_pressure_parts(self.section, swelling, *self.mesh.points(places).T)


def _total(forces: Any) -> Array:
    return np.reshape(forces.sum(axis=1), (-1, 1))
