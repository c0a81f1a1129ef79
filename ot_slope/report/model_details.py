"""A model's `details` under its labels, as lines and tables, whatever the model."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from ot_slope.models import MODELS, Label
from ot_slope.models.input_labels import choice_in_words
from ot_slope.report import wording
from ot_slope.report.tables import TextTable
from ot_slope.study.result import Details, LimitStates

_Labelled: TypeAlias = dict[Label, Any]

_LONGEST_LIST = 4
_MAX_LINES = 12
_FLOW = "m³/s per m"  # of any other unit, a billionth is a rounding error


def lines(details: Details) -> list[str]:
    """A line for the plain values, and one for each nested group. Long lists are left out."""
    return _first_lines(_labelled(details, labels_for(details)))


def lines_and_tables(details: Details) -> tuple[list[str], list[TextTable]]:
    """The parts that have rows and columns are tables."""
    found = _labelled(details, labels_for(details))
    tables = {label: table for label, value in found.items() if (table := _table(label, value))}
    rest = {label: value for label, value in found.items() if label not in tables}
    return _first_lines(rest), list(tables.values())


def for_terminal(details: Details) -> Details:
    labels = labels_for(details)
    return {k: v for k, v in details.items() if not (k in labels and labels[k].on_page_only)}


def across_limit_states(states: LimitStates) -> list[TextTable]:
    """A table for each group of details that limit states have alike, with a row for each."""
    groups: dict[Label, _Labelled] = {}
    for name, state in states.items():
        for label, value in _labelled(state.details, labels_for(state.details)).items():
            groups.setdefault(label, {})[Label(name)] = value
    return [table for key, rows in groups.items() if len(rows) > 1 and (table := _table(key, rows))]


def notes(details: Iterable[Details]) -> list[str]:
    """The lines that explain the terms in these, each once."""
    found = (
        label.note
        for own in details
        for path, label in labels_for(own).items()
        if label.note and _has(own, path.split("/"))
    )
    return list(dict.fromkeys(found))


def _has(value: Any, path: list[str]) -> bool:
    if isinstance(value, list):
        return not path or any(_has(item, path) for item in value)
    if not (path and isinstance(value, dict)):
        return not path
    return any(_has(item, path[1:]) for key, item in value.items() if path[0] in (key, "*"))


def labels_for(details: Details) -> dict[str, Label]:
    """A result does not name its model, so these are the labels that know most of its keys."""
    known = (folder.labels for folder in MODELS.values())
    return max(known, key=lambda labels: len(labels.keys() & details.keys()))


def _labelled(value: Any, labels: Mapping[str, Label], path: str = "", unit: str = "") -> Any:
    if isinstance(value, list):
        return [_labelled(item, labels, path, unit) for item in value]
    if isinstance(value, float) and unit not in ("", _FLOW):
        return wording.beside(value, 1.0)
    if not isinstance(value, dict):
        return value
    found = {}
    for key, item in value.items():
        own = path + (key if path + key in labels else "*")
        # With no label, a key below the top is a name that the user gave.
        label = labels.get(own, Label("*" if path else key.replace("_", " ")))
        label = replace(label, text=label.text.replace("*", key))
        found[label] = _labelled(item, labels, f"{own}/", label.unit)
    return found


def _first_lines(group: _Labelled) -> list[str]:
    found = list(_lines(group, ""))
    more = f"and {len(found) - _MAX_LINES} more in the JSON result"
    return [*found[:_MAX_LINES], more] if len(found) > _MAX_LINES + 1 else found


def _lines(group: _Labelled, lead: str) -> Iterator[str]:
    facts = [
        f"{label.text} {wording.with_unit(text, label.unit)}"
        for label, value in group.items()
        if (text := _short(value))
    ]
    if facts:
        yield (f"{lead}: " if lead else "") + ", ".join(facts)
    for label, value in group.items():
        if isinstance(value := _numbered(value), dict):
            yield from _lines(value, f"{lead} {label.text}".lstrip())


def _numbered(value: Any) -> Any:
    """A list of groups as one group, named 1, 2, …"""
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        return {Label(str(number)): item for number, item in enumerate(value, 1)}
    return value


def _short(value: Any) -> str:
    """Empty for what has no short form."""
    if isinstance(value, float):  # a survey's coordinates need more than four digits
        return f"{value:.1f}" if 1000 <= abs(value) < 1e8 else f"{value:z.4g}"
    if isinstance(value, list) and 0 < len(value) <= _LONGEST_LIST:
        items = [_short(item) for item in value if not isinstance(item, list)]
        return f"({', '.join(items)})" if len(items) == len(value) and all(items) else ""
    if isinstance(value, str):
        return choice_in_words(value)
    return _cell(value) if isinstance(value, int) else ""


def _table(title: Label, value: Any) -> TextTable | None:
    """From groups with the same labels, named or in a list; or from rankings of one length."""
    rows = _with_parts(_numbered(value))
    parts = list(rows.values()) if isinstance(rows, dict) else []
    if parts and all(_is_ranking(names) and len(names) == len(parts[0]) for names in parts):
        rows = _numbered([dict(zip(rows, row, strict=True)) for row in zip(*parts, strict=True)])
    elif not (parts and all(isinstance(p, dict) and p.keys() == parts[0].keys() for p in parts)):
        return None
    if isinstance(value, list):  # a group within a row gives a column for each of its labels
        rows = {name: _flat(row) for name, row in rows.items()}
    columns = list(dict.fromkeys(label for row in rows.values() for label in row))
    if not columns or any(isinstance(v, dict | list) for r in rows.values() for v in r.values()):
        return None
    cells = [[name.text, *(_cell(row.get(c)) for c in columns)] for name, row in rows.items()]
    titles = (wording.heading(label.text, label.unit) for label in (title, *columns))
    return TextTable(list(map(wording.capital, titles)), cells)


def _is_ranking(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value)


def _with_parts(rows: Any) -> Any:
    """Where each row is a total with a group of parts like itself, those that are not
    zero follow as rows."""
    if not isinstance(rows, dict) or not all(isinstance(row, dict) for row in rows.values()):
        return rows
    totals, parts = {}, {}
    for name, row in rows.items():
        totals[name] = {key: value for key, value in row.items() if not isinstance(value, dict)}
        for kind in row.keys() - totals[name].keys():
            for part, own in row[kind].items():
                if not isinstance(own, dict) or own.keys() != totals[name].keys():
                    return rows
                if next(iter(own.values())):
                    parts[Label(f"{name.text}, {kind.text} {part.text}")] = own
    return totals | parts


def _flat(row: _Labelled) -> _Labelled:
    groups = (value if isinstance(value, dict) else {key: value} for key, value in row.items())
    return {label: value for group in groups for label, value in group.items()}


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return wording.ABSENT if value is None else str(value)
    if 0 < abs(value) < 0.001:
        return f"{value:.2e}"
    return f"{value:.1f}" if 10 <= abs(value) < 1e8 else f"{value:z#.3g}" if value else "0"
