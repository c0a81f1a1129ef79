"""The scatter of a value that was differentiated at the means."""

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


def _sd(slopes: Array, joint: Joint) -> Array:
    terms = slopes * joint.sds
    return np.sqrt(np.sum(terms @ joint.pearson * terms, axis=-1).clip(0))


class Readings:
    """The means, for a calculation over many surfaces, one in each column.

    A surface reads few of a field's cells, so it is differentiated by each reading rather than by
    each cell. `rehearse` runs the calculation without derivatives, to learn what it reads.
    """

    def __init__(self, joint: Joint, rehearse: Callable[[Values], object]) -> None:
        self._joint = joint
        self._first = {name: np.r_[at][0] for name, at in joint.columns.items()}
        plain = [np.r_[at] for name, at in joint.columns.items() if name not in joint.fields]
        self._plain = np.concatenate([np.empty(0, dtype=int), *plain])
        self._read: list[Array] = []  # the joint's columns, by reading and surface
        self._slots: dict[tuple[str, bytes], int] = {}
        self._size = len(self._plain)
        if joint.fields:
            noting = {name: partial(self._note, name) for name in joint.fields}
            rehearse(joint.by_name(joint.means[None]) | noting)
        seeds = np.zeros((joint.dimension, self._size))
        seeds[self._plain, np.arange(len(self._plain))] = 1.0
        reading = {name: partial(self._reading, name) for name in joint.fields}
        self.values: Values = joint.by_name(Dual(joint.means[None], seeds)) | reading

    def sd(self, value: Value) -> Array:
        """Of a value for each surface, calculated from `values`."""
        tangent = tangent_of(value, self._size)
        slopes = np.zeros((len(tangent), self._joint.dimension))
        slopes[:, self._plain] = tangent[:, : len(self._plain)]
        if self._read:
            where = np.arange(len(tangent))[:, None], np.vstack(self._read).T
            np.add.at(slopes, where, tangent[:, len(self._plain) :])
        return _sd(slopes, self._joint)

    def _note(self, name: str, cells: Array) -> Array:
        if self._slots.setdefault((name, cells.tobytes()), self._size) == self._size:
            self._read.append(self._first[name] + cells)
            self._size += len(cells)
        return self._joint.means[self._first[name] + cells]

    def _reading(self, name: str, cells: Array) -> Dual:
        seeds = np.eye(len(cells), self._size, self._slots[name, cells.tobytes()])
        return Dual(self._joint.means[self._first[name] + cells], seeds[:, None])
