"""Handing work to an executor, so that whatever befalls it costs time and never a result."""

import threading
import warnings
from asyncio import CancelledError
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from ot_slope.workers.executors import Borrowed
from ot_slope.workers.parcels import Address, Parcel, dumps, loads
from ot_slope.workers.serial import HERE, Found, Item, Workers, WorkLost, using
from ot_slope.workers.task import Order, Reply, versions

TASK_SECONDS = 0.2  # cheap items are grouped until a task takes about this long
_MOST_ITEMS = 256  # in a task
_TASKS_AHEAD = 3  # for each worker
_SMALL_PARCEL = 2**16  # bytes: it goes with every task, which is cheaper than being asked for it
_MOST_DEATHS = 3
_POLL_SECONDS = 0.1


@dataclass(eq=False)
class _Work:
    call: Callable[[Any], Any]
    addresses: dict[int, Address]
    parcels: set[str] = field(default_factory=set)  # those that it refers to, once packed

    @cached_property
    def packed(self) -> bytes:
        return dumps(self.call, self._refer)

    def _refer(self, item: object) -> Address | None:
        if address := self.addresses.get(id(item)):
            self.parcels.add(address[0])
        return address


@dataclass(eq=False)
class _Task:
    work: _Work
    items: Sequence[Any]
    needs_parcels: bool = False
    reply: Reply | None = None


class Dispatcher(Workers):
    """It acts only while its caller starts work or waits for some, so it needs no lock."""

    def __init__(self, executor: Borrowed) -> None:
        self._executor = executor
        self._parcels: dict[str, Parcel] = {}
        self._addresses: dict[int, Address] = {}
        self._waiting: deque[_Task] = deque()
        self._running: dict[_Task, Any] = {}  # each with its future
        self._news = threading.Event()
        self._given_up = False

    @property
    def count(self) -> int:  # type: ignore[override]
        return 0 if self._given_up else self._executor.count

    def share(self, objects: Iterable[object]) -> None:
        new = {id(item): item for item in objects if id(item) not in self._addresses}
        if new:
            parcel = Parcel(new.values())
            self._parcels[parcel.key] = parcel
            self._addresses |= {identity: (parcel.key, i) for i, identity in enumerate(new)}

    def start(self, work: Callable[[], Found]) -> Callable[[], Found]:
        task = _Task(_Work(partial(_call, work), self._addresses), [None])
        self._waiting.append(task)
        return lambda: next(self._results(task))

    def map(
        self, work: Callable[[Item], Found], items: Sequence[Item]
    ) -> Generator[Found, None, None]:
        shared, ahead, taken, size = _Work(work, self._addresses), deque[_Task](), 0, 1
        try:
            while ahead or taken < len(items):
                window = _TASKS_AHEAD * self._executor.count
                while taken < len(items) and len(ahead) < window:
                    # Tasks shrink towards the end, so that the workers finish together.
                    count = max(1, min(size, (len(items) - taken) // window))
                    task = _Task(shared, items[taken : taken + count])
                    self._waiting.insert(sum(t in self._waiting for t in ahead), task)
                    ahead.append(task)
                    taken += count
                yield from self._results(ahead[0])
                done = ahead.popleft()
                if done.reply and done.reply.seconds:
                    fitting = int(TASK_SECONDS * len(done.items) / done.reply.seconds)
                    size = min(fitting, 4 * len(done.items), _MOST_ITEMS)
        finally:
            for task in ahead:
                self._withdraw(task)

    def close(self) -> None:
        self._waiting.clear()
        for task in list(self._running):
            self._withdraw(task)
        self._executor.close()

    def _results(self, task: _Task) -> Generator[Any, None, None]:
        """An entry reaches its ledger only if the item's result is taken, as in a serial run."""
        self._wait_for(task)
        trouble = task.reply.trouble if task.reply else ""
        if task.reply and task.reply.results:
            try:
                results = loads(task.reply.results, self._find)
            except Exception as error:
                trouble = _told(error)
            else:
                task.reply = Reply(seconds=task.reply.seconds)
                for found, ledgers in results:
                    for address, entries in ledgers.items():
                        self._find(address).add(entries)
                    yield found
                return
        for item in task.items:
            with using(HERE):
                found = task.work.call(item)  # an error in the work itself is raised here
            if trouble:
                self._give_up(trouble)
            yield found

    def _wait_for(self, task: _Task) -> None:
        deaths = 0
        while not self._given_up:
            try:
                self._news.clear()
                self._collect()
                # A death takes a whole pool down, so only a task that runs alone can be blamed.
                self._send_waiting(task, alone=deaths > 1)
                if task.reply:
                    return
                self._executor.check()
                self._news.wait(_POLL_SECONDS)
            except (Exception, CancelledError) as error:
                if not self._executor.recovers_from(error):
                    self._give_up(_told(error))
                    return
                self._recall()
                self._executor.restart()
                deaths += 1
                if deaths > _MOST_DEATHS and not task.reply:
                    self._withdraw(task)
                    raise WorkLost(
                        "its work ended every worker that took it up, perhaps for lack of memory"
                    ) from None

    def _collect(self) -> None:
        for task, future in list(self._running.items()):
            if future.done():
                reply = future.result()
                del self._running[task]
                if reply.results or reply.trouble:
                    task.reply = reply
                else:
                    task.needs_parcels = True
                    self._waiting.appendleft(task)

    def _send_waiting(self, needed: _Task, alone: bool) -> None:
        if not needed.reply and needed not in self._running:
            self._send(needed)
        room = 0 if alone else _TASKS_AHEAD * self._executor.count
        while self._waiting and len(self._running) < room:
            self._send(self._waiting[0])

    def _send(self, task: _Task) -> None:
        work, parcels = task.work.packed, {}
        for parcel in (self._parcels[key] for key in task.work.parcels):
            likely_new = parcel.times_sent < 2 * self._executor.count
            enclosed = task.needs_parcels or likely_new or len(parcel.content) < _SMALL_PARCEL
            parcels[parcel.key] = parcel.content if enclosed else None
            parcel.times_sent += 1
        future = self._executor.submit(Order(work, task.items, parcels, versions()))
        self._waiting.remove(task)
        self._running[task] = future
        future.add_done_callback(lambda _: self._news.set())

    def _withdraw(self, task: _Task) -> None:
        if task in self._waiting:
            self._waiting.remove(task)
        if (future := self._running.pop(task, None)) is not None:
            with suppress(Exception):  # a cluster that has gone cannot be told
                self._executor.cancel(future)

    def _recall(self) -> None:
        for task in reversed(list(self._running)):
            self._withdraw(task)
            self._waiting.appendleft(task)

    def _give_up(self, reason: str) -> None:
        if not self._given_up:
            self._given_up = True
            self._recall()
            warnings.warn(
                f"the workers could not go on ({reason}), so the rest is computed in this "
                "process; the result is unharmed",
                stacklevel=2,
            )

    def _find(self, address: Address) -> Any:
        return self._parcels[address[0]].objects[address[1]]


def _call(work: Callable[[], Found], _: None) -> Found:
    return work()


def _told(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
