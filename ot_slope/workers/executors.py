"""Where tasks go: a user's executor, a pool of local processes, or a Dask cluster."""

import importlib
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.workers.task import Order, carry_out

CONNECT_SECONDS = 10.0
EMPTY_CLUSTER_SECONDS = 60.0
_MOST_FALSE_STARTS = 2
_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Borrowed:
    """Any `concurrent.futures` executor. It is the user's, and is left running."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self.count: int = getattr(executor, "_max_workers", None) or os.cpu_count() or 1

    def submit(self, order: Order) -> Any:
        return self._executor.submit(carry_out, order)

    def cancel(self, future: Any) -> None:
        future.cancel()

    def check(self) -> None:
        """Raises if waiting is of no more use."""

    def recovers_from(self, error: BaseException) -> bool:
        """Whether `error` is a worker's death, after which `restart` lets the work go on."""
        return False

    def restart(self) -> None:
        pass

    def close(self) -> None:
        pass


class LocalPool(Borrowed):
    """Loky's processes talk through pipes, and do not run the user's script again."""

    def __init__(self, count: int) -> None:
        self.count, self._false_starts = count, 0
        try:
            _start_resource_tracker()
            self._start()
        except (OSError, NotImplementedError) as error:
            raise StudyError(f"jobs: cannot start {count} processes here ({error})") from None

    def cancel(self, future: Any) -> None:
        """Left to run: loky cannot shut down while it holds a future that was cancelled."""

    def recovers_from(self, error: BaseException) -> bool:
        if not isinstance(error, BrokenExecutor):
            return False
        # If the processes cannot even start, the work is not to blame.
        self._false_starts = self._false_starts + 1 if self._started.exception() else 0
        return self._false_starts < _MOST_FALSE_STARTS

    def restart(self) -> None:
        self.close()
        self._start()

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)

    def _start(self) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        self._executor = ProcessPoolExecutor(
            self.count,
            initializer=_prepare_worker,
            initargs=(os.getpid(),),
            env=dict.fromkeys(_THREAD_COUNTS, "1"),
        )
        self._started = self._executor.submit(int)  # the processes load while the study is read


class Cluster(Borrowed):
    """Dask itself hands a dead worker's tasks to another, a few times over."""

    def __init__(self, client: Any, owned: bool = False) -> None:
        self._client, self._owned = client, owned
        self._looked = self._manned = time.monotonic()
        self.count = max(1, self._threads())

    @classmethod
    def at(cls, address: str) -> "Cluster":
        if not address.strip():  # Dask would start a cluster of its own
            raise StudyError("--scheduler needs an address, such as tcp://HOST:8786")
        try:
            from distributed import Client
        except ImportError:
            raise StudyError('--scheduler needs Dask: pip install "ot-slope[cluster]"') from None
        try:
            return cls(Client(address, timeout=CONNECT_SECONDS, set_as_default=False), owned=True)
        except OSError:
            cause = f"no Dask scheduler answered within {CONNECT_SECONDS:g} s; is it running?"
        except Exception as error:
            cause = f"cannot connect ({error}); an address looks like tcp://HOST:8786"
        raise StudyError(f"--scheduler {address}: {cause}")

    def submit(self, order: Order) -> Any:
        import dask

        # Its advice is to scatter large data, which would then be lost with a worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"}):
            return self._client.submit(carry_out, order, pure=False)

    def check(self) -> None:
        now = time.monotonic()
        if now - self._looked < 1:
            return
        self._looked = now
        if threads := self._threads():
            self.count, self._manned = threads, now
        elif now - self._manned > EMPTY_CLUSTER_SECONDS:
            raise TimeoutError(f"the cluster has had no worker for {EMPTY_CLUSTER_SECONDS:g} s")

    def recovers_from(self, error: BaseException) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def close(self) -> None:
        if self._owned:
            self._client.close()

    def _threads(self) -> int:
        if self._client.status != "running":
            raise ConnectionError("the Dask client has no connection to its scheduler")
        return sum(self._client.nthreads().values())


def _start_resource_tracker() -> None:
    """Python's unblocks Ctrl-C as it starts, which would undo the command's guard."""
    if hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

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
