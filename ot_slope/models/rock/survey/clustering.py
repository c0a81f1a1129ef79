"""Sorting poles into sets.

Poles are axes. They are fitted with a mixture of Fisher distributions, each folded on to the
hemisphere about its mean, and a uniform share for random joints. Sets are added and taken away one
at a time from starts that the readings themselves fix, so nothing is random and no compass
direction is special.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

MAX_SETS = 20
MAX_AUTOMATIC_SETS = 12

_MAX_CELLS = 1000  # more readings than this are gathered into cells
_CELL_RADIUS = np.radians(4)
_MIN_VARIANCE = np.radians(1.5) ** 2  # a compass reads no better
_MIN_SEPARATION = np.radians(12)
_CLEAR_SEPARATION = 1.6  # in sums of two sets' standard deviations
_HIGHEST_SADDLE = 0.75  # of the density at the lower of two peaks
_POOLED_READINGS = 3  # draws a set's scatter to that of all sets, or two near readings make a set
_TRIAL_CONCENTRATIONS = (30.0, 150.0)


@dataclass(frozen=True)
class _Cells:
    """Groups of neighbouring poles: their mean vectors (M, 3) and their counts (M,)."""

    means: np.ndarray
    counts: np.ndarray


@dataclass(frozen=True)
class _Mixture:
    """Axes (..., K, 3), Fisher's K and shares (..., K). The rest of 1 is the `background`."""

    axes: np.ndarray
    concentrations: np.ndarray
    shares: np.ndarray
    log_likelihood: float = -np.inf

    def log_densities(self, cosines: np.ndarray) -> np.ndarray:
        """Of each set, times its share, relative to the uniform density: (..., K, M)."""
        k = self.concentrations[..., None]
        return np.log(self.shares[..., None] * k / -np.expm1(-k)) + k * (np.abs(cosines) - 1)

    @property
    def background(self) -> np.ndarray:
        return np.maximum(1 - self.shares.sum(axis=-1, keepdims=True), 1e-12)

    def without(self, index: int) -> "_Mixture":
        axes, concentrations, shares = (
            np.delete(part, index, axis=0) for part in (self.axes, self.concentrations, self.shares)
        )
        return _Mixture(axes, concentrations, shares * self.shares.sum() / shares.sum())


def cluster(poles: np.ndarray, count: int | None = None) -> np.ndarray:
    """The set of each of (N, 3) unit poles, numbered from 0 for the largest.

    With no `count`, the Bayesian information criterion picks it. There are fewer sets than
    `count` only if there are fewer different poles.
    """
    order = _intrinsic_order(poles)
    ordered = poles[order]
    cells = _gathered(ordered)
    mixture = _search(cells, count)
    found = mixture.log_densities(mixture.axes @ ordered.T).argmax(axis=0)
    _fill_empty_sets(found, ordered, count or 0)
    _, first, found, sizes = np.unique(
        found, return_index=True, return_inverse=True, return_counts=True
    )
    labels = np.empty(len(poles), dtype=int)
    labels[order] = np.argsort(np.lexsort((first, -sizes)))[found]
    return labels


def resultant(poles: np.ndarray, weights: np.ndarray | float = 1.0) -> np.ndarray:
    """The weighted sum of (N, 3) poles, each turned to the side of their principal axis."""
    axis = np.linalg.eigh(poles.T @ poles)[1][:, -1]
    return (np.where(poles @ axis < 0, -1.0, 1.0) * weights) @ poles


def _intrinsic_order(poles: np.ndarray) -> np.ndarray:
    """An order that depends on neither the order given nor, symmetry apart, where north is."""
    by_value = np.lexsort(poles.T)
    poles = poles[by_value]
    crowding = ((poles @ (poles.T @ poles / len(poles))) * poles).sum(axis=1)
    return by_value[np.lexsort((np.abs(poles[:, 2]).round(9), -crowding.round(9)))]


def _gathered(poles: np.ndarray) -> _Cells:
    """Each pole not yet in a cell starts one. The hemisphere holds under a thousand of them."""
    if len(poles) <= _MAX_CELLS:
        return _Cells(poles, np.ones(len(poles)))
    means, counts, left = [], [], poles.T.copy()
    # A radius of whole degrees would fall exactly on readings of whole degrees.
    reach = np.cos(_CELL_RADIUS * 1.001)
    while left.size:
        cosines = left[:, 0] @ left
        near = np.abs(cosines) > reach
        counts.append(np.count_nonzero(near))
        means.append(left[:, near] @ np.sign(cosines[near]) / counts[-1])
        left = left.compress(~near, axis=1)
    return _Cells(np.array(means), np.array(counts, dtype=float))


def _search(cells: _Cells, count: int | None) -> _Mixture:
    """Grow past the number of sets wanted, then shrink, which undoes a poor early choice."""
    readings = cells.counts.sum()

    def bic_score(mixture: _Mixture) -> float:
        """A set has four parameters: two angles, K and its share."""
        penalty = 2 * len(mixture.shares) * np.log(max(readings, 20))
        return mixture.log_likelihood - penalty if _sets_are_distinct(mixture) else -np.inf

    nothing = _Mixture(np.empty((0, 3)), np.empty(0), np.empty(0))
    tensor = (cells.means.T * cells.counts) @ cells.means
    whole = _Mixture(np.linalg.eigh(tensor)[1].T[-1:], np.array([3.0]), np.array([0.9]))
    fits = [_best_fit([whole, *_with_new_set(nothing, cells)], cells)]
    while len(fits) < (count + 2 if count else MAX_AUTOMATIC_SETS):
        starts = _with_a_set_split(fits[-1], cells) + _with_new_set(fits[-1], cells)
        fits.append(_best_fit(starts, cells))
        if not count and len(fits) - len(max(fits, key=bic_score).shares) >= 3:
            break
    for size in range(len(fits) - 1, (count or 1) - 1, -1):
        starts = [fits[size - 1], *(fits[size].without(index) for index in range(size + 1))]
        fits[size - 1] = _best_fit(starts, cells)
    return fits[count - 1] if count else max(fits, key=bic_score)


def _sets_are_distinct(mixture: _Mixture) -> bool:
    """False if the density hardly falls between two sets: they are parts of one, perhaps oval."""
    fractions = np.linspace(0, 1, 21)[:, None]
    for pair in map(list, combinations(range(len(mixture.axes)), 2)):
        first, second = mixture.axes[pair]
        angle = np.arccos(min(abs(first @ second), 1))
        if angle < _MIN_SEPARATION:
            return False
        if angle > _CLEAR_SEPARATION * (mixture.concentrations[pair] ** -0.5).sum():
            continue  # a small set on a large one's flank needs no trough
        arc = _unit((1 - fractions) * first + fractions * second * np.copysign(1, first @ second))
        density = np.exp(mixture.log_densities(mixture.axes @ arc.T)).sum(axis=0)
        if density.min() > _HIGHEST_SADDLE * min(density[0], density[-1]):
            return False
    return True


def _with_a_set_split(mixture: _Mixture, cells: _Cells) -> list[_Mixture]:
    """Each set in turn, halved across its longest direction."""
    owners = mixture.log_densities(mixture.axes @ cells.means.T).argmax(axis=0)
    starts = []
    for index, axis in enumerate(mixture.axes):
        own = owners == index
        across = cells.means[own] - np.outer(cells.means[own] @ axis, axis)
        scatter, directions = np.linalg.eigh((across.T * cells.counts[own]) @ across)
        step = directions[:, -1] * np.sqrt(max(scatter[-1], 0) / max(cells.counts[own].sum(), 1))
        axes, shares = np.vstack([mixture.axes, axis - step]), mixture.shares.copy()
        axes[index] += step
        shares[index] /= 2
        concentrations = np.append(mixture.concentrations, mixture.concentrations[index])
        starts.append(_Mixture(_unit(axes), concentrations, np.append(shares, shares[index])))
    return starts


def _with_new_set(mixture: _Mixture, cells: _Cells) -> list[_Mixture]:
    """A set added, wide or tight, where the poles most exceed what the mixture explains."""
    explained = np.exp(mixture.log_densities(mixture.axes @ cells.means.T)).sum(axis=0)
    explained += np.maximum(mixture.background, 0.01)
    centres, readings = _unit(cells.means), cells.counts.sum()
    distances = 1 - np.abs(centres @ cells.means.T)
    starts = []
    for k in _TRIAL_CONCENTRATIONS:
        ratios = k * np.exp(-k * distances) / explained
        shares = np.full((len(centres), 1), 0.05)
        for _ in range(2):
            memberships = shares * ratios / (1 - shares + shares * ratios)
            shares = np.minimum(memberships @ cells.counts / readings, 0.9)[:, None]
        gains = np.log(1 - shares + shares * ratios) @ cells.counts
        best = _first_greatest(gains)
        scaled = np.append(0.98 * mixture.shares * (1 - shares[best]), 0.98 * shares[best])
        axes = np.vstack([mixture.axes, centres[best]])
        starts.append(_Mixture(axes, np.append(mixture.concentrations, k), scaled))
    return starts


def _best_fit(starts: list[_Mixture], cells: _Cells) -> _Mixture:
    """Improve all starts for a while, and the likeliest of them until it converges."""
    return _improved([_improved(starts, cells, 15)], cells, 150)


def _improved(starts: list[_Mixture], cells: _Cells, steps: int) -> _Mixture:
    """Expectation and maximisation, on all starts at once; the likeliest result."""
    batch = _Mixture(
        np.array([start.axes for start in starts]),
        np.array([start.concentrations for start in starts]),
        np.array([start.shares for start in starts]),
    )
    readings, before = cells.counts.sum(), np.full(len(starts), -np.inf)
    for step in range(steps + 1):
        cosines = batch.axes @ cells.means.T
        densities = np.exp(np.maximum(batch.log_densities(cosines), -200))
        total = densities.sum(axis=1) + batch.background
        likelihoods = np.log(total) @ cells.counts
        if step == steps or np.abs(likelihoods - before).max() < 1e-2:
            break
        before = likelihoods
        memberships = densities * (cells.counts / total)[:, None]
        sizes, sums = memberships.sum(axis=2), np.copysign(memberships, cosines) @ cells.means
        lengths = np.linalg.norm(sums, axis=2)
        pooled = (sizes - lengths).sum(axis=1, keepdims=True) / sizes.sum(axis=1, keepdims=True)
        variances = (sizes - lengths + _POOLED_READINGS * pooled) / (sizes + _POOLED_READINGS)
        concentrations = 1 / np.maximum(variances, _MIN_VARIANCE)
        batch = _Mixture(_unit(sums), concentrations, np.maximum(sizes / readings, 1e-12))
    best = _first_greatest(likelihoods)
    return _Mixture(
        batch.axes[best], batch.concentrations[best], batch.shares[best], likelihoods[best]
    )


def _fill_empty_sets(labels: np.ndarray, poles: np.ndarray, count: int) -> None:
    """A set that won no pole takes the one that lies furthest from its own set's mean."""
    for empty in np.setdiff1d(np.arange(count), labels):
        distances = np.zeros(len(poles))
        for label in np.unique(labels):
            own = labels == label
            distances[own] = 1 - np.abs(poles[own] @ _unit(resultant(poles[own])))
        if distances.max() < 1e-10:
            return
        furthest = poles[_first_greatest(distances / distances.max())]
        labels[np.abs(poles @ furthest) > 1 - 1e-12] = empty


def _first_greatest(values: np.ndarray) -> int:
    """Rounding errors, which change with north, do not decide between equals."""
    return int(np.argmax(values >= values.max() - 1e-6))


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-150)
