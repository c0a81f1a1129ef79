"""How a script written for OpenTURNS sets the length of a simulation."""

from collections.abc import Callable
from math import inf

from ot_slope import clock
from ot_slope.inputs.table import read_table
from ot_slope.methods.settings import Analysis

_SMALLEST_BLOCK = 100  # between two checks; with fewer, the estimate's own error is mere chance


class Controls:
    """OpenTURNS' settings. Unlike there, no limit but the number of samples is set at first."""

    def __init__(self, samples: int) -> None:
        self._outer, self._block = samples, 1
        self._most_cov, self._most_sd, self._most_seconds = 0.0, 0.0, -1.0
        self._stop: Callable[[], bool] | None = None
        self._report: Callable[[float], None] | None = None

    @property
    def _samples(self) -> int:
        return self._outer * self._block

    def getMaximumOuterSampling(self) -> int:
        return self._outer

    def setMaximumOuterSampling(self, count: int) -> None:
        """`samples` is then this times the block size."""
        self._outer = read_table(Analysis, {"samples": count}).samples

    def getBlockSize(self) -> int:
        return self._block

    def setBlockSize(self, size: int) -> None:
        self._block = read_table(Analysis, {"samples": size}).samples

    def getMaximumCoefficientOfVariation(self) -> float:
        return self._most_cov

    def setMaximumCoefficientOfVariation(self, limit: float) -> None:
        self._most_cov = limit

    def getMaximumStandardDeviation(self) -> float:
        return self._most_sd

    def setMaximumStandardDeviation(self, limit: float) -> None:
        self._most_sd = limit

    def getMaximumTimeDuration(self) -> float:
        return self._most_seconds

    def setMaximumTimeDuration(self, seconds: float) -> None:
        self._most_seconds = seconds

    def setStopCallback(self, stop: Callable[[], bool]) -> None:
        self._stop = stop

    def setProgressCallback(self, report: Callable[[float], None]) -> None:
        """It is told the percentage of `samples` that is done."""
        self._report = report

    def _block_limit(self, most: int | None) -> int | None:
        """The samples in a block: few, where the run may end after any one."""
        if not (self._stop or max(self._most_cov, self._most_sd, self._most_seconds) > 0):
            return most
        return int(min(max(self._block, _SMALLEST_BLOCK), most or inf))

    def _is_enough(self, pf: float, sd: float, started: float) -> bool:
        """`sd` is the standard deviation of the estimate `pf`, and zero while it has none."""
        return (
            0 < sd <= max(self._most_cov * pf, self._most_sd)
            or 0 < self._most_seconds < clock.now() - started
            or bool(self._stop and self._stop())
        )
