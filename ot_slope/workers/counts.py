"""What a model counts as it works. A worker returns a task's counts with its result."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any


@dataclass
class WorkCounts:
    """Whole-number sums and maxima do not depend on their order, nor so on who computed what."""

    sums: Counter[Hashable] = field(default_factory=Counter)
    maxima: dict[Hashable, float] = field(default_factory=dict)


_current: ContextVar[WorkCounts] = ContextVar("counts")


@contextmanager
def counting() -> Iterator[WorkCounts]:
    """Collects what is recorded inside the block, which an outer one does not see."""
    token = _current.set(WorkCounts())
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def record(sums: Mapping[Any, int], maxima: Mapping[Any, float]) -> None:
    if total := _current.get(None):
        total.sums.update(sums)
        for key, value in maxima.items():
            total.maxima[key] = max(value, total.maxima.get(key, value))
