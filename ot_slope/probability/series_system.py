"""A series system: it fails when any of its members, each a limit state, does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ot_slope.dual import Array, Value, value_of
from ot_slope.inputs.quantity import Values
from ot_slope.probability.first_order import first_order_terms
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.response import Condition, Outcome, Response
from ot_slope.workers.counts import counting

SYSTEM = "system"
# Standard deviations, for a block that cannot move: it must not hide the members that can fail.
_FAR = 40.0
_TRIAL_SAMPLES = 64
_UNDEFINED = "one of the limit states is undefined"


@dataclass(frozen=True, eq=False)
class Series:
    """The kernel of the limit state `system`. Its margin is the minimum of its members', each over
    its own standard deviation, so that a search heads for the likeliest failure in any units."""

    members: tuple[LimitState, ...]

    def __call__(self, values: Values) -> Response:
        responses = [member.kernel(values) for member in self.members]
        stuck = [_cannot_move(response) for response in responses]
        margins = [
            np.where(held, _FAR, response.margin / scale)
            for response, scale, held in zip(responses, self._scales, stuck, strict=True)
        ]
        undefined = reduce(np.logical_or, (np.isnan(margin) for margin in margins))
        minimum = reduce(np.minimum, (np.where(np.isnan(m), np.inf, m) for m in margins))
        factors: list[Value] = [r.factor_of_safety for r in responses if r.load is not None]
        undefined, immobile = undefined & ~(minimum < 0), reduce(np.logical_and, stuck)
        conditions = (
            Condition("a member is undefined", Outcome.UNDEFINED, undefined, label=_UNDEFINED),
            Condition("no member can move", Outcome.SAFE, immobile, label="no block can move"),
        )
        factor = reduce(np.fmin, factors) if len(factors) == len(responses) else None
        return Response(minimum, None, conditions, factor)

    def __getstate__(self) -> dict[str, object]:
        """With the scales, so that they are found once however many workers there are."""
        return vars(self) | {"_scales": self._scales}

    @cached_property
    def _scales(self) -> list[float]:
        with counting():  # not the run's work: who finds them, and when, depends on the workers
            return [margin_sd(member) for member in self.members]


def series_of(members: Sequence[LimitState]) -> LimitState:
    """`members` run over the same variables."""
    exact = all(member.exact_gradient for member in members)
    kernel, joint, size = Series(tuple(members)), members[0].joint, members[0].block_size
    return LimitState(SYSTEM, kernel, joint, exact_gradient=exact, block_size=size)


def _cannot_move(response: Response) -> Array:
    held = (c.holds for c in response.met if c.outcome is Outcome.SAFE and c.distance is None)
    return reduce(np.logical_or, held, np.asarray(False))


def margin_sd(state: LimitState) -> float:
    """The margin's first-order standard deviation; with no gradient at the means, a sample's."""
    joint = state.joint
    margin = state.respond(joint.means[None], gradient=bool(joint.dimension)).margin
    terms = first_order_terms(margin, joint)
    size = abs(np.ravel(value_of(margin))[0])
    sd = np.sqrt(terms @ joint.pearson @ terms)
    if joint.dimension and not 1e-9 * size < sd < np.inf:
        x = joint.to_physical(joint.trial_points(_TRIAL_SAMPLES))
        margins = np.ravel(state.respond(x).margin)
        finite = margins[np.isfinite(margins)]
        sd = finite.std() if len(finite) else 0.0
    if 1e-9 * np.nan_to_num(size) < sd < np.inf:
        return float(sd)
    return float(size / _FAR) if 0 < size < np.inf else 1.0
