"""Limit states that come out of one analysis."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from ot_slope.inputs.quantity import Values, sample_count
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.response import Response, joined


def batches(values: Values, size: int) -> Iterator[tuple[Values, int]]:
    """`values` in batches of at most `size` samples, each with its number of samples."""
    samples = sample_count(values)
    for start in range(0, samples, size):
        batch = {name: column[start : start + size] for name, column in values.items()}
        yield batch, min(size, samples - start)


class SharedAnalysis:
    """Sampling hands every limit state the same block in turn, so the last one is remembered."""

    def __init__(self, analyse: Callable[[Values], Mapping[str, Response]], batch: int) -> None:
        self._analyse, self._batch = analyse, batch
        self._last: tuple[Values, dict[str, Response]] | None = None

    def kernel(self, name: str) -> Kernel:
        return partial(self._respond, name)

    def _respond(self, name: str, values: Values) -> Response:
        last = self._last
        if last is None or last[0] is not values:
            parts = [(self._analyse(part), count) for part, count in batches(values, self._batch)]
            whole = {key: joined([(part[key], n) for part, n in parts]) for key in parts[0][0]}
            last = self._last = values, whole
        return last[1][name]

    def __reduce__(self) -> tuple[type, tuple[object, int]]:
        return SharedAnalysis, (self._analyse, self._batch)
