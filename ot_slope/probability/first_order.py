"""The first-order standard deviation of a value that was differentiated at the means."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ot_slope.dual import Array, Dual, Value, tangent_of
from ot_slope.inputs.quantity import Values
from ot_slope.probability.joint import Joint


def first_order_terms(value: Value, joint: Joint) -> Array:
    """aᵢ = σᵢ ∂value/∂xᵢ, of a single value."""
    return np.ravel(tangent_of(value, joint.dimension)) * joint.sds


def first_order_sd(value: Value, joint: Joint) -> Array:
    """√(aᵀρa), with aᵢ = σᵢ ∂value/∂xᵢ."""
    return _sd(tangent_of(value, joint.dimension), joint)


def _sd(gradient: Array, joint: Joint) -> Array:
    terms = gradient * joint.sds
    return np.sqrt(np.sum(terms @ joint.pearson * terms, axis=-1).clip(0))


class SparseLinearisation:
    """The variables at their means, for a calculation over many surfaces, one in each column.

    A surface crosses few of a random field's cells, so it is differentiated by those alone.
    `dry_run` is the calculation, run first without derivatives to learn which cells it reads.
    """

    def __init__(self, joint: Joint, dry_run: Callable[[Values], object]) -> None:
        self._joint = joint
        self._first = {name: np.r_[at][0] for name, at in joint.columns.items()}
        scalars = [np.r_[at] for n, at in joint.columns.items() if n not in joint.random_fields]
        self._scalars = np.concatenate([np.empty(0, dtype=int), *scalars])
        self._read: list[Array] = []  # the joint's columns, by reading and surface
        self._slots: dict[tuple[str, bytes], int] = {}
        self._size = len(self._scalars)
        if joint.random_fields:
            recording = {name: partial(self._record_cells, name) for name in joint.random_fields}
            dry_run(joint.by_name(joint.means[None]) | recording)
        seeds = np.zeros((joint.dimension, self._size))
        seeds[self._scalars, np.arange(len(self._scalars))] = 1.0
        cells = {name: partial(self._cell_values, name) for name in joint.random_fields}
        self.values: Values = joint.by_name(Dual(joint.means[None], seeds)) | cells

    def sd(self, value: Value) -> Array:
        """Of a value for each surface, calculated from `values`."""
        tangent = tangent_of(value, self._size)
        gradient = np.zeros((len(tangent), self._joint.dimension))
        gradient[:, self._scalars] = tangent[:, : len(self._scalars)]
        if self._read:
            where = np.arange(len(tangent))[:, None], np.vstack(self._read).T
            np.add.at(gradient, where, tangent[:, len(self._scalars) :])
        return _sd(gradient, self._joint)

    def _record_cells(self, name: str, cells: Array) -> Array:
        if self._slots.setdefault((name, cells.tobytes()), self._size) == self._size:
            self._read.append(self._first[name] + cells)
            self._size += len(cells)
        return self._joint.means[self._first[name] + cells]

    def _cell_values(self, name: str, cells: Array) -> Dual:
        seeds = np.eye(len(cells), self._size, self._slots[name, cells.tobytes()])
        return Dual(self._joint.means[self._first[name] + cells], seeds[:, None])
