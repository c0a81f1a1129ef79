"""A year's maximum from return periods T: the yearly exceedance is 1/T, and the value is linear in
ln T between the rows, back to T = 1, and beyond the last row."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import openturns as ot
from scipy.special import log_ndtr

from ot_slope.dual import Array


@dataclass(frozen=True, eq=False)
class ReturnPeriods:
    """Each piece's first ln T, from zero, its first value, and its slope."""

    logs: Array
    starts: Array
    slopes: Array

    @classmethod
    def of(cls, values: list[float], periods: list[float]) -> Self:
        rows = np.log(periods)
        given = cls(rows[:-1], np.array(values[:-1]), np.diff(values) / np.diff(rows))
        logs = np.append(0.0, rows[1:-1][rows[1:-1] > 0])
        return cls(logs, given._at(logs), given.slopes[given._piece(logs)])

    def from_score(self, z: Array) -> Array:
        return self._at(-log_ndtr(-z))

    @property
    def distribution(self) -> ot.Distribution:
        pieces = [ot.Exponential(1 / s, x) for s, x in zip(self.slopes, self.starts, strict=True)]
        for number, end in enumerate(self.starts[1:]):
            pieces[number] = ot.TruncatedDistribution(
                pieces[number], end, ot.TruncatedDistribution.UPPER
            )
        return ot.Mixture(pieces, -np.diff(np.exp(-self.logs), append=0.0))

    def _piece(self, logs: Array) -> Array:
        return np.searchsorted(self.logs[1:], logs, side="right")

    def _at(self, logs: Array) -> Array:
        piece = self._piece(logs)
        return self.starts[piece] + self.slopes[piece] * (logs - self.logs[piece])
