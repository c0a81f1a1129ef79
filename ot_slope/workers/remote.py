"""What runs in a worker."""

import threading
import time
from collections.abc import Callable
from contextvars import Context
from functools import cache
from importlib import import_module, metadata
from typing import Any

import numpy as np

from ot_slope.workers.counts import WorkCounts, counting
from ot_slope.workers.global_settings import one_blas_thread
from ot_slope.workers.pickling import dumps, loads

MODELS_KEPT = 4
_LIBRARIES = {
    "ot_slope": "ot-slope",
    "openturns": "OpenTURNS",
    "numpy": "NumPy",
    "scipy": "SciPy",
    "numba": "numba",
}
# Each thread has copies of its own, so that no model's cache needs a lock.
_thread = threading.local()


@cache
def library_versions() -> dict[str, str]:
    """Of all that decides the digits."""
    found = {name: import_module(name).__version__ for name in _LIBRARIES if name != "numba"}
    return found | {"numba": metadata.version("numba")}  # which most studies never import


def versions() -> str:
    return ", ".join(f"{_LIBRARIES[name]} {number}" for name, number in library_versions().items())


def compute(
    work: bytes, model_key: str, model: bytes | None, needed: str
) -> tuple[bytes, float] | None:
    """Each item's result and counts, pickled, and the seconds that they took; or None if `model`
    was left out and this worker has no copy of it."""
    if needed != versions():
        raise RuntimeError(f"they have {versions()}, and this process {needed}")
    kept = vars(_thread).setdefault("models", {})
    try:
        with one_blas_thread():
            if (shared := kept.pop(model_key, None)) is None:
                if model is None:
                    return None
                shared = loads(model)
            kept[model_key] = shared
            for key in list(kept)[:-MODELS_KEPT]:  # those least recently used
                del kept[key]
            (function, items), start = loads(work, shared), time.perf_counter()
            # In a new context there are no workers, so the work is not handed on again.
            results = [Context().run(_counted, function, item) for item in items]
        return dumps(results), time.perf_counter() - start
    except (Exception, SystemExit) as error:  # as it is, it could break the pool on its way back
        raise RuntimeError(f"{type(error).__name__}: {error}") from None


@np.errstate(all="ignore")
def _counted(function: Callable[[Any], Any], item: Any) -> tuple[Any, WorkCounts]:
    with counting() as counts:
        return function(item), counts
