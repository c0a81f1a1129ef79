"""What each method's result is worth as evidence, and so which one is the reference."""

import math
from collections.abc import Mapping
from enum import IntEnum

from ot_slope.methods import MethodResult
from ot_slope.methods.result import beta_range
from ot_slope.methods.sampling.estimates import ENOUGH_FAILURES, binomial_interval

TOLERANCE = 0.1  # in β


class Evidence(IntEnum):
    """Strongest first. Sampling overrules any weaker kind that lies outside its interval."""

    COUNTED = 0  # mc, lhs, ot-mc: they assume nothing
    WEIGHTED = 1  # the other samplers: they can miss a region of failure
    DESIGN_POINT = 2  # form, sorm, and OpenTURNS' own
    SURROGATE = 3  # kriging, chaos
    MOMENTS = 4  # fosm, pem and a model's own: they share their error, so none checks another


_AT_DESIGN_POINT = ("form", "sorm", "ot-form", "ot-sorm")
_OF_ONE_MODE = ("line", "cross-entropy")  # no evidence once several ways of failing are known
_AMONG_EQUALS = (*_AT_DESIGN_POINT, "kriging", "chaos", "pem", "fosm")  # the order of choice


def evidence_of(name: str, result: MethodResult) -> Evidence:
    if result.pf_interval:
        return Evidence.WEIGHTED if result.failures is None else Evidence.COUNTED
    if result.surrogate_error is not None:
        return Evidence.SURROGATE
    return Evidence.DESIGN_POINT if name in _AT_DESIGN_POINT else Evidence.MOMENTS


def saw_enough(result: MethodResult) -> bool:
    """Whether its interval is narrow enough to judge by."""
    if result.failures is not None:
        return min(result.failures, result.evaluations - result.failures) >= ENOUGH_FAILURES
    if result.beta is None or result.pf_interval is None:
        return False
    # Weighted or chained samples cannot be counted: their interval must be as narrow instead.
    low, high = result.pf_interval
    low, high = (low, high) if result.beta > 0 else (1 - high, 1 - low)
    counted_low, counted_high = binomial_interval(ENOUGH_FAILURES, 10**9)
    return high * counted_low <= low * counted_high


def span(result: MethodResult) -> tuple[float, float]:
    """The range of β that the result allows."""
    if result.pf_interval:
        low, high = beta_range(result)
        # Next to a Pf of 1 the interval has lost the digits that β keeps.
        return (low, high) if result.beta is None else (min(low, result.beta), high)
    return (-math.inf, math.inf) if result.beta is None else (result.beta, result.beta)


def are_apart(first: MethodResult, second: MethodResult) -> bool:
    (low, high), (other_low, other_high) = span(first), span(second)
    return max(low - other_high, other_low - high) > TOLERANCE


def reference_among(given: Mapping[str, MethodResult]) -> str | None:
    """`given` all have a Pf. None if none has a β, a poor surrogate aside."""
    given = {n: r for n, r in given.items() if r.surrogate_error is None or not r.warnings}
    if any(result.other_design_points or result.member_shares for result in given.values()):
        given = {name: result for name, result in given.items() if name not in _OF_ONE_MODE}
    if all(result.beta is None for result in given.values()):
        return None
    standing: list[str] = []
    # Of two samplers of one kind the higher Pf stands, as a missed region can only lower it.
    for name in sorted(given, key=lambda n: (evidence_of(n, given[n]), -(given[n].pf or 0))):
        if not any(given[s].pf_interval and are_apart(given[s], given[name]) for s in standing):
            standing.append(name)
    return min(standing, key=lambda name: _preference(name, given[name]))


def agreement(given: Mapping[str, MethodResult], reference: str) -> bool | None:
    """None without a witness: sampling that saw enough, or a design point."""
    results = given.values()
    if any(one.pf_interval and are_apart(one, other) for one in results for other in results):
        return False
    witnessed = any(
        saw_enough(result) or evidence_of(name, result) is Evidence.DESIGN_POINT
        for name, result in given.items()
    )
    if len(given) < 2 or not witnessed:
        return None
    return not any(are_apart(result, given[reference]) for result in results)


def _preference(name: str, result: MethodResult) -> tuple[int, float]:
    """The first that applies, and then the narrower interval or the tighter bound."""
    design_point, (low, high) = evidence_of(name, result) is Evidence.DESIGN_POINT, span(result)
    in_order = (
        saw_enough(result),
        design_point and not result.warnings and name in _AT_DESIGN_POINT[:2],
        result.pf_interval is not None and result.beta is not None,
        result.surrogate_error is not None,
        design_point,
        result.pf_interval is not None,
        result.beta is not None,
        True,
    )
    if not result.pf_interval:
        return in_order.index(True), (*_AMONG_EQUALS, name).index(name)
    return in_order.index(True), high - low if result.beta is not None else min(-low, high)
