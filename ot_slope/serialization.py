"""Dataclasses to and from strict JSON, by their annotations.

Each field is a key, in the same order. A field whose default is None is left out while it is None,
so that files from before it was added still load. A number with no finite value is written as null.
A field's metadata may give it another `key` (None for none), or have it written as null whenever
the field that it is `null_beside` has a value.
"""

import math
import sys
from dataclasses import Field, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import shown
from ot_slope.inputs.locale_names import legible

T = TypeVar("T")


def to_json(value: Any) -> Any:
    """New dicts and lists of JSON's own types."""
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return [to_json(item) for item in value]
    if isinstance(value, dict):
        return {key: to_json(item) for key, item in value.items()}
    if is_dataclass(value):
        return {
            key: to_json(getattr(value, field.name))
            for key, field in _fields_by_key(value.__class__).items()
            if _is_written(value, field)
        }
    return legible(value) if isinstance(value, str) else value


def from_json(kind: type[T], data: Any) -> T:
    """Nothing is coerced or dropped, so `to_json` gives `data` again; ValueError if it cannot."""
    return _read(kind, data, "")


def as_saved(value: T) -> T:
    """`value` as it would be loaded from its file, so that both give the same report."""
    return from_json(type(value), to_json(value))


@cache
def _fields_by_key(kind: Any) -> dict[str, Field[Any]]:
    return {key: field for field in fields(kind) if (key := field.metadata.get("key", field.name))}


def _is_written(owner: Any, field: Field[Any]) -> bool:
    names = field.name, field.metadata.get("null_beside", field.name)
    return field.default is not None or any(getattr(owner, name) is not None for name in names)


def _read(kind: Any, data: Any, path: str) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return None if data is None else _read(parts[0], data, path)
    if kind is float:
        if data is None or (type(data) in (int, float) and abs(data) <= sys.float_info.max):
            return math.nan if data is None else data
    elif kind is Any or type(data) is kind or (origin is Literal and data in parts):
        return data
    elif isinstance(data, dict) and is_dataclass(kind):
        return _read_fields(kind, data, path)
    elif isinstance(data, dict) and origin is dict:
        return {key: _read(parts[1], item, f"{path}/{key}") for key, item in data.items()}
    elif isinstance(data, list) and kind == Array:
        array = np.array(data)
        return array.astype(float) if array.dtype == object else array
    elif isinstance(data, list) and origin is list:
        return [_read(parts[0], item, path) for item in data]
    elif isinstance(data, list) and origin is tuple and len(data) == len(parts):
        return tuple(_read(part, item, path) for part, item in zip(parts, data, strict=True))
    raise ValueError(f"{path} cannot hold {'null' if data is None else shown(data)}")


def _read_fields(kind: Any, data: dict[str, Any], path: str) -> Any:
    known, values = _fields_by_key(kind), {}
    for key, field in known.items():
        if key in data:
            # Where None would have been left out, a null stands for a number that is not finite.
            never_none = field.default is None and "null_beside" not in field.metadata
            own = get_args(field.type)[0] if never_none else field.type
            values[field.name] = _read(own, data[key], f"{path}/{key}")
        elif field.default is not None:
            raise ValueError(f"{path}/{key} is missing")
    if unknown := [key for key in data if key not in known]:
        raise ValueError(f"{path}/{unknown[0]} is no key that this version knows")
    return kind(**values)
