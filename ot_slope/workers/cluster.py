"""A Dask cluster. Dask itself hands a dead worker's tasks to another, a few times over."""

import asyncio
import time
from concurrent.futures import Future
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.workers.pool import Workers

CONNECT_SECONDS = 10.0
EMPTY_CLUSTER_SECONDS = 60.0


def connect(address: str) -> Any:
    if not address.strip():  # Dask would start a cluster of its own
        raise StudyError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        from distributed import Client
    except ImportError:
        raise StudyError('--scheduler needs Dask: pip install "ot-slope[cluster]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        cause = f"no Dask scheduler answered within {CONNECT_SECONDS:g} s; is it running?"
    except Exception as error:
        cause = f"cannot connect ({error}); an address looks like tcp://HOST:8786"
    raise StudyError(f"--scheduler {address}: {cause}")


class Cluster(Workers):
    def __init__(self, client: Any) -> None:
        from distributed import KilledWorker

        if client.status != "running" or client.asynchronous:
            raise StudyError("executor: the Dask client must be connected, and not asynchronous")
        super().__init__()
        self._death = KilledWorker
        self._client, self.count = client, max(1, sum(client.nthreads().values()))
        self._last_checked = self._last_with_workers = time.monotonic()

    def _submit(self, *call: Any) -> Future[Any]:
        """`Client.get_executor` gives the same kind of future, but if the task is cancelled while
        its result is being fetched, it logs a traceback and never ends that future."""
        import dask

        # Dask's advice is to scatter large data, which would then be lost with a worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"}):
            task = self._client.submit(*call, pure=False)
        return asyncio.run_coroutine_threadsafe(_result_of(task), self._client.loop.asyncio_loop)

    def _check(self) -> None:
        if (now := time.monotonic()) - self._last_checked < 1:
            return
        self._last_checked = now
        if self._client.status != "running":
            raise ConnectionError("the Dask client has no connection to its scheduler")
        workers = self._client.scheduler_info(n_workers=-1)["workers"].values()
        if threads := sum(own["nthreads"] for own in workers if own["status"] != "paused"):
            self.count, self._last_with_workers = threads, now
        elif now - self._last_with_workers > EMPTY_CLUSTER_SECONDS:
            cause = (
                "every worker has paused for memory" if workers else "the cluster has had no worker"
            )
            raise TimeoutError(f"{cause} for {EMPTY_CLUSTER_SECONDS:g} s")


async def _result_of(task: Any) -> Any:
    try:
        await task.exception()  # waits for it to end
    except asyncio.CancelledError:
        task.release()
        raise
    fetch = asyncio.ensure_future(task)
    # Or the cluster would keep the result for as long as the caller kept a cancelled future.
    fetch.add_done_callback(lambda _: task.release())
    # Dask fetches several results at once, so to cancel one fetch would be to cancel the others.
    return await asyncio.shield(fetch)
