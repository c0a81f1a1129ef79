"""First-order moments of every field, and the maps of the local margins."""

from typing import Any

import numpy as np
from scipy import special

from ot_slope.dual import Array, Dual, Value, tangent_of, value_of
from ot_slope.errors import StudyError, suggest
from ot_slope.models.soil.fem.full_solve import AtMeans
from ot_slope.models.soil.fem.inputs import Bedding
from ot_slope.models.soil.fem.margins import Soil, local_margin
from ot_slope.probability.joint import Joint


class Fields:
    """The fields of a finite element study, to first order in its variables.

    `nodes` holds each node's x and y [m], and `elements` each triangle's nodes: its corners
    anticlockwise, then its mid-sides if it is quadratic. `displacement_x` and `displacement_y` [m]
    have a value per node. The others [kPa] have one per element, at its centroid: the total
    stresses `stress_xx`, `stress_yy`, `stress_xy`, `sigma_1`, `sigma_2` and `tau_max`, compression
    positive; `pore_pressure`; and the margins `shear`, `tension` and, with bedding, `bedding`.
    """

    @np.errstate(all="ignore")
    def __init__(
        self, means: AtMeans, joint: Joint, bedding: Bedding | None, mirrored: bool
    ) -> None:
        body, mesh = means.body, means.body.mesh
        self.nodes: Array = mesh.nodes.copy()
        self.elements: Array = mesh.elements.copy()
        self.centroids: Array = mesh.centroids.copy()
        self.variables: list[str] = list(joint.columns)
        self._joint = joint
        # An element reads one cell of a random field, so one derivative serves all of its cells.
        spans = [np.r_[at] for at in joint.columns.values()]
        seeds = np.eye(len(spans)).repeat([len(span) for span in spans], axis=0)
        values = joint.by_name(Dual(joint.means[None], seeds))
        self._first = np.array([span[0] for span in spans], dtype=int)
        self._cells = np.tile(self._first, (len(mesh.elements), 1))
        for quantity in (q for layer in body.layers for q in (layer.c, layer.phi)):
            if quantity.cells and quantity.variable:
                i = self.variables.index(quantity.variable)
                self._cells[:, i] = self._first[i] + quantity.cells.index(*mesh.centroids.T)
        soil = Soil(body, mesh.centroids[:, :1], mesh.centroids[:, 1:], body.layer_of[:, None])
        strains = means.strains(mesh.centres, values, mirrored)
        stress = soil.stress(strains, values)
        modes = ("shear", "tension", "bedding") if bedding else ("shear", "tension")
        self._margins = {m: local_margin(m, soil, stress, bedding, values) for m in modes}
        pore_pressure = body.pore_pressure(mesh.centroids, values)
        stress = stress.total(pore_pressure)
        self._fields: dict[str, Value] = {
            "displacement_x": means.observed(body.along_x, values, mirrored),
            "displacement_y": means.observed(body.along_y, values, mirrored),
            "stress_xx": stress.xx,
            "stress_yy": stress.yy,
            "stress_xy": stress.xy,
            "sigma_1": stress.mean + stress.max_shear,
            "sigma_2": stress.mean - stress.max_shear,
            "tau_max": stress.max_shear,
            "pore_pressure": pore_pressure,
            **{mode: response.margin for mode, response in self._margins.items()},
        }
        self.names: list[str] = list(self._fields)
        self.margins: list[str] = list(modes)

    def mean(self, name: str) -> Array:
        return np.array(value_of(self._field(name))[:, 0])

    def sd(self, name: str) -> Array:
        return np.sqrt(self.covariance(name, slice(None), slice(None)).clip(0))

    def covariance(self, name: str, i: Any, j: Any, other: str | None = None) -> Any:
        """Between `name` at index `i` and `other` (by default the same field) at index `j`.

        The indices broadcast as NumPy's do, and only the pairs asked for are computed.
        """
        first, second = self._terms(name)[i], self._terms(other or name)[j]
        if not self._joint.random_fields:
            return np.sum(first @ self._joint.pearson * second, axis=-1)
        rows, columns = self._columns(name)[i], self._columns(other or name)[j]
        pearson = self._joint.pearson[rows[..., None], columns[..., None, :]]
        return np.einsum("...a,...ab,...b->...", first, pearson, second)

    def factor_of_safety(self, margin: str) -> Array:
        """The central one: R over S at the means. The tension margin has none."""
        self._check(margin, [m for m in self.margins if self._margins[m].load is not None])
        with np.errstate(all="ignore"):
            return np.asarray(self._margins[margin].factor_of_safety)[:, 0]

    def beta(self, margin: str) -> Array:
        """Cornell's index of R − S; infinite where no variable moves it."""
        self._check(margin, self.margins)
        with np.errstate(all="ignore"):
            return self.mean(margin) / self.sd(margin)

    def pf(self, margin: str) -> Array:
        return special.ndtr(-self.beta(margin))

    def dominant(self, name: str) -> Array:
        """The index in `variables` of the largest dominance ratio; −1 where none has any."""
        squares = self._terms(name) ** 2
        return np.argmax([np.zeros(len(squares)), *squares.T], axis=0) - 1

    def _field(self, name: str) -> Value:
        self._check(name, self.names)
        return self._fields[name]

    def _terms(self, name: str) -> Array:
        slopes = tangent_of(self._field(name), len(self.variables))[:, 0]
        return slopes * self._joint.sds[self._first]

    def _columns(self, name: str) -> Array:
        """The joint's column for each of `_terms`; strength moves nothing but the margins."""
        if name in self.margins:
            return self._cells
        return np.broadcast_to(self._first, (self._field(name).shape[0], len(self._first)))

    @staticmethod
    def _check(name: str, known: list[str]) -> None:
        if name not in known:
            raise StudyError(f"there is no such field as {name!r} here; {suggest(name, known)}")
