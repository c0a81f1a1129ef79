"""What runs in a worker."""

import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ot_slope import __version__
from ot_slope.workers.blas import one_blas_thread
from ot_slope.workers.ledger import Ledger
from ot_slope.workers.parcels import dumps, loads, unpack
from ot_slope.workers.serial import HERE, using

_PARCELS_KEPT = 4
# Each thread has copies of its own, so that no model's cache needs a lock.
_thread = threading.local()


@dataclass(frozen=True)
class Order:
    work: bytes
    items: Sequence[Any]
    parcels: Mapping[str, bytes | None]  # None where the worker is expected to have it
    versions: str


@dataclass(frozen=True)
class Reply:
    """With neither results nor trouble, it asks for the parcels."""

    results: bytes | None = None  # for each item, what was found and the ledgers' entries
    seconds: float = 0.0
    trouble: str = ""


@cache
def versions() -> str:
    """Of all that decides the digits."""
    import openturns
    import scipy

    return (
        f"ot-slope {__version__}, OpenTURNS {openturns.__version__}, "
        f"NumPy {np.__version__}, SciPy {scipy.__version__}"
    )


def carry_out(order: Order) -> Reply:
    if order.versions != versions():
        return Reply(trouble=f"they have {versions()}, and this process {order.versions}")
    try:
        with one_blas_thread(), using(HERE), np.errstate(all="ignore"):
            parcels = _opened(order.parcels)
            return Reply() if parcels is None else _compute(order, parcels)
    except (Exception, SystemExit) as error:
        return Reply(trouble=f"{type(error).__name__}: {error}")


def _opened(parcels: Mapping[str, bytes | None]) -> dict[str, list[Any]] | None:
    kept: dict[str, list[Any]] = vars(_thread).setdefault("parcels", {})
    for key, content in parcels.items():
        if key in kept:
            kept[key] = kept.pop(key)  # the most recently used come last
        elif content is None:
            return None
        else:
            kept[key] = unpack(content)
    opened = {key: kept[key] for key in parcels}
    for key in list(kept)[:-_PARCELS_KEPT]:
        del kept[key]
    return opened


def _compute(order: Order, parcels: Mapping[str, list[Any]]) -> Reply:
    work = loads(order.work, lambda address: parcels[address[0]][address[1]])
    shared = {(key, i): item for key, items in parcels.items() for i, item in enumerate(items)}
    ledgers = {address: item for address, item in shared.items() if isinstance(item, Ledger)}
    start = time.perf_counter()
    results = [
        (work(item), {address: ledger.take() for address, ledger in ledgers.items()})
        for item in order.items
    ]
    seconds = time.perf_counter() - start
    addresses = {id(item): address for address, item in shared.items()}
    return Reply(dumps(results, lambda item: addresses.get(id(item))), seconds)
