"""Latin hypercube sampling."""

from dataclasses import dataclass

from scipy import special

from ot_slope.dual import Array
from ot_slope.methods.sampling.blocks import Blocks, EvenBlocks, hypercube
from ot_slope.methods.sampling.estimates import NORMAL_95, binomial_interval, student_95
from ot_slope.methods.sampling.monte_carlo import Counts, MonteCarlo

_MIN_CUBES = 20
_SMALLEST_CUBE = 10


@dataclass(frozen=True)
class Hypercubes(EvenBlocks):
    """Each block is a hypercube of its own. A single one, like OpenTURNS' LHSExperiment, would
    have to be held whole, and could not tell its own error."""

    @property
    def size(self) -> int:
        return min(super().size, max(self.samples // _MIN_CUBES, _SMALLEST_CUBE))

    def draw(self, number: int) -> Array:
        return special.ndtri(hypercube(self.stream(number), self.dimension, self.count(number))).T


class LatinHypercube(MonteCarlo):
    """Monte Carlo on exactly `samples` points that are spread evenly along each variable.

    They form about 20 or more independent hypercubes, whose scatter gives the 95 % interval.
    """

    name = "lhs"
    label = "LHS"
    _experiment = "LHSExperiment"
    summary = "Latin hypercube sampling: Monte Carlo with less scatter"

    def _blocks(self) -> Blocks:
        return Hypercubes(
            self._samples, self._joint.dimension, self._seed, most=self._block_limit(None)
        )

    def _interval(self, counts: Counts, samples: int) -> tuple[float, float]:
        """The binomial one at the number of random samples that would scatter as little
        (Korn and Graubard's effective size)."""
        cubes, pf = counts.block_pf, counts.failures / samples
        if cubes.count < _MIN_CUBES or not 0 < pf < 1:
            return super()._interval(counts, samples)
        # Cubes that all agree still leave the count uncertain by a sample or so.
        variance = max(cubes.squares / (cubes.count - 1) / cubes.count, samples**-2.0)
        effective = pf * (1 - pf) / variance * (NORMAL_95 / student_95(cubes.count - 1)) ** 2
        # A hypercube scatters hardly more than random samples at worst (Owen's bound).
        effective = max(effective, samples)
        return binomial_interval(pf * effective, effective)
