"""The parts of a model's `details` that have rows and columns, whatever the model."""

from typing import Any

from ot_slope.report import wording
from ot_slope.report.details import detail_lines
from ot_slope.report.records import Data
from ot_slope.report.tables import TextTable

# Keys that stand for a symbol; any other is its own heading.
_HEADINGS = {
    "fisher_k": "K",
    "p_jc": "P(JC)",
    "p_k": "P(k)",
    "p_b": "P(B)",
    "p_b_sampled": "P(B) sampled",
    "by_p_b": "By P(B)",
    "by_pf": "By Pf",
    "beta_with_force": "β with force",
    "depth": "Depth (m)",
    "max_deflection": "Max deflection (m)",
    "max_moment": "Max moment (kN·m/m)",
    "strut_forces": "force (kN)",
}


def lines_and_tables(details: Data) -> tuple[list[str], list[TextTable]]:
    tables = {key: table for key, value in details.items() if (table := _table(key, value))}
    rest = {key: value for key, value in details.items() if key not in tables}
    return detail_lines(rest), list(tables.values())


def across_limit_states(entries: list[tuple[str, Data]]) -> list[TextTable]:
    """A table for each group of details that limit states have alike, with a row for each."""
    groups: dict[str, Data] = {}
    for name, entry in entries:
        for key, value in entry["details"].items():
            groups.setdefault(key, {})[name] = value
    return [
        table for key, rows in groups.items() if len(rows) > 1 and (table := _records(key, rows))
    ]


def _table(key: str, value: Any) -> TextTable | None:
    if isinstance(value, list) and value:
        return _numbered(key, value)
    if not (isinstance(value, dict) and value):
        return None
    return _records(key, value) or _rankings(key, value)


def _records(title: str, rows: Data) -> TextTable | None:
    """From named dicts that have the same keys, and plain values."""
    first = next(iter(rows.values()))
    if not all(_is_flat(row) and row.keys() == first.keys() for row in rows.values()):
        return None
    cells = [[name, *(_cell(row[key]) for key in first)] for name, row in rows.items()]
    return TextTable([_heading(title), *map(_heading, first)], cells)


def _numbered(title: str, items: list[Any]) -> TextTable | None:
    """From dicts of numbers; one of named numbers within them gives a column for each name."""
    rows = []
    for item in items:
        if not isinstance(item, dict):
            return None
        row: Data = {}
        for key, value in item.items():
            if isinstance(value, dict):
                row |= {f"{name} {_heading(key)}": own for name, own in value.items()}
            else:
                row[_heading(key)] = value
        if not all(isinstance(value, float | None) for value in row.values()):
            return None
        rows.append(row)
    columns = list(dict.fromkeys(key for row in rows for key in row))
    cells = [[str(n), *(_cell(row.get(key)) for key in columns)] for n, row in enumerate(rows, 1)]
    return TextTable([_heading(title), *columns], cells) if columns else None


def _is_flat(row: Any) -> bool:
    values = list(row.values()) if isinstance(row, dict) else []
    return bool(values) and not any(isinstance(value, dict | list) for value in values)


def _rankings(title: str, columns: Data) -> TextTable | None:
    """From lists of names, all of one length."""
    lists = list(columns.values())
    for names in lists:
        if not (isinstance(names, list) and len(names) == len(lists[0])):
            return None
        if not all(isinstance(name, str) for name in names):
            return None
    rows = [[str(rank), *names] for rank, names in enumerate(zip(*lists, strict=True), 1)]
    return TextTable([_heading(title), *map(_heading, columns)], rows)


def _heading(key: str) -> str:
    return _HEADINGS.get(key, key[:1].upper() + key[1:].replace("_", " "))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return wording.ABSENT if value is None else str(value)
    if 0 < abs(value) < 0.001:
        return f"{value:.2e}"
    return f"{value:.1f}" if 10 <= abs(value) < 1e8 else f"{value:z#.3g}" if value else "0"
