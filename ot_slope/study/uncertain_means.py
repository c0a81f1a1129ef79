"""Kitaura's two-point estimates of Pf when the variables' means are themselves uncertain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ot_slope.methods import MethodResult
from ot_slope.probability.limit_state import LimitState
from ot_slope.study.case import Case


def shifted_limit_states(case: Case) -> Iterator[dict[str, LimitState]]:
    """The limit states at each of the 2ⁿ points mean·(1 ± mean_cov); none if no mean is uncertain.

    Each keeps its kernel, so a surface that was sought stays the one found at the written means.
    """
    model, uncertain = case.model, case.model.variables.uncertain
    for choice in product(*uncertain.values()) if uncertain else ():
        joint = model.joint_of(model.variables.replaced(dict(zip(uncertain, choice, strict=True))))
        yield {name: replace(state, joint=joint) for name, state in case.limit_states.items()}


def with_uncertain_means(result: MethodResult, at_points: Sequence[MethodResult]) -> MethodResult:
    """`result` with the mean and coefficient of variation of the points' probabilities."""
    if result.status != "ok":
        return result
    missing = [point for point in at_points if point.pf is None]
    pf = np.array([point.pf for point in at_points], dtype=float)
    mean, warnings = pf.mean(), result.warnings
    if missing:
        warnings += (
            f"uncertain means: no Pf at {len(missing)} of the {len(at_points)} points "
            f"({missing[0].message})",
        )
    return replace(
        result,
        uncertain_means={
            "pf_mean": None if missing else float(mean),
            "pf_cov": float(pf.std() / mean) if mean > 0 else None,
        },
        warnings=warnings,
    )
