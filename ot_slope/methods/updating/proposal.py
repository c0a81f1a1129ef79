"""A distribution fitted to a population, from which points like its own can be drawn.

It is the standard normal one, but along a few `axes`. Along each of those it has a centre and a
scale of its own, with heavier tails. A narrow axis' centre may be a polynomial in the coordinates
along the wider ones, so that it follows the curved ridge that a precise measurement leaves.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from math import comb
from typing import Self

import numpy as np

from ot_slope.dual import Array

_TAILS = 0.5  # a normal score w becomes sinh(_TAILS·w)/_TAILS
_NARROW = 0.5  # a standard deviation
_REACH = 4.0  # in standard deviations, that a widened proposal adds to its points
_DEGREES, _POINTS_PER_TERM, _MAX_TERMS = (2, 3, 5, 7), 5, 120
_WORTH_BENDING = 0.85  # of the scatter, at most, is left by the next degree


@dataclass(frozen=True, eq=False)
class _Bend:
    """A polynomial, of degree 0 for a straight axis."""

    degree: int
    coefficients: Array

    def __call__(self, y: Array) -> Array:
        return self.coefficients @ _terms(y, self.degree) if self.degree else self.coefficients


def _terms(y: Array, degree: int) -> Array:
    """Every product of up to `degree` rows of `y`."""
    found: dict[tuple[int, ...], Array] = {(): np.ones(y.shape[1])}
    for count in range(1, degree + 1):
        for rows in combinations_with_replacement(range(len(y)), count):
            found[rows] = found[rows[:-1]] * y[rows[-1]]
    return np.array(list(found.values()))


@dataclass(frozen=True, eq=False)
class Proposal:
    axes: Array  # orthonormal rows, the widest first
    centres: Array
    scales: Array
    bends: tuple[_Bend, ...]
    spread: float = 1.0  # square to the axes

    @classmethod
    def fitted(cls, u: Array, weights: Array, directions: Array) -> Self:
        """To the points `u`, whose `weights` sum to 1, within the orthonormal rows `directions`."""
        y = directions @ u[weights > 0].T
        weights = weights[weights > 0]
        centre = y @ weights
        y = y - centre[:, None]
        turn = np.linalg.eigh((y * weights) @ y.T)[1].T[::-1]
        y, effective = turn @ y, 1 / np.sum(weights**2)
        scales, bends = np.sqrt(y**2 @ weights), []
        for axis in range(len(y)):
            bend, scales[axis] = _bend(y[:axis], y[axis], weights, scales[axis], effective)
            bends.append(bend)
        return cls(turn @ directions, turn @ centre, np.maximum(scales, 1e-10), tuple(bends))

    def widened(self, times: float) -> Self:
        """In all directions but its narrow axes. Among many, each can be widened only a little."""
        scales = np.where(self.scales > _NARROW / 2, times, 1) * self.scales
        return replace(
            self, scales=scales, spread=min(times, (1 + _REACH**2 / self._others) ** 0.5)
        )

    @property
    def _others(self) -> float:
        return self.axes.shape[1] - len(self.axes) or 1e-9

    def points(self, w: Array) -> Array:
        """Standard normal points `w` become its own."""
        own = self.axes @ w.T
        y = np.sinh(_TAILS * own) * (self.scales / _TAILS)[:, None]
        for axis, bend in enumerate(self.bends):
            y[axis] += bend(y[:axis])
        return (self.spread * w.T + self.axes.T @ (y + self.centres[:, None] - self.spread * own)).T

    def normals(self, u: Array) -> Array:
        """The inverse of `points`, unless it is widened."""
        along, stretched = self._along(u)
        return u + (np.arcsinh(stretched) / _TAILS - along).T @ self.axes

    def log_ratio(self, u: Array) -> Array:
        """Of its density to the standard normal one."""
        along, stretched = self._along(u)
        terms = along**2 - (np.arcsinh(stretched) / _TAILS) ** 2 - np.log1p(stretched**2)
        found = terms.sum(axis=0) / 2 - np.log(self.scales).sum()
        if self.spread == 1:
            return found
        squares = np.einsum("ni,ni->n", u, u) - np.einsum("in,in->n", along, along)
        return found + squares * (1 - self.spread**-2) / 2 - self._others * np.log(self.spread)

    def _along(self, u: Array) -> tuple[Array, Array]:
        along = self.axes @ u.T
        y = along - self.centres[:, None]
        straight = np.array([y[axis] - bend(y[:axis]) for axis, bend in enumerate(self.bends)])
        return along, straight * (_TAILS / self.scales)[:, None]


def _bend(wider: Array, y: Array, weights: Array, sd: float, count: float) -> tuple[_Bend, float]:
    """The best polynomial that `count` points can bear, and the standard deviation about it."""
    best, most = (_Bend(0, np.zeros(1)), sd), min(count / _POINTS_PER_TERM, _MAX_TERMS)
    for degree in _DEGREES if sd < _NARROW and len(wider) else ():
        if comb(len(wider) + degree, degree) > most:
            break
        terms = _terms(wider, degree)
        products = (terms * weights) @ terms.T
        sizes = np.sqrt(np.diag(products)) + 1e-150
        scaled = products / np.outer(sizes, sizes) + 1e-14 * np.eye(len(sizes))
        coefficients = np.linalg.solve(scaled, terms @ (y * weights) / sizes) / sizes
        # A fit lies nearer to its own points than it will to others.
        left = np.sqrt((y - coefficients @ terms) ** 2 @ weights) / (1 - len(terms) / count)
        if not left < _WORTH_BENDING * best[1]:
            break
        best = _Bend(degree, coefficients), float(left)
    return best
