"""A model's inputs as an engineer lists them: soils by layer, water, loads and supports."""

from collections.abc import Iterator
from typing import Any

from ot_slope.models.input_labels import choice_in_words, label_of
from ot_slope.report import wording
from ot_slope.report.run_output import RunOutput
from ot_slope.report.tables import TextTable
from ot_slope.study.listing import Given

_SIDE_BY_SIDE = 5  # entries that fit across A4
_MAX_ITEMS = 40  # of a list; the study or its data file has the rest
_CHOSEN = ("method", "strength", "minimise", "springs")  # keys whose words are not the user's


def tables(output: RunOutput) -> Iterator[TextTable]:
    groups: dict[str, dict[str, dict[str, str]]] = {}
    for own in output.case_data().listing or ():
        row = wording.capital(wording.heading(label_of(own.group, own.key).text, own.shown_unit))
        groups.setdefault(own.group, {}).setdefault(own.entry, {})[row] = _cell(own, output)
    for group, entries in sorted(groups.items(), key=lambda pair: bool(pair[0])):
        title = wording.capital(label_of(group, group).text if group else "general")
        names = list(entries)
        for start in range(0, len(names), _SIDE_BY_SIDE):
            part = {name: entries[name] for name in names[start : start + _SIDE_BY_SIDE]}
            rows = list(dict.fromkeys(row for cells in part.values() for row in cells))
            columns = {
                name or "Value": [cells.get(row, wording.ABSENT) for row in rows]
                for name, cells in part.items()
            }
            yield TextTable.of(title, rows, columns)


def with_variables(own: Given, unit: str = "") -> str:
    """Its value at the means, and what it varies with."""
    value = wording.significant(own.value) if own.follows and own.name else value_text(own.value)
    value = choice_in_words(value) if own.key in _CHOSEN else value
    follows = f" (varies with {', '.join(own.follows)})" if own.follows else ""
    return wording.with_unit(value, unit) + follows


def _cell(own: Given, output: RunOutput) -> str:
    first = own.follows[0] if own.follows else ""
    variable, about = output.result.variables.get(first), output.case_data().inputs.get(first)
    if not (variable and about and own.name in (first, *about.used_as)):
        return with_variables(own)
    mean = wording.significant(wording.beside(own.value, variable.sd))
    sd = wording.significant(variable.sd, 3)
    if about.tests:
        entered = variable.sd / (1 + 1 / about.tests) ** 0.5
        sd = f"{wording.significant(entered, 3)} of {about.tests} tests"
    source = f"; from {own.source}" * bool(own.source)
    return f"{mean} ({wording.distribution(variable.dist)}, sd {sd}{source})"


def value_text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return "; ".join(f"{key} = {value_text(own)}" for key, own in value.items())
    if not isinstance(value, list):
        return f"{value:,.10g}" if abs(value) >= 1e4 else wording.significant(value, 6)
    items = [
        f"({', '.join(f'{round(x, 9):z.9g}' for x in item)})"
        if isinstance(item, list)
        else f"{item:z.9g}"
        if isinstance(item, float)
        else value_text(item)
        for item in value[:_MAX_ITEMS]
    ]
    return ", ".join(items) + f" and {len(value) - _MAX_ITEMS:,} more" * (len(value) > _MAX_ITEMS)
