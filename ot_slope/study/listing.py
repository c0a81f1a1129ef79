"""Every input of a model as it was understood, defaults and geometry included, for a checker."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ot_slope.inputs.measured import FromFile
from ot_slope.inputs.quantity import Quantity, RandomPoint, quantities_of
from ot_slope.inputs.table import Table
from ot_slope.models.capabilities import TakesVariablesByName
from ot_slope.models.input_labels import label_of
from ot_slope.study.case import Case
from ot_slope.study.writing import as_toml_value

_FOLDER = re.compile(r"^[^,]*[\\/]")  # a filed report does not depend on where it was run


@dataclass(frozen=True)
class Given:
    group: str  # the key of its table or list of tables; "" for the model's own
    entry: str  # its name in that list
    key: str  # dotted, below the group
    value: Any  # a quantity's is its mean
    name: str | None = None  # of a quantity, as an input
    unit: str | None = None  # of a quantity
    follows: list[str] | None = None  # the random variables that it varies with
    source: str | None = None  # the data file and column of its distribution

    @property
    def path(self) -> str:
        """Its name in a case."""
        return self.name or ".".join(filter(None, (self.entry or self.group, self.key)))

    @property
    def label(self) -> str:
        """Such as `clay, unit weight`."""
        text = label_of(self.group, self.key).text
        if self.entry:
            return f"{self.entry}, {text}"
        return text if text.startswith(self.group) else f"{self.group} {text}"

    @property
    def shown_unit(self) -> str:
        return label_of(self.group, self.key).unit if self.unit is None else self.unit


def listing(case: Case) -> list[Given]:
    observed = [
        Given("observations", own.name, "set", {k: as_toml_value(v) for k, v in own.set.items()})
        for own in case.document.observations
        if own.set
    ]
    own = _formulas if isinstance(case.model, TakesVariablesByName) else _inputs
    return [*own(case), *observed]


def _formulas(case: Case) -> Iterator[Given]:
    """As they were written; none for a user's function."""
    for name, sides in case.document.model.get("limit_states", {}).items():
        for side, text in (sides if isinstance(sides, dict) else {"safety_margin": sides}).items():
            yield Given("limit_states", name, side, str(text))


def _inputs(case: Case) -> Iterator[Given]:
    inputs, definitions = case.model.inputs, case.model.variables.definitions
    names = {id(quantity): name for _, name, quantity in quantities_of(inputs, "model")}
    for group, entry, key, value in _leaves(inputs):
        if isinstance(value, Quantity):
            read = definitions.get(value.variable or "")
            source = _FOLDER.sub("", read.origin.place) if isinstance(read, FromFile) else None
            about = names.get(id(value)), value.measure.unit, list(value.variables), source
            yield Given(group, entry, key, value.mean, *about)
        else:
            plain = Path(value).name if key == "file" else _at_the_means(value)
            points = value if isinstance(value, list) else ()
            follows = [n for p in points if isinstance(p, RandomPoint) for n in p.level.variables]
            yield Given(group, entry, key, plain, follows=list(dict.fromkeys(follows)) or None)


def _leaves(inputs: Table) -> Iterator[tuple[str, str, str, Any]]:
    for key, value in inputs.in_effect().items():
        if isinstance(value, Table):
            for inner, own in _flat(value):
                yield from _entries(inner, own) or [(key, "", inner, own)]
        elif _is_given(value):
            yield from _entries(key, value) or [("", "", key, value)]


def _entries(group: str, value: Any) -> list[tuple[str, str, str, Any]]:
    """Empty unless `value` is a list of tables."""
    return [
        (group, getattr(entry, "name", None) or str(number), key, own)
        for number, entry in enumerate(value if isinstance(value, list) else (), 1)
        if isinstance(entry, Table)
        for key, own in _flat(entry)
        if key != "name"
    ]


def _flat(table: Table, above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.in_effect().items():
        if isinstance(value, Table):
            yield from _flat(value, f"{above}{key}.")
        elif _is_given(value) and (value is not False or key in table.model_fields_set):
            yield above + key, value


def _is_given(value: Any) -> bool:
    return value is not None and value not in ([], {})


def _at_the_means(value: Any) -> Any:
    if isinstance(value, RandomPoint):
        return [value[0], value.level.mean]
    return [_at_the_means(item) for item in value] if isinstance(value, list) else value
