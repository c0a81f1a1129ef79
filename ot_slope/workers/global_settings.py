"""Libraries' settings for the whole process, which several threads may need at once."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController


class GlobalSetting:
    """Decorates a function that changes a setting, and returns how to restore it. Some libraries
    keep one for each thread, so every holder changes it; only the last to leave restores it."""

    def __init__(self, change: Callable[[], Callable[[], None]]) -> None:
        self._change, self._lock, self._holders = change, threading.Lock(), 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            restore = self._change()
            if not self._holders:
                self._restore = restore
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._restore()


@GlobalSetting
def one_blas_thread() -> Callable[[], None]:
    """Several round a product differently, and fight other workers for the cores."""
    return _libraries(len(sys.modules)).limit(limits=1, user_api="blas").restore_original_limits


@lru_cache(maxsize=1)
def _libraries(modules: int) -> ThreadpoolController:
    """The search takes milliseconds, so it is repeated only when more modules have loaded."""
    return ThreadpoolController()
