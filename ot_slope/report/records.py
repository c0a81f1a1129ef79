"""A result as flat rows."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

Data: TypeAlias = dict[str, Any]

METHOD_COLUMNS = (
    "case", "limit_state", "factor_of_safety", "method", "status", "beta", "pf", "pf_low",
    "pf_high", "delta_beta", "reference", "evaluations", "gradient_evaluations", "seconds",
    "message", "pf_mean", "pf_cov",
)  # fmt: skip
IMPORTANCE_COLUMNS = ("case", "limit_state", "method", "variable", "importance")


def parts(data: Data) -> dict[str, Data]:
    """The study as written, under the name "", and then each of its cases."""
    return {"": data, **data["cases"]}


def limit_states(data: Data) -> Iterator[tuple[str, str, Data]]:
    """(case, name, entry) for every limit state."""
    for case, part in parts(data).items():
        for name, entry in part["limit_states"].items():
            yield case, name, entry


def method_records(data: Data) -> list[Data]:
    """A row for each case, limit state and method; one with no method where none ran."""
    records = []
    for case, name, entry in limit_states(data):
        comparison = entry.get("comparison", {})
        for method, result in (entry["methods"] or {None: {}}).items():
            low, high = result.get("pf_interval", (None, None))
            found = (
                result
                | result.get("uncertain_means", {})
                | {
                    "case": case,
                    "limit_state": name,
                    "factor_of_safety": entry["factor_of_safety"],
                    "method": method,
                    "pf_low": low,
                    "pf_high": high,
                    "delta_beta": comparison.get("delta_beta", {}).get(method),
                    "reference": comparison.get("reference"),
                }
            )
            records.append({column: found.get(column) for column in METHOD_COLUMNS})
    return records


def importance_records(data: Data) -> list[Data]:
    """A row for each case, limit state, method and variable."""
    return [
        dict(zip(IMPORTANCE_COLUMNS, (case, name, method, variable, share), strict=True))
        for case, name, entry in limit_states(data)
        for method, result in entry["methods"].items()
        for variable, share in result.get("importance", {}).items()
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


def severity(entry: Data) -> tuple[float, float]:
    """Sorts limit states with the most likely to fail first; without a Pf, by factor of safety."""
    result = entry["methods"].get(best_method(entry), {})
    strength = entry["factor_of_safety"] if entry["load"] is not None else entry["margin"]
    fails_at_means = entry["margin"] is not None and entry["margin"] < 0
    return -result.get("pf", float(fails_at_means)), math.inf if strength is None else strength


def by_severity(part: Data) -> list[str]:
    """The names of a case's limit states, the governing one first."""
    return sorted(part["limit_states"], key=lambda name: severity(part["limit_states"][name]))
