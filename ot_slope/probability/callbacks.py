"""Python code that OpenTURNS calls back, kept safe from Ctrl-C.

During each of its calls OpenTURNS puts in its own handler of the signal, which throws through
Python's frames and so crashes the process.
"""

import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np
import openturns as ot

from ot_slope.workers.global_settings import GlobalSetting

T = TypeVar("T")


@GlobalSetting
def muted_log() -> Callable[[], None]:
    flags = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    return partial(ot.Log.Show, flags)


class Callbacks:
    """Surround OpenTURNS' call with it, and `wrap` each function that it is to call. Whatever one
    raises is raised again at the end, though OpenTURNS swallowed it or changed its type."""

    def __init__(self) -> None:
        self._raised: BaseException | None = None

    def wrap(self, function: Callable[[Any], T]) -> Callable[[Any], T]:
        def guarded(argument: Any) -> T:
            if self._raised is None:
                try:
                    restore_handler()
                    return function(argument)
                except BaseException as error:
                    self._raised = error
            raise RuntimeError("stopped")

        return guarded

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        raised, self._raised = self._raised, None
        if raised is not None:
            raise raised from None


def interruptible(function: ot.Function) -> ot.Function:
    """A user's function, behind one that puts Python's handler back before their code runs."""
    if "PythonEvaluation" not in repr(function.getEvaluation()):
        return function
    size = function.getInputDimension()

    def unchanged(points: T) -> T:
        restore_handler()
        return points

    first = ot.PythonFunction(size, size, unchanged, unchanged, lambda _: np.eye(size))
    return ot.ComposedFunction(function, first)


def restore_handler() -> None:
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)
