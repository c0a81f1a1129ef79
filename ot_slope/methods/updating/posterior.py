"""A population that agrees with the observations, and how far each of them surprised it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.updating.outcomes import Seen
from ot_slope.methods.updating.tempering import Tempered, Tempering

UNLIKELY = 1e-4
_IMPOSSIBLE, _NO_TAIL = 1e-100, 1e-12
_ENOUGH = 10  # of a population, on each side of a reading
_MAX_PASSES, _SETTLED = 3, 0.01


@dataclass(frozen=True, eq=False)
class Posterior:
    seen: list[Seen]
    u: Array
    evidence: float  # the mean likelihood, roughly
    # Of each outcome, given those before it; for a reading, of one as far out or further.
    chances: dict[str, float]
    unsettled: list[str]  # the observations on the way to which the population did not move freely

    @classmethod
    def of(cls, observed: Mapping[str, Seen], dimension: int, count: int, seed: int) -> Self:
        """AnalysisError if nothing agrees with some observation."""
        stream, given = np.random.default_rng(seed), list[Seen]()
        u, evidence, chances = stream.standard_normal((count, dimension)), 1.0, {}
        unsettled: list[str] = []
        for name, seen in observed.items():
            tempering = Tempering(given, stream)
            found = refined(tempering, u, seen, _IMPOSSIBLE)
            if not found.reached:
                before = " and the observations before it" * bool(given)
                raise AnalysisError(
                    f"observation {name} cannot be explained by the inputs{before}; check its "
                    "values and their units, or widen the inputs' distributions"
                )
            chances[name] = found.probability if seen.is_sharp else _tail(tempering, u, seen)
            unsettled += [name] * (not found.is_sound)
            u, evidence, given = found.u, evidence * found.probability, [*given, seen]
        return cls(given, u, evidence, chances, unsettled)


def refined(tempering: Tempering, u: Array, seen: Seen, floor: float) -> Tempered:
    """Tempered again whenever the kernel has much to learn where the population ends."""
    for _ in range(_MAX_PASSES):
        found = tempering.towards(u, seen, floor)
        changes = [kernel.refine(seen.placed.own(found.u)) for kernel in seen.refining]
        if max(changes, default=0.0) < _SETTLED:
            break
    return found


def _tail(tempering: Tempering, u: Array, seen: Seen) -> float:
    def log_beyond(side: float, u: Array) -> Array:
        residual = seen.residual(u)
        return np.where(np.isnan(residual), -np.inf, log_ndtr(side * residual))

    shares = {side: float(np.exp(log_beyond(side, u)).mean()) for side in (-1.0, 1.0)}
    side = min(shares, key=shares.__getitem__)
    if shares[side] * len(u) >= _ENOUGH:
        return shares[side]
    return tempering.towards(u, seen, _NO_TAIL, lambda u: -log_beyond(side, u)).probability
