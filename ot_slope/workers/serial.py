"""The interface through which work is handed out, and its plainest form: doing it here."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from ot_slope.errors import AnalysisError

Item = TypeVar("Item")
Found = TypeVar("Found")


class WorkLost(AnalysisError):
    """The work itself ends the processes that take it up, so it is not tried in this one."""


class Workers:
    """Work must be pure, as it may be done twice, elsewhere, or ahead of need and for nothing.
    What it has to count goes in a `Ledger`."""

    count = 0  # of the tasks that can run at once outside the calling thread

    def share(self, objects: Iterable[object]) -> None:
        """Later work refers to `objects`: a worker gets them once, together, and keeps them."""

    def start(self, work: Callable[[], Found]) -> Callable[[], Found]:
        """Call what is returned, once, for the result."""
        return work

    def map(
        self, work: Callable[[Item], Found], items: Sequence[Item]
    ) -> Generator[Found, None, None]:
        """The results in order, in bounded memory. Close it to stop early."""
        return (work(item) for item in items)

    def close(self) -> None:
        """Abandon what is unfinished."""


HERE = Workers()
_current = ContextVar("workers", default=HERE)


def current_workers() -> Workers:
    return _current.get()


@contextmanager
def using(workers: Workers) -> Iterator[None]:
    token = _current.set(workers)
    try:
        yield
    finally:
        _current.reset(token)
