"""One checked set of inputs: the base case, or another case of the study."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ot_slope import limits
from ot_slope.errors import Mistakes, StudyError, shown, suggest
from ot_slope.inputs.expression import Expression
from ot_slope.inputs.line import line_warnings
from ot_slope.inputs.quantity import named_quantities, quantities_of
from ot_slope.inputs.shared import Shared
from ot_slope.inputs.table import Table, read_table
from ot_slope.methods import Algorithm
from ot_slope.methods.settings import Analysis
from ot_slope.models import MODELS
from ot_slope.models.capabilities import (
    HasScopes,
    HasWholeSlope,
    Scope,
    TakesVariablesByName,
    methods_of,
)
from ot_slope.models.input_labels import label_of
from ot_slope.models.model import Model
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.series_system import SYSTEM, series_of
from ot_slope.probability.variables import Variables
from ot_slope.study.changes import changed
from ot_slope.study.document import Document

_NOTHING_RANDOM = (
    "no input is random, so no method was run and there is no Pf; give an input a distribution, "
    "such as { mean = 30, sd = 3 }"
)


@dataclass(frozen=True)
class Case:
    document: Document
    model: Model[Any]
    limit_states: dict[str, LimitState]
    methods: dict[str, type[Algorithm]]

    @classmethod
    @np.errstate(all="ignore")
    def read(cls, tables: Mapping[str, Any], folder: Path = Path()) -> "Case":
        shared = Shared(_table_under(tables, "variables"))
        document, kind, inputs, methods = _read_tables(tables, folder, shared)
        if issubclass(kind, TakesVariablesByName):
            kind.check_names(inputs, document.variables)
            names = [
                n for n, spec in document.variables.items() if not isinstance(spec, Expression)
            ]
            quantities = list(named_quantities(dict.fromkeys(names, "")))
        else:
            units = {name: label_of("", key).unit for name, key in shared.parameters.items()}
            quantities = [*quantities_of(inputs, "model"), *named_quantities(units)]
        quantities += quantities_of(document.analysis, "analysis")
        variables = Variables.gather(quantities, document.variables, document.correlation)
        for name in document.analysis.average_first:
            if variables.aliases.get(name, name) not in variables.definitions:
                hint = suggest(name, variables.uncertain or variables.definitions)
                raise StudyError(f"analysis.average_first: there is no input {name!r}; {hint}")
        model = kind(inputs, variables, document.analysis)
        if document.analysis.model_factor and isinstance(model, TakesVariablesByName):
            _refuse_bare_margins(model)
        return cls(document, model, _with_system(model), methods)

    @property
    def known_methods(self) -> dict[str, type[Algorithm]]:
        return methods_of(type(self.model))

    @property
    def warnings(self) -> list[str]:
        read = dict.fromkeys(line_warnings(self.model.inputs))
        asked = self.methods and "methods" in self.document.analysis.model_fields_set
        idle = [_NOTHING_RANDOM] if asked and not self.model.joint.dimension else []
        return [*read, *self.model.variables.warnings, *self.model.warnings, *idle]

    @property
    def has_default_methods(self) -> bool:
        return set(self.methods) == set(Analysis().methods)

    @property
    def whole_slope(self) -> tuple[type[Algorithm], list[str]] | None:
        """Its method and the limit states that have one, if any does."""
        if not (isinstance(self.model, HasWholeSlope) and self.document.analysis.whole_slope):
            return None
        names, own = self.model.searched(), self.model.limit_states
        names = [name for name in self.limit_states if names and (name in names or name not in own)]
        return (self.model.whole_slope, names) if names else None

    @property
    def work(self) -> list[tuple[type[Algorithm], list[str]]]:
        """Each method to run, with its limit states."""
        whole = [self.whole_slope] if self.methods and self.whole_slope else []
        return [(method, list(self.limit_states)) for method in self.methods.values()] + whole

    def scope_of(self, name: str) -> Scope:
        if not isinstance(self.model, HasScopes):
            return Scope()
        if name in self.model.limit_states:
            return self.model.scope_of(name)
        members = [self.model.scope_of(member) for member in self.model.limit_states]
        methods, doubt = {each.factor_by for each in members}, max(each.doubt for each in members)
        return Scope(factor_by=methods.pop() if len(methods) == 1 else None, doubt=doubt)

    def series_of(self, names: Iterable[str]) -> LimitState:
        return series_of([self.limit_states[name] for name in names])


def read_with_cases(tables: Mapping[str, Any], folder: Path) -> tuple[Case, dict[str, Case]]:
    """The base case and the other cases; a StudyError lists the mistakes of them all."""
    mistakes, cases = Mistakes(), {}
    with mistakes.gathering():
        base = Case.read(tables, folder)
    for name, changes in _table_under(tables, "cases").items():
        if mistakes.found and (mistakes.are_many or limits.any_passed(mistakes.found)):
            break
        if isinstance(changes, dict) and _table_under(tables, "model"):
            with mistakes.gathering(f"cases.{name}"):
                cases[name] = Case.read(changed(tables, changes), folder)
    mistakes.raise_any()
    return base, cases


def _read_tables(
    tables: Mapping[str, Any], folder: Path, shared: Shared
) -> tuple[Document, type[Model[Any]], Table, dict[str, type[Algorithm]]]:
    """Each part is checked even if another is wrong."""
    mistakes, model = Mistakes(), _table_under(tables, "model")
    known = None
    with mistakes.gathering():
        document = read_table(Document, tables, folder=folder, shared=shared)
    with mistakes.gathering():
        if (model or not mistakes.found) and not limits.any_passed(mistakes.found):
            kind = _model_type(model)
            known = methods_of(kind)
            written = {key: value for key, value in model.items() if key != "type"}
            inputs = read_table(kind.table, written, "model", folder, shared)
    names = _table_under(tables, "analysis").get("methods")
    for name in names if known and isinstance(names, list) else ():
        if mistakes.are_many:
            break
        if known and isinstance(name, str) and name.lower() not in known:
            hint = suggest(name, known, most=3)
            mistakes.found.append(f"analysis.methods: there is no method {name!r}; {hint}")
    if mistakes.found and not mistakes.are_many:
        # The variables cannot be gathered, so their names are looked for among the keys.
        mistakes.found += _unknown_in_correlations(tables, " ".join(mistakes.found))
    mistakes.raise_any()
    assert known is not None
    return document, kind, inputs, {name: known[name] for name in document.analysis.methods}


def _unknown_in_correlations(tables: Mapping[str, Any], said: str) -> list[str]:
    """The names that are no key anywhere in the study, and that no other mistake accounts for."""
    keys = set(_keys_in([tables.get("model"), tables.get("variables")]))
    entries = tables.get("correlation")
    return [
        f"correlation[{number}].between: there is no variable {name!r}"
        for number, entry in enumerate(entries if isinstance(entries, list) else (), 1)
        if isinstance(entry, dict) and isinstance(entry.get("between"), list)
        for name in entry["between"]
        if isinstance(name, str) and not {name, name.rpartition(".")[2]} & keys
        if not re.search(rf"\b{re.escape(name.rpartition('.')[2])}\b", said)
    ]


def _keys_in(data: Any) -> Iterator[str]:
    if isinstance(data, dict):
        yield from data
        data = list(data.values())
    for item in data if isinstance(data, list) else ():
        yield from _keys_in(item)


def _table_under(tables: Mapping[str, Any], key: str) -> dict[str, Any]:
    """Empty if it is absent or no table, which the document's own check reports."""
    return tables[key] if isinstance(tables.get(key), dict) else {}


def _refuse_bare_margins(model: Model[Any]) -> None:
    for name, mode in model.failure_modes().items():
        if mode.kernel({}).load is None:
            raise StudyError(
                f"analysis.model_factor: {name} is a bare safety margin, with no resistance to "
                "multiply; give it a resistance and a load"
            )


def _with_system(model: Model[Any]) -> dict[str, LimitState]:
    states = model.limit_states
    if not (model.analysis.system and states):
        return states
    if SYSTEM in states:
        raise StudyError(f"analysis.system: it adds a limit state {SYSTEM!r}; rename yours")
    return states | {SYSTEM: series_of(list(states.values()))}


def _model_type(table: Mapping[str, Any]) -> type[Model[Any]]:
    name = table.get("type")
    if isinstance(name, type) and issubclass(name, Model):  # a user's function, from Python
        return name
    if isinstance(name, str) and name.lower() in MODELS:
        return MODELS[name.lower()].model
    cause = "missing" if name is None else f"there is no model {shown(name)}"
    raise StudyError(f"model.type: {cause}; choose from {', '.join(MODELS)}")
