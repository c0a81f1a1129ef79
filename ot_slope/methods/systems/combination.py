"""A series system's result from its members', for the methods that give each member a plane."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ot_slope.errors import AnalysisError
from ot_slope.methods.result import MethodResult
from ot_slope.methods.systems.multinormal import union


def combined(results: Mapping[str, MethodResult], left_out: list[str]) -> MethodResult:
    """Each result's `trace["normal"]` is its plane's unit normal, pointing towards failure."""
    normals = np.array([result.trace["normal"] for result in results.values()])
    found = union(np.array([result.beta for result in results.values()]), normals @ normals.T)
    if not np.isfinite(found.beta):
        raise AnalysisError("the members' planes leave no safe region, so Pf is 1 and has no index")
    importance: Counter[str] = Counter()
    for share, result in zip(found.shares, results.values(), strict=True):
        importance.update({name: share * part for name, part in (result.importance or {}).items()})
    warnings = []
    if left_out:
        warnings.append(
            f"it leaves out {', '.join(left_out)}, with no index and no failure in a trial sample"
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
        importance={name: float(share) for name, share in importance.items()},
        warnings=tuple(warnings),
        trace={"design_points": np.array(points)} if points else {},
    )
