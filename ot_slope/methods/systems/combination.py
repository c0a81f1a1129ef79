"""A series system's result from its members', for the methods that linearise each member."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import AnalysisError
from ot_slope.methods.result import MethodResult
from ot_slope.methods.systems.multinormal import series_probability


def system_result(results: Mapping[str, MethodResult], left_out: list[str]) -> MethodResult:
    """Each result's `trace["normal"]` is its tangent plane's unit normal, towards failure."""
    normals = np.array([result.trace["normal"] for result in results.values()])
    betas = np.array([result.beta for result in results.values()])
    found = series_probability(betas, normals @ normals.T)
    if not np.isfinite(found.beta):
        raise AnalysisError("the linearised limit states leave no safe region: Pf is 1, with no β")
    importances = [result.importance or {} for result in results.values()]
    warnings = []
    if left_out:
        warnings.append(
            f"it leaves out {', '.join(left_out)}, with no β and no failure in a trial sample"
        )
    if several := [name for name, result in results.items() if result.other_design_points]:
        warnings.append(f"it counts only the nearest design point of {', '.join(several)}")
    nearest_first = sorted(results.values(), key=lambda result: result.beta or 0.0)
    points = [r.trace["design_points"][0] for r in nearest_first if "design_points" in r.trace]
    return MethodResult(
        beta=found.beta,
        pf=found.pf,
        pf_bounds=found.bounds,
        member_shares=dict(zip(results, found.shares.tolist(), strict=True)),
        importance=weighted_importance(importances, found.shares),
        warnings=tuple(warnings),
        trace={"design_points": np.array(points)} if points else {},
    )


def weighted_importance(parts: Iterable[Mapping[str, float]], weights: Array) -> dict[str, float]:
    summed: Counter[str] = Counter()
    for part, weight in zip(parts, weights.tolist(), strict=True):
        summed.update({name: weight * share for name, share in part.items()})
    return dict(summed)
