"""One BLAS thread: several round a product differently, and fight other workers for the cores."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limits = ExitStack()
_holders = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Some libraries have a limit for each thread, so every holder sets it; most have one for the
    whole process, so only the last to leave lifts it."""
    global _holders
    with _lock:
        limit = _libraries(len(sys.modules)).limit(limits=1, user_api="blas")
        if not _holders:
            _limits.enter_context(limit)
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limits.close()


@lru_cache(maxsize=1)
def _libraries(modules: int) -> ThreadpoolController:
    """The search takes milliseconds, so it is repeated only when more modules have loaded."""
    return ThreadpoolController()
