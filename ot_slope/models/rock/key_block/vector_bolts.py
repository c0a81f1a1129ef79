"""A bolted block whose every sample finds its own pyramid and mode. Forces are per unit of weight.

The safety margin jumps, so Pf comes from sampling. A wide pilot sample finds where the block
fails, and a second one, drawn about those points, weighs them. Every force is tried on the same
samples, and neither depends on `analysis.samples`, which may be far too few for the target.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ot_slope.dual import Array, Value
from ot_slope.models.rock.joints.contacts import contacts
from ot_slope.models.rock.joints.vectors import DOWN, Vector
from ot_slope.models.rock.key_block.blocks import Block, response_of
from ot_slope.models.rock.key_block.inputs import Bolts
from ot_slope.models.rock.key_block.pyramid import Pyramid
from ot_slope.probability.variables import Variables

# β can fall again under a great force, so the forces are tried from the least up.
_FORCES = np.geomspace(0.01, 20, 30)
_PILOT = 16384  # samples
_CENTRES, _PER_CENTRE = 48, 512
_HALVINGS = 10


@dataclass(frozen=True)
class _Samples:
    points: Array  # in standard normal space
    weights: Array  # they sum to about 1
    pyramid: Pyramid
    tan_frictions: list[Value]
    bolt: Vector

    def fail(self, force: float) -> Array:
        found = contacts(DOWN + self.bolt * force, self.pyramid.inward)
        margin = response_of(self.pyramid, found, self.tan_frictions).margin
        return np.broadcast_to(margin < 0, self.weights.shape)

    def beta(self, force: float) -> float:
        fail = self.fail(force)
        pf = self.weights @ fail
        return float(-ndtri(pf) if pf < 0.5 else ndtri(min(self.weights @ ~fail, 0.5)))

    def best_force(self, beta: float) -> tuple[float, bool]:
        """The least that reaches `beta`, or else the one that comes nearest; and which it is."""
        low, tried = 0.0, {}
        for high in (0.0, *_FORCES):
            tried[high] = self.beta(high)
            if tried[high] >= beta:
                for _ in range(_HALVINGS if high else 0):
                    middle = (low + high) / 2
                    low, high = (low, middle) if self.beta(middle) >= beta else (middle, high)
                return high, True
            low = high
        return max(tried, key=tried.__getitem__), False


class VectorDesign:
    def __init__(self, block: Block, bolts: Bolts, variables: Variables, seed: int) -> None:
        self._block, self._target, self._seed = block, bolts.target_beta, seed
        self._bolt = block.bolt(bolts.plunge)
        own = {n: variables.random[n] for n in sorted(block.inputs & variables.random.keys())}
        pearson = {pair: rho for pair, rho in variables.pearson.items() if own.keys() >= set(pair)}
        uncertain = {n: moved for n, moved in variables.uncertain.items() if n in block.inputs}
        variables = replace(variables, random=own, pearson=pearson, uncertain=uncertain)
        # Pf is the mean over any uncertain means, as in the summary.
        moved = list(variables.with_means_moved(sorted(uncertain))) or [variables]
        self._joints, self._size = [each.joint() for each in moved], len(own)
        # The pilot's sd, at which a typical point lies as far out as the target's failures.
        self._width = np.sqrt(1 + self._target**2 / max(len(own), 1))

    def force_for_target(self) -> float:
        """NaN if no force reaches it."""
        roughly, _ = self._pilot.best_force(self._target)
        force, reached = self._about_failures(roughly).best_force(self._target)
        return force if reached else np.nan

    def beta_with(self, force: float) -> float:
        """NaN if no sample fails, or all do."""
        beta = self._about_failures(force).beta(force) if np.isfinite(force) else np.nan
        return beta if np.isfinite(beta) else np.nan

    @cached_property
    def _pilot(self) -> _Samples:
        return self._drawn(np.empty((0, self._size)), np.random.default_rng(self._seed))

    def _about_failures(self, force: float) -> _Samples:
        shares = self._pilot.weights * self._pilot.fail(force)
        if not shares.any():
            return self._pilot
        rng = np.random.default_rng([self._seed, 1])
        return self._drawn(rng.choice(self._pilot.points, _CENTRES, p=shares / shares.sum()), rng)

    def _drawn(self, centres: Array, rng: np.random.Generator) -> _Samples:
        """Wide samples, which miss no way of failing, and standard ones about each centre."""
        size, width = self._size, self._width
        near = np.repeat(centres, _PER_CENTRE, axis=0)
        wide = width * rng.standard_normal((_PILOT, size))
        u = np.vstack([wide, near + rng.standard_normal(near.shape)])
        # The logarithm of each part's count times its density, over the standard density.
        of_wide = (u**2).sum(axis=1) * (1 - width**-2) / 2 + np.log(_PILOT / width**size)
        of_near = u @ centres.T - (centres**2).sum(axis=1) / 2 + np.log(_PER_CENTRE)
        with np.errstate(over="ignore"):  # such a sample weighs nothing
            weights = 1 / (np.exp(of_wide) + np.exp(of_near).sum(axis=1))
        block, values = self._block, self._values(u, rng)
        return _Samples(u, weights, block.pyramid(values), block.tan_frictions(values), self._bolt)

    def _values(self, u: Array, rng: np.random.Generator) -> dict[str, Array]:
        values: dict[str, Array] = {}
        chosen = rng.integers(len(self._joints), size=len(u))
        for number, joint in enumerate(self._joints):
            own = chosen == number
            for name, column in joint.by_name(joint.to_physical(u[own])).items():
                values.setdefault(name, np.empty(len(u)))[own] = column
        return values
