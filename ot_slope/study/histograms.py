"""Histograms of the factor of safety, of sampled inputs and of measurements."""

from dataclasses import dataclass

import numpy as np

from ot_slope.dual import Array

_BINS = 50
_TAIL = 5e-4  # left out at each end of a histogram, so that outliers do not flatten it


@dataclass(frozen=True)
class Histogram:
    edges: Array
    density: Array
    samples: int


@dataclass(frozen=True)
class SafetyHistogram(Histogram):
    failures_unshown: int  # off the axis, or failing whatever their value
    method: str
    bare: bool  # of the safety margin, as there is no factor of safety


@dataclass(frozen=True)
class MeasuredHistogram(Histogram):
    marks: Array  # up to 200 of the measurements


def histogram_of(values: Array, limit: float | None = None) -> Histogram | None:
    """Densities per unit over all of `values`, with an edge at the `limit` of failure."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return None
    low, first, third, high = np.quantile(finite, [_TAIL, 0.25, 0.75, 1 - _TAIL])
    if limit is not None:  # the lower tail is the part that matters
        low = finite.min()
    if third > first:  # a ratio's tail is too long to show
        low, high = max(low, first - 6 * (third - first)), min(high, third + 6 * (third - first))
    if not high - low > 1e-12 * abs(high):
        return None
    width = (high - low) / min(_BINS, max(5, np.sqrt(len(finite))))
    origin = low if limit is None else limit
    steps = np.arange(np.floor((low - origin) / width), np.ceil((high - origin) / width) + 1)
    counts, edges = np.histogram(finite, origin + width * steps)
    return Histogram(edges, counts / len(values) / width, len(values))


def of_safety(values: Array, failed: Array, method: str, bare: bool) -> SafetyHistogram | None:
    limit = 0.0 if bare else 1.0
    if not (found := histogram_of(values, limit)):
        return None
    unshown = int(np.count_nonzero(failed & ~((values >= found.edges[0]) & (values < limit))))
    return SafetyHistogram(found.edges, found.density, found.samples, unshown, method, bare)


def of_measurements(sample: Array) -> MeasuredHistogram:
    """Every measurement counts here, outliers above all."""
    bins = min(_BINS, int(np.ceil(np.sqrt(len(sample)))) + 1)
    density, edges = np.histogram(sample, bins, density=True)
    marks = np.quantile(sample, np.linspace(0, 1, min(len(sample), 200)), method="nearest")
    return MeasuredHistogram(edges, density, len(sample), marks)
