"""Several studies side by side: β by method, its error against the reference, and its cost."""

from collections.abc import Iterator

from ot_slope.report import files, records, wording
from ot_slope.report.records import Data
from ot_slope.report.tables import TextTable
from ot_slope.study.comparison import TOLERANCE

STEM = "compare"
COLUMNS = ("study", "governs", *records.METHOD_COLUMNS[1:])


def governing(data: Data) -> Iterator[tuple[str, str, Data]]:
    """(study, name, entry) for each study's governing limit state, where a method ran on it."""
    for study, result in data["studies"].items():
        for name in records.by_severity(result)[:1]:
            if result["limit_states"][name]["methods"]:
                yield study, name, result["limit_states"][name]


def error_of(entry: Data, method: str) -> float | None:
    return entry.get("comparison", {}).get("delta_beta", {}).get(method)


def table(data: Data) -> TextTable:
    """Three rows for each study, whose first column names it and its limit state."""
    rows = []
    for study, name, entry in governing(data):
        reference = entry.get("comparison", {}).get("reference")
        results = {method: entry["methods"][method] for method in data["methods"]}
        errors = [
            "ref." if method == reference else wording.fixed(error_of(entry, method), 2, "+")
            for method in results
        ]
        rows += [
            [study, "β", *map(wording.beta_or_status, results.values())],
            [f"  {name}", "Δβ", *errors],
            ["", "calls", *(f"{result['evaluations']:,}" for result in results.values())],
        ]
    return TextTable(["Study", "", *wording.headings(data["methods"])], rows)


def sentences(data: Data) -> list[str]:
    """How each method fared where sampling was the reference, and which studies have no row."""
    entries = {study: entry for study, _, entry in governing(data)}
    checked = {study: entry for study, entry in entries.items() if _is_sampled(entry)}
    said = []
    for method in data["methods"]:
        errors = {
            study: error
            for study, entry in checked.items()
            if method != entry["comparison"]["reference"]
            and (error := error_of(entry, method)) is not None
        }
        if errors:
            close = sum(abs(error) <= TOLERANCE for error in errors.values())
            unsafe = ", ".join(study for study, error in errors.items() if error > TOLERANCE)
            said.append(
                f"{wording.label(method)} is within {TOLERANCE:g} of sampling in {close} of "
                f"{len(errors)}" + (f"; higher, the unsafe side, in {unsafe}." if unsafe else ".")
            )
    if unchecked := [study for study in entries if study not in checked]:
        said.append(f"Sampling gave no firm β to check {', '.join(unchecked)} by.")
    if certain := [study for study in data["studies"] if study not in entries]:
        said.append(f"No random input or no limit state, so no β: {', '.join(certain)}.")
    if data["errors"]:
        said.append(f"Could not be run: {', '.join(data['errors'])}.")
    return said


def _is_sampled(entry: Data) -> bool:
    return "pf_interval" in entry["methods"].get(entry.get("comparison", {}).get("reference"), {})


def data_files(data: Data) -> dict[str, bytes]:
    """The CSV holds every limit state, and a row with the message of a study that did not run."""
    leading = {study: name for study, name, _ in governing(data)}
    rows = [
        row | {"study": study, "governs": row["limit_state"] == leading.get(study)}
        for study, result in data["studies"].items()
        for row in records.method_records(result)
    ]
    rows += [
        dict.fromkeys(COLUMNS) | {"study": study, "status": "failed", "message": message}
        for study, message in data["errors"].items()
    ]
    return {
        f"{STEM}.json": (files.as_json(data) + "\n").encode(),
        f"{STEM}.csv": files.as_csv(COLUMNS, rows),
    }
