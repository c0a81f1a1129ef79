"""Pure tasks over an executor, so that whatever befalls it costs time and never a result."""

import os
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ot_slope.errors import AnalysisError
from ot_slope.workers.counts import WorkCounts, record
from ot_slope.workers.pickling import dumps, loads
from ot_slope.workers.remote import compute, versions

_BATCH_SECONDS = 0.2  # cheap items are grouped until a batch takes about this long
_MAX_ITEMS = 256  # in a batch
_BATCHES_AHEAD = 3  # for each worker
_SMALL_MODEL = 2**16  # bytes: it goes with every batch, which is cheaper than being asked for it
_MAX_TRIES = 4
_POLL_SECONDS = 0.1


class WorkLost(AnalysisError):
    """The work itself ends the processes that take it up, so it is not tried in this one."""


@dataclass(eq=False)
class SharedModel:
    """The large objects that many tasks refer to. A worker gets them once, and keeps them."""

    objects: Sequence[object] = ()
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    times_sent: int = 0

    @cached_property
    def pickled(self) -> bytes:
        return dumps(self.objects)


@dataclass(eq=False)
class Batch:
    """Calls of `function`, one for each item, that go to a worker together."""

    function: Callable[[Any], Any]
    items: Sequence[Any]
    model: SharedModel
    future: Future[Any] = field(default_factory=Future)
    seconds: float = 0.0
    retried: bool = False


class Workers:
    """Work must be pure, as it may be done twice, elsewhere, or ahead of need and for nothing.
    With no executor it is done in this process. A user's executor is left running."""

    # What a future raises if its worker died and another can take its place.
    _death: type[Exception] | tuple[()] = ()

    def __init__(self, executor: Any = None) -> None:
        self.count = 0  # of the batches that can run at once outside the calling thread
        if executor is not None:
            self.count = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
        self.model = SharedModel()  # that of the method which is running in this process
        self._executor: Executor = executor
        self._unfinished: list[Batch] = []

    def submit(self, batch: Batch) -> Batch:
        if self.count:
            self._unfinished.append(batch)
            self._send(batch)
        return batch

    def results(self, batch: Batch) -> Iterator[Any]:
        """An item's counts are recorded only if its result is taken, as in a serial run."""
        trouble = None
        if self.count:
            try:
                for found, counts in self._fetch(batch):
                    record(counts.sums, counts.maxima)
                    yield found
                return
            except WorkLost:
                raise
            except Exception as error:
                trouble = f"{type(error).__name__}: {error}".removesuffix(": ")
            finally:
                self._withdraw([batch])
        for item in batch.items:
            with using(Workers()):
                found = batch.function(item)  # an error in the work itself is raised here
            yield found
        if trouble:
            self._give_up(trouble)

    def map(
        self, function: Callable[[Any], Any], items: Sequence[Any]
    ) -> Generator[Any, None, None]:
        """The results in order, in bounded memory. Close it to stop early."""
        ahead, taken, size = deque[Batch](), 0, 1
        try:
            while ahead or taken < len(items):
                window = _BATCHES_AHEAD * self.count or 1
                while taken < len(items) and len(ahead) < window:
                    # Batches shrink towards the end, so that the workers finish together.
                    count = max(1, min(size, (len(items) - taken) // window))
                    batch = Batch(function, items[taken : taken + count], self.model)
                    ahead.append(self.submit(batch))
                    taken += count
                batch = ahead.popleft()
                yield from self.results(batch)
                if batch.seconds:
                    fitting = int(_BATCH_SECONDS * len(batch.items) / batch.seconds)
                    size = min(fitting, 4 * len(batch.items), _MAX_ITEMS)
        finally:
            self._withdraw(ahead)

    def close(self) -> None:
        """Abandons what is unfinished."""
        self._withdraw(self._unfinished)

    def _send(self, batch: Batch, with_model: bool = False) -> None:
        model = batch.model
        try:
            likely_new = model.times_sent < 2 * self.count
            with_model = with_model or likely_new or len(model.pickled) < _SMALL_MODEL
            model.times_sent += 1
            work = dumps((batch.function, batch.items), model.objects)
            pickled = model.pickled if with_model else None
            batch.future = self._submit(compute, work, model.key, pickled, versions())
        except Exception as error:
            batch.future = Future()
            batch.future.set_exception(error)

    def _fetch(self, batch: Batch) -> list[tuple[Any, WorkCounts]]:
        for earlier_tries in range(_MAX_TRIES):
            if earlier_tries:
                self._send(batch, with_model=True)
            # A death takes a whole pool down. The others get one more try at once, and then wait
            # their turn: only a batch that runs alone can be blamed.
            for other in self._unfinished if earlier_tries == 1 else ():
                if other is not batch and not other.retried and self._was_lost(other):
                    other.retried = True
                    self._send(other)
            self._wait_for(batch)
            if not self._was_lost(batch):
                results, batch.seconds = batch.future.result()
                return loads(results)
        raise WorkLost("its work ended every worker that took it up, perhaps for lack of memory")

    def _wait_for(self, batch: Batch) -> None:
        while not batch.future.done() or _lacked_model(batch):
            for lacking in filter(_lacked_model, self._unfinished):
                self._send(lacking, with_model=True)
            self._check()
            wait([batch.future], _POLL_SECONDS)

    def _was_lost(self, batch: Batch) -> bool:
        return _has_ended(batch) and isinstance(batch.future.exception(), self._death)

    def _withdraw(self, batches: Collection[Batch]) -> None:
        self._unfinished = [batch for batch in self._unfinished if batch not in batches]
        for batch in batches:
            self._cancel(batch.future)

    def _give_up(self, reason: str) -> None:
        self.count = 0
        self._withdraw(self._unfinished)
        warnings.warn(
            f"the workers could not go on ({reason}), so the rest is computed in this process; "
            "the result is unharmed",
            stacklevel=2,
        )

    def _submit(self, *call: Any) -> Future[Any]:
        return self._executor.submit(*call)

    def _cancel(self, future: Future[Any]) -> None:
        future.cancel()

    def _check(self) -> None:
        """Raises if waiting is of no more use."""


def _has_ended(batch: Batch) -> bool:
    return batch.future.done() and not batch.future.cancelled()


def _lacked_model(batch: Batch) -> bool:
    return _has_ended(batch) and not batch.future.exception() and batch.future.result() is None


_current: ContextVar[Workers] = ContextVar("workers")


def current_workers() -> Workers:
    return _current.get(None) or Workers()


@contextmanager
def using(workers: Workers) -> Iterator[None]:
    token = _current.set(workers)
    try:
        yield
    finally:
        _current.reset(token)
