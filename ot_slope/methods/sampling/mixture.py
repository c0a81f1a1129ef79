"""Samples around several points of standard normal space, and their weights."""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from ot_slope.dual import Array
from ot_slope.methods.sampling.blocks import Blocks, hypercube

_SHARED_EQUALLY = 0.15  # among the design points, as FORM may understate a point's Pf


def likelihoods(distances: Array) -> Array:
    """Each design point's share of their first-order Pf."""
    return special.softmax(special.log_ndtr(-distances))


def shares_about(distances: Array, at_origin: float) -> Array:
    """Of the samples: about the origin, and then about each design point."""
    by_likelihood = (1 - at_origin - _SHARED_EQUALLY) * likelihoods(distances)
    return np.append(at_origin, by_likelihood + _SHARED_EQUALLY / len(distances))


@dataclass(frozen=True, eq=False)
class Mixture(Blocks):
    """Normals about `centres`, each drawn with the probability given in `shares`. The first is
    about the origin, with the standard deviation `spread`; the others have 1."""

    centres: Array
    shares: Array
    spread: float = field(default=1.0, kw_only=True)

    def draw(self, number: int) -> Array:
        chosen, u = self._parts_and_normals(self.stream(number), self.count(number))
        u[chosen == 0] *= self.spread
        return u + self.centres[chosen]

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's."""
        widening = np.einsum("ni,ni->n", u, u) * (1 - self.spread**-2) / 2
        ratio = self.shares[0] * np.exp(widening - self.dimension * np.log(self.spread))
        for centre, share in zip(self.centres[1:], self.shares[1:], strict=True):
            ratio += share * np.exp(np.einsum("ni,i->n", u, centre) - np.sum(centre**2) / 2)
        return 1 / ratio

    def _parts_and_normals(self, stream: np.random.Generator, count: int) -> tuple[Array, Array]:
        chosen = stream.choice(len(self.shares), count, p=self.shares)
        return chosen, stream.standard_normal((self.dimension, count)).T


class StratifiedMixture(Mixture):
    """Each block is a Latin hypercube, so an interval for independent samples is cautious."""

    def _parts_and_normals(self, stream: np.random.Generator, count: int) -> tuple[Array, Array]:
        uniform = hypercube(stream, self.dimension + 1, count)
        return np.searchsorted(np.cumsum(self.shares[:-1]), uniform[0]), special.ndtri(
            uniform[1:]
        ).T
