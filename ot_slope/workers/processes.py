"""Processes on this machine. Loky's talk through pipes, and do not run the user's script again."""

import importlib
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from multiprocessing import resource_tracker
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor

from ot_slope.errors import StudyError
from ot_slope.workers.pool import Workers

_MAX_FALSE_STARTS = 2
_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Processes(Workers):
    _death = BrokenExecutor
    _executor: ProcessPoolExecutor

    def __init__(self, count: int) -> None:
        super().__init__()
        self.count, self._false_starts = count, 0
        try:
            _start_resource_tracker()
            self._start()
        except (OSError, NotImplementedError) as error:
            raise StudyError(f"jobs: cannot start {count} processes here ({error})") from None

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)

    def _start(self) -> None:
        threads = dict.fromkeys(_THREAD_COUNTS, "1")
        self._executor = ProcessPoolExecutor(
            self.count, initializer=_prepare_worker, initargs=(os.getpid(),), env=threads
        )
        self._started = self._executor.submit(int)  # the processes load while the study is read

    def _submit(self, *call: Any) -> Future[Any]:
        try:
            return self._executor.submit(*call)
        except BrokenExecutor as error:
            self._false_starts = self._false_starts + 1 if self._started.exception() else 0
            if self._false_starts >= _MAX_FALSE_STARTS:  # the work is not to blame
                raise OSError(f"the processes end as they start: {error}") from None
        self.close()
        self._start()
        return self._executor.submit(*call)

    def _cancel(self, future: Future[Any]) -> None:
        """Left to run: loky cannot shut down while it holds a future that was cancelled."""


def _start_resource_tracker() -> None:
    """Python's unblocks Ctrl-C as it starts, which would undo the command's guard."""
    if hasattr(signal, "pthread_sigmask"):
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _prepare_worker(parent: int) -> None:
    """Ctrl-C is the parent's to act on; and however the parent ends, its workers follow."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):  # OpenTURNS installs a handler even so
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    importlib.import_module("ot_slope.methods")


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
