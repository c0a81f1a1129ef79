"""A series system: it fails when any of its members does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from ot_slope.dual import Array, Value, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.probability.first_order import first_order_terms
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Condition, Outcome, Response
from ot_slope.workers.counts import counting

SYSTEM = "system"
# Standard deviations, for a margin with no size: it must not hide the members that can fail.
_FAR = 40.0
_TRIAL_SAMPLES = 64


@dataclass(frozen=True, eq=False)
class Series:
    """The kernel of the limit state `system`. Its margin is the least of its members', each over
    its own standard deviation: a method that walks downhill then goes where failure is likeliest,
    whatever the members' units."""

    members: tuple[LimitState, ...]

    def __call__(self, values: Values) -> Response:
        responses = [member.kernel(values) for member in self.members]
        still = [_cannot_move(response) for response in responses]
        margins = [
            np.where(held, _FAR, response.margin / scale)
            for response, scale, held in zip(responses, self._scales, still, strict=True)
        ]
        undefined = reduce(np.logical_or, (np.isnan(margin) for margin in margins))
        least = reduce(np.minimum, (np.where(np.isnan(m), np.inf, m) for m in margins))
        factors: list[Value] = [r.factor_of_safety for r in responses if r.load is not None]
        return Response(
            least,
            conditions=(
                Condition("a member is undefined", Outcome.UNDEFINED, undefined & ~(least < 0)),
                Condition("no member can move", Outcome.SAFE, reduce(np.logical_and, still)),
            ),
            least_factor=reduce(np.fmin, factors) if len(factors) == len(responses) else None,
        )

    def __getstate__(self) -> dict[str, object]:
        """With the scales, so that they are found once however many workers there are."""
        return vars(self) | {"_scales": self._scales}

    @cached_property
    def _scales(self) -> list[float]:
        with counting():  # not the run's work: who finds them, and when, depends on the workers
            return [_scatter(member) for member in self.members]


def series_of(members: Sequence[LimitState]) -> LimitState:
    """`members` run over the same variables."""
    exact = all(member.exact_gradient for member in members)
    kernel, joint, size = Series(tuple(members)), members[0].joint, members[0].block_size
    return LimitState(SYSTEM, kernel, joint, exact_gradient=exact, block_size=size)


def _cannot_move(response: Response) -> Array:
    held: list[Any] = [
        c.holds for c in response.met if c.outcome is Outcome.SAFE and c.distance is None
    ]
    return np.asarray(reduce(np.logical_or, held, False))


def _scatter(state: LimitState) -> float:
    """The margin's first-order standard deviation; where it is level at the means, a sample's."""
    joint = state.joint
    margin = state.respond(joint.means[None], gradient=bool(joint.dimension)).margin
    terms = first_order_terms(margin, joint)
    size = abs(np.ravel(value_of(margin))[0])
    spread = np.sqrt(terms @ joint.pearson @ terms)
    if joint.dimension and not 1e-9 * size < spread < np.inf:
        u = np.random.default_rng(0).standard_normal((_TRIAL_SAMPLES, joint.dimension))
        margins = np.ravel(state.respond(joint.to_physical(u)).margin)
        finite = margins[np.isfinite(margins)]
        spread = finite.std() if len(finite) else 0.0
    if 1e-9 * np.nan_to_num(size) < spread < np.inf:
        return float(spread)
    return float(size / _FAR) if 0 < size < np.inf else 1.0
