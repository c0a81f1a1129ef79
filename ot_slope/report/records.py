"""A result as flat rows."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

Data: TypeAlias = dict[str, Any]

METHOD_COLUMNS = (
    "case", "limit_state", "factor_of_safety", "method", "status", "beta", "pf", "pf_low",
    "pf_high", "delta_beta", "reference", "evaluations", "gradient_evaluations", "seconds",
    "message", "pf_mean", "pf_cov", "pf_bound_low", "pf_bound_high", "system_share",
)  # fmt: skip
_SHARES = ("importance", "first_order", "total_order")
IMPORTANCE_COLUMNS = ("case", "limit_state", "method", "variable", *_SHARES)
SWEEP_COLUMNS = ("vary", "value", *METHOD_COLUMNS[1:])
_DESIGN = (
    "vary", "status", "value", "factor", "method", "limit_state", "target_beta", "beta", "pf",
    "message",
)  # fmt: skip
DESIGN_COLUMNS = (*_DESIGN, "variable", "design_value", "partial_factor")


def parts(data: Data) -> dict[str, Data]:
    """The study as written, under the name "", and then each of its cases."""
    return {"": data, **data["cases"]}


def limit_states(data: Data) -> Iterator[tuple[str, str, Data]]:
    """(case, name, entry) for every limit state."""
    for case, part in parts(data).items():
        for name, entry in part["limit_states"].items():
            yield case, name, entry


def along_sweep(data: Data) -> dict[str, list[tuple[float, Data]]]:
    """(value, entry) for each limit state of the sweep, the governing one first."""
    found: dict[str, list[tuple[float, Data]]] = {name: [] for name in by_severity(data)}
    for point in data.get("sweep", ()):
        for name, entry in point["limit_states"].items():
            found.setdefault(name, []).append((point["value"], entry))
    return {name: points for name, points in found.items() if points}


def any_failed(data: Data) -> bool:
    """Whether a method failed: in a case, at a value of the sweep, or in the design."""
    design = data.get("design", {})
    return design.get("status") == "failed" or any(
        result["status"] == "failed"
        for part in (*parts(data).values(), *data.get("sweep", ()), design)
        for entry in part.get("limit_states", {}).values()
        for result in entry["methods"].values()
    )


def method_records(data: Data) -> list[Data]:
    """A row for each case, limit state and method; one with no method where none ran."""
    return [{"case": case} | row for case, part in parts(data).items() for row in _rows(part)]


def sweep_records(data: Data) -> list[Data]:
    """A row for each value, limit state and method."""
    return [
        {"vary": data["swept"]["vary"], "value": point["value"]} | row
        for point in data.get("sweep", ())
        for row in _rows(point)
    ]


def _rows(part: Data) -> Iterator[Data]:
    system: Data = next((e["methods"] for e in part["limit_states"].values() if "members" in e), {})
    for name, entry in part["limit_states"].items():
        comparison = entry.get("comparison", {})
        for method, result in (entry["methods"] or {None: {}}).items():
            found = result | result.get("uncertain_means", {})
            found["pf_low"], found["pf_high"] = result.get("pf_interval", (None, None))
            found["pf_bound_low"], found["pf_bound_high"] = result.get("pf_bounds", (None, None))
            found |= {
                "limit_state": name,
                "factor_of_safety": entry["factor_of_safety"],
                "method": method,
                "delta_beta": comparison.get("delta_beta", {}).get(method),
                "reference": comparison.get("reference"),
                "system_share": system.get(method, {}).get("member_shares", {}).get(name),
            }
            yield {column: found.get(column) for column in METHOD_COLUMNS[1:]}


def design_records(data: Data) -> list[Data]:
    """A row for each variable of the design point; one with no variable where there is none."""
    if not (design := data.get("design")):
        return []
    answer, factors = {key: design.get(key) for key in _DESIGN}, design.get("partial_factors") or {}
    point: dict[Any, Any] = design.get("design_point") or {None: None}
    return [
        answer | {"variable": name, "design_value": value, "partial_factor": factors.get(name)}
        for name, value in point.items()
    ]


def importance_records(data: Data) -> list[Data]:
    """A row for each case, limit state, method and variable."""
    return [
        {"case": case, "limit_state": name, "method": method, "variable": variable}
        | {key: result.get(key, {}).get(variable) for key in _SHARES}
        for case, name, entry in limit_states(data)
        for method, result in entry["methods"].items()
        for variable in result.get("importance") or result.get("total_order", {})
    ]


def ranked_variables(entry: Data) -> list[str]:
    """Most important first, by the mean share over the methods that give one."""
    totals: dict[str, float] = {}
    for result in entry["methods"].values():
        for name, share in result.get("importance", {}).items():
            totals[name] = totals.get(name, 0.0) + share
    return sorted(totals, key=lambda name: -totals[name])


def best_method(entry: Data) -> str | None:
    """The comparison's reference, or else any method that gave a Pf."""
    given = [method for method, result in entry["methods"].items() if "pf" in result]
    return entry.get("comparison", {}).get("reference") or next(iter(given), None)


def is_bare(entry: Data) -> bool:
    """Whether it has only a margin. A system has a factor of safety, though no R and S."""
    return entry["load"] is None and entry["factor_of_safety"] is None


def severity(entry: Data) -> tuple[float, float]:
    """Sorts limit states with the most likely to fail first; without a Pf, by factor of safety."""
    result = entry["methods"].get(best_method(entry), {})
    strength = entry["margin"] if is_bare(entry) else entry["factor_of_safety"]
    fails_at_means = entry["margin"] is not None and entry["margin"] < 0
    return -result.get("pf", float(fails_at_means)), math.inf if strength is None else strength


def by_severity(part: Data) -> list[str]:
    """The names of a case's limit states, the governing one first."""
    entries = part["limit_states"]
    return sorted(entries, key=lambda name: (not _governs(entries[name]), severity(entries[name])))


def _governs(entry: Data) -> bool:
    """A system does, though another method's Pf for a member may be the higher."""
    return "members" in entry and bool(best_method(entry) or not entry["methods"])
