"""The one thread that computes and draws, as neither OpenTURNS nor Matplotlib is thread-safe."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


class Cancelled(BaseException):
    """No Exception, so that no method records it as its own failure."""


class Job:
    """The work for one change. It stops at its next `check` once it is cancelled."""

    def __init__(self) -> None:
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        self._cancelled.set()

    def check(self, wait: float = 0.0) -> None:
        if self._cancelled.wait(wait):
            raise Cancelled


class Worker:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "explore")

    def start(self, work: Callable[[Job], None]) -> Job:
        """After the jobs before it, which may be another tab's."""
        job = Job()

        def run() -> None:
            with contextlib.suppress(Cancelled):
                job.check()
                work(job)

        self._thread.submit(run)
        return job
