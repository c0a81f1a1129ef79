"""A series system: it fails when any of its members does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ot_slope.dual import Array, Value, tangent_of, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Condition, Outcome, Response

SYSTEM = "system"


@dataclass(frozen=True, eq=False)
class Series:
    """The kernel of the limit state `system`. Its margin is the least of its members', each over
    its own standard deviation: a method that walks downhill then goes where failure is likeliest,
    whatever the members' units."""

    members: tuple[LimitState, ...]

    def __call__(self, values: Values) -> Response:
        responses = [member.kernel(values) for member in self.members]
        margins = [r.margin / scale for r, scale in zip(responses, self._scales, strict=True)]
        undefined = reduce(np.logical_or, (np.isnan(margin) for margin in margins))
        least = reduce(np.minimum, (np.where(np.isnan(m), np.inf, m) for m in margins))
        factors: list[Value] = [r.factor_of_safety for r in responses if r.load is not None]
        return Response(
            least,
            conditions=(
                Condition("a member is undefined", Outcome.UNDEFINED, undefined & ~(least < 0)),
            ),
            least_factor=reduce(np.fmin, factors) if len(factors) == len(responses) else None,
        )

    @cached_property
    def _scales(self) -> list[float]:
        return [_scatter(member) for member in self.members]


def series_of(members: Sequence[LimitState]) -> LimitState:
    """`members` run over the same variables."""
    exact = all(member.exact_gradient for member in members)
    return LimitState(SYSTEM, Series(tuple(members)), members[0].joint, exact_gradient=exact)


def _scatter(state: LimitState) -> float:
    """The margin's first-order standard deviation; failing that its size at the means, or 1."""
    joint = state.joint
    margin = state.respond(joint.means[None], gradient=bool(joint.dimension)).margin
    terms: Array = np.ravel(tangent_of(margin, joint.dimension)) * joint.sds
    sizes = np.sqrt(terms @ joint.pearson @ terms), abs(np.ravel(value_of(margin))[0]), 1.0
    return float(next(size for size in sizes if 0 < size < np.inf))
