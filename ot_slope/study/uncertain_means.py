"""Kitaura's two-point estimates of Pf when the variables' means are themselves uncertain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ot_slope.dual import Array
from ot_slope.methods import MethodResult
from ot_slope.methods.result import UncertainMeans
from ot_slope.methods.sampling.estimates import ENOUGH_FAILURES
from ot_slope.models.model import joint_of
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case


def shifted_limit_states(case: Case) -> Iterator[dict[str, LimitState]]:
    """The limit states at each of the 2ⁿ points of the uncertain means and variances, if any.

    Each keeps its kernel, so a critical surface stays the one found at the input means.
    """
    variables = case.model.variables
    for moved in variables.with_means_moved(variables.uncertain):
        joint = joint_of(case.model, moved)
        yield {name: replace(state, joint=joint) for name, state in case.limit_states.items()}


def with_uncertain_means(
    case: Case, result: MethodResult, at_points: Sequence[MethodResult]
) -> MethodResult:
    """`result` with the mean and coefficient of variation of the points' probabilities."""
    if result.pf is None:
        return result
    missing = [point for point in at_points if point.pf is None]
    pf = np.array([point.pf for point in at_points], dtype=float)
    mean, warnings = pf.mean(), result.warnings
    if missing:
        warnings += (
            f"uncertain means: no Pf at {len(missing)} of the {len(at_points)} points "
            f"({missing[0].message})",
        )
    elif result.failures is not None:
        failures = sum(point.failures or 0 for point in at_points)
        if max(point.failures or 0 for point in at_points) < ENOUGH_FAILURES:
            warnings += (
                f"uncertain means: the failed samples at its {len(at_points)} points, "
                f"{failures} in all, are too few to estimate the mean or COV of Pf",
            )
    new = [text for point in at_points for text in point.warnings if text not in result.warnings]
    if new:
        warnings += (f"uncertain means: at one or more of the points, {new[0]}",)
    cov = float(pf.std() / mean) if mean > 0 else None
    averaged = _averaged_cov(case, pf) if cov is not None else None
    ends = [point.pf_interval for point in at_points if point.pf_interval]
    interval = tuple(np.mean(ends, axis=0).tolist()) if len(ends) == len(at_points) else None
    found = UncertainMeans(None if missing else float(mean), cov, averaged, interval)
    return replace(result, uncertain_means=found, warnings=warnings)


def _averaged_cov(case: Case, pf: Array) -> float | None:
    """The uncertainty of the inputs in `average_first` then counts as part of their scatter."""
    variables, names = case.model.variables, case.document.analysis.average_first
    names = [variables.aliases.get(name, name) for name in names]
    if not (axes := tuple(i for i, name in enumerate(variables.uncertain) if name in names)):
        return None
    return float(pf.reshape(variables.uncertain_shape).mean(axis=axes).std() / pf.mean())
