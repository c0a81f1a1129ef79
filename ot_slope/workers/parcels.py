"""Pickling: shared objects travel once, in a parcel, and everything else refers to them."""

import ctypes
import io
import pickle
import uuid
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, TypeAlias

import cloudpickle
import numpy as np

from ot_slope.workers.ledger import Ledger

# A parcel's key, and an object's place in it.
Address: TypeAlias = tuple[str, int]


class Parcel:
    """`objects` is extended with the ledgers that are found inside them."""

    def __init__(self, objects: Iterable[object]) -> None:
        self.key, self.objects = uuid.uuid4().hex, list(objects)
        self.times_sent = 0

    @cached_property
    def content(self) -> bytes:
        ledgers: dict[Ledger, int] = {}

        def number(item: object) -> int | None:
            return ledgers.setdefault(item, len(ledgers)) if type(item) is Ledger else None

        content = dumps(self.objects, number)
        self.objects += ledgers
        return content


def unpack(content: bytes) -> list[Any]:
    """Copies of a parcel's objects, and then a blank for each of its ledgers."""
    ledgers: dict[int, Ledger] = {}
    objects = loads(content, lambda number: ledgers.setdefault(number, Ledger()))
    return [*objects, *(ledgers[number] for number in sorted(ledgers))]


def dumps(item: object, refer: Callable[[object], Any]) -> bytes:
    """What `refer` gives, unless that is None, is written in place of an object."""
    stream = io.BytesIO()
    _Pickler(stream, refer).dump(item)
    return stream.getvalue()


def loads(content: bytes, find: Callable[[Any], object]) -> Any:
    return _Unpickler(io.BytesIO(content), find).load()


class _Pickler(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO, refer: Callable[[object], Any]) -> None:
        self._refer = refer
        super().__init__(stream)

    def persistent_id(self, item: object) -> Any:
        return self._refer(item)

    def reducer_override(self, item: Any) -> Any:
        """A view keeps its strides: they set the order of NumPy's sums, and so the last digit."""
        if type(item) is np.ndarray and not (item.flags.forc or item.dtype.hasobject):
            low, high = np.lib.array_utils.byte_bounds(item)
            memory = bytearray(ctypes.string_at(low, high - low))
            offset = item.ctypes.data - low
            return np.ndarray, (item.shape, item.dtype, memory, offset, item.strides)
        return super().reducer_override(item)


class _Unpickler(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO, find: Callable[[Any], object]) -> None:
        super().__init__(stream)
        self._find = find

    def persistent_load(self, reference: Any) -> object:
        return self._find(reference)
