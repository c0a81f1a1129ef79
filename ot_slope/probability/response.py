"""What a model's kernel returns for a batch of samples, and the safety margin that follows from it.

The safety margin is the performance function g = R − S, negative at failure.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from ot_slope.dual import Array, Value, value_of

MarginKind: TypeAlias = Literal["difference", "ratio", "log"]


class Outcome(Enum):
    SAFE = "safe"
    FAILS = "fails"
    UNDEFINED = "undefined"  # sampling counts it as a failure, up to a limit


@dataclass(frozen=True)
class Condition:
    """Samples whose outcome R and S do not decide, such as a block that lifts off.

    `name` is the key under `special_samples`, which programs read. `label` is what people read,
    by default the same.

    `distance` is a continuous quantity, in the units of R, that is negative exactly where the
    condition holds. FORM needs it; without it, such a sample's margin has only a sign.
    """

    name: str
    outcome: Outcome
    holds: Array | bool
    distance: Value = None
    label: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", self.label or self.name)


def no_driving_force(load: Value) -> Condition:
    """A slide is safe, whatever its resistance, where its load is not positive."""
    return Condition("nothing drives it", Outcome.SAFE, load <= 0, load, "no driving force")


def not_converged(holds: Array) -> Condition:
    """The iteration for the factor of safety found no admissible solution."""
    return Condition("no valid root", Outcome.UNDEFINED, holds, label="did not converge")


@dataclass(frozen=True)
class Response:
    """Resistance R and load S, each (n,) or one number for all samples; failure is R < S.

    With no `load`, `resistance` is the margin itself. The first condition to hold decides.
    """

    resistance: Value
    load: Value = None
    conditions: tuple[Condition, ...] = ()
    system_factor: Array | None = None  # a system's factor of safety, as it has no R and S

    @cached_property
    def met(self) -> list[Condition]:
        """The conditions that decide some sample, each narrowed to the samples that it decides."""
        lacking = ~np.isfinite(value_of(self._difference))
        undefined = Condition("undefined", Outcome.UNDEFINED, lacking, label="R − S is not finite")
        found = []
        free: Any = np.True_
        for condition in (*self.conditions, undefined):
            if np.any(condition.holds) and np.any(holds := free & condition.holds):
                found.append(replace(condition, holds=holds))
                free = free & ~holds
        return found

    @cached_property
    def margin(self) -> Value:
        """R − S; but negative wherever a sample fails, and NaN where it is undefined."""
        margin = self._difference
        for condition in self.met:
            if condition.outcome is Outcome.UNDEFINED:
                margin = np.where(condition.holds, np.nan, margin)
                continue
            sign = 1.0 if condition.outcome is Outcome.SAFE else -1.0
            size = 1.0 if condition.distance is None else -condition.distance
            agrees = np.isfinite(margin) & (sign * margin > 0)
            margin = np.where(condition.holds & ~agrees, sign * size, margin)
        return margin

    @property
    def continuous_margin(self) -> Value:
        """Has the sign of `margin`, and no jump at the edge of a condition with a distance."""
        margin = self._difference
        for condition in reversed(self.conditions):
            if condition.distance is None:
                margin = np.where(condition.holds, self.margin, margin)
            elif condition.outcome is Outcome.SAFE:
                margin = np.maximum(margin, -condition.distance)
            else:
                margin = np.minimum(margin, condition.distance)
        return margin

    def blank(self, where: Array) -> "Response":
        """With R and S as NaN `where` no block forms."""
        if not np.any(where):
            return self
        resistance, load = (np.where(where, np.nan, side) for side in (self.resistance, self.load))
        return replace(self, resistance=resistance, load=load)

    def margin_as(self, kind: MarginKind) -> Value:
        """R − S, R/S − 1 or ln(R/S). The last two are NaN unless the load is positive."""
        if kind == "difference" or self.load is None:
            return self.margin
        ratio = np.where(self.load > 0, self.margin / self.load, np.nan)
        return ratio if kind == "ratio" else np.log1p(ratio)

    @property
    def factor_of_safety(self) -> Array | None:
        """R/S: 0 where a condition fails the sample, NaN where there is no driving force."""
        if self.load is None:
            return self.system_factor
        load = value_of(self.load)
        factor = value_of(self.resistance) / np.where(load > 0, load, np.nan)
        for condition in self.met:
            forced = 0.0 if condition.outcome is Outcome.FAILS else np.nan
            factor = np.where(condition.holds, forced, factor)
        return factor

    @property
    def first_factor(self) -> np.float64:
        """The factor of safety of the first sample, as where the only one is the means."""
        return np.ravel(np.asarray(self.factor_of_safety))[0]

    @cached_property
    def _difference(self) -> Value:
        return self.resistance if self.load is None else self.resistance - self.load


def joined(parts: Sequence[tuple[Response, int]]) -> Response:
    """One response from those of successive batches, each with its number of samples."""
    if len(parts) == 1:
        return parts[0][0]

    def whole(pieces: Iterable[Value]) -> Value:
        sized = list(zip(pieces, (count for _, count in parts), strict=True))
        if sized[0][0] is None:
            return None
        return np.concatenate([np.broadcast_to(piece, (count,)) for piece, count in sized])

    responses = [response for response, _ in parts]
    conditions = tuple(
        replace(
            alike[0],
            holds=whole(condition.holds for condition in alike),
            distance=whole(condition.distance for condition in alike),
        )
        for alike in zip(*(response.conditions for response in responses), strict=True)
    )
    resistance = whole(response.resistance for response in responses)
    return Response(resistance, whole(response.load for response in responses), conditions)
