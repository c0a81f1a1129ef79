"""Large arrays of small integers as short text, so that a map costs a saved result a few kB."""

import base64
import zlib
from typing import Any

import numpy as np

from ot_slope.dual import Array


def as_text(array: Array, dtype: str) -> dict[str, Any]:
    content = zlib.compress(array.astype(dtype).tobytes())
    return {"dtype": dtype, "shape": array.shape, "bytes": base64.b64encode(content).decode()}


def from_text(saved: dict[str, Any]) -> Array:
    content = zlib.decompress(base64.b64decode(saved["bytes"]))
    return np.frombuffer(content, saved["dtype"]).reshape(saved["shape"])
