"""Pickling that keeps every digit, and refers to a model instead of copying it into each task."""

import ctypes
import io
import pickle
from collections.abc import Sequence
from typing import Any

import cloudpickle
import numpy as np


def dumps(item: object, shared: Sequence[object] = ()) -> bytes:
    """An object of `shared` is written as its index there."""
    stream = io.BytesIO()
    _Pickler(stream, shared).dump(item)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO, shared: Sequence[object]) -> None:
        self._indices = {id(item): i for i, item in enumerate(shared)}
        super().__init__(stream)

    def persistent_id(self, item: object) -> int | None:
        return self._indices.get(id(item))

    def reducer_override(self, item: Any) -> Any:
        """A view keeps its strides: they set the order of NumPy's sums, and so the last digit."""
        if type(item) is np.ndarray and not (item.flags.forc or item.dtype.hasobject):
            low, high = np.lib.array_utils.byte_bounds(item)
            memory = bytearray(ctypes.string_at(low, high - low))
            offset = item.ctypes.data - low
            return np.ndarray, (item.shape, item.dtype, memory, offset, item.strides)
        return super().reducer_override(item)


def loads(content: bytes, shared: Sequence[object] = ()) -> Any:
    return _Unpickler(content, shared).load()


class _Unpickler(pickle.Unpickler):
    def __init__(self, content: bytes, shared: Sequence[object]) -> None:
        super().__init__(io.BytesIO(content))
        self._shared = shared

    def persistent_load(self, index: int) -> object:
        return self._shared[index]
