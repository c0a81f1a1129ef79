"""The clock that methods are timed by. It stands still for compiling, which is done only once."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_paused_for = 0.0


def now() -> float:
    """In seconds, from no particular start."""
    return time.perf_counter() - _paused_for


@contextmanager
def paused() -> Iterator[None]:
    global _paused_for
    start = time.perf_counter()
    try:
        yield
    finally:
        _paused_for += time.perf_counter() - start
