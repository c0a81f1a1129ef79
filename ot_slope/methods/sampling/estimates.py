"""Running sums that merge block by block, and the 95 % intervals that follow from them."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from ot_slope.dual import Array
from ot_slope.methods.result import MethodResult, index_of

ENOUGH_FAILURES = 20  # fewer leave Pf uncertain by more than about half
NORMAL_95 = float(special.ndtri(0.975))


def student_95(dof: float) -> float:
    return float(special.stdtrit(dof, 0.975))


def binomial_interval(failures: float, samples: float, level: float = 0.95) -> tuple[float, float]:
    """Clopper and Pearson's exact interval; one-sided when no sample fails, or all do."""
    risk = round(1 - level, 12)
    if failures == 0:
        return 0.0, float(-np.expm1(np.log(risk) / samples))
    if failures == samples:
        return risk ** (1 / samples), 1.0
    return (
        float(special.betaincinv(failures, samples - failures + 1, risk / 2)),
        float(special.betaincinv(failures + 1, samples - failures, 1 - risk / 2)),
    )


def from_rare_outcome(side: float, p: float, interval: tuple[float, float]) -> MethodResult:
    """`p` is the rarer outcome's probability: failure's if `side` is +1, survival's if −1."""
    beta = side * index_of(p) + 0.0 if 0 < p < 1 else None
    if side > 0:
        return MethodResult(beta=beta, pf=p, pf_interval=interval)
    low = min(1 - interval[1], math.nextafter(1, 0))  # rounding must not close the interval
    return MethodResult(beta=beta, pf=1 - p, pf_interval=(low, 1 - interval[0]))


@dataclass
class Moments:
    """A mean and a sum of squared deviations."""

    count: int = 0
    mean: float = 0.0
    squares: float = 0.0

    @classmethod
    def of(cls, values: Array) -> tuple[Self, Array]:
        """Those of `values`, and their deviations from the mean."""
        if not len(values):
            return cls(), values
        mean = float(values.mean())
        deviations = values - mean
        # einsum, as a threaded dot product would round differently from machine to machine.
        return cls(len(values), mean, float(np.einsum("i,i", deviations, deviations))), deviations

    def merge(self, other: Self) -> None:
        if not other.count:
            return
        total, shift = self.count + other.count, other.mean - self.mean
        self.squares += other.squares
        self.squares += shift * shift * self.count * other.count / total
        self.mean += shift * other.count / total
        self.count = total

    @property
    def sd(self) -> float | None:
        return (self.squares / (self.count - 1)) ** 0.5 if self.count > 1 else None


@dataclass
class Contributions:
    """Independent terms, none negative and most of them zero, whose mean is a probability."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0
    fourths: float = 0.0

    @classmethod
    def of(cls, terms: Array) -> Self:
        squares = terms * terms
        return cls(len(terms), float(terms.sum()), float(squares.sum()), float((squares**2).sum()))

    def merge(self, other: Self) -> None:
        self.count += other.count
        self.total += other.total
        self.squares += other.squares
        self.fourths += other.fourths

    @property
    def mean(self) -> float:
        return min(self.total / self.count, 1.0)

    @property
    def effective(self) -> float:
        """The number of equal terms that would be as informative."""
        return self.total**2 / self.squares

    @property
    def interval(self) -> tuple[float, float]:
        """Student's, on the logarithm since the mean is skewed. A few large terms make the
        variance itself uncertain, which Satterthwaite's degrees of freedom allow for."""
        cov = math.sqrt(max(1 / self.effective - 1 / self.count, 0.0))
        dof = self.squares**2 / self.fourths if self.fourths else 1.0
        factor = math.exp(student_95(dof) * cov)
        return self.mean / factor, min(self.mean * factor, 1.0)
