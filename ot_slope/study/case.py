"""One checked set of inputs: the study as written, or one of its cases."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ot_slope.errors import StudyError, suggest
from ot_slope.inputs.table import read_table, shown
from ot_slope.methods import METHODS, Algorithm
from ot_slope.models import MODELS, Model, model_named
from ot_slope.probability.limit_state import LimitState
from ot_slope.probability.series import SYSTEM, series_of
from ot_slope.probability.variables import Variables
from ot_slope.study.changes import changed
from ot_slope.study.document import Document


@dataclass(frozen=True)
class Case:
    document: Document
    model: Model[Any]
    limit_states: dict[str, LimitState]
    methods: dict[str, type[Algorithm]]

    @classmethod
    @np.errstate(all="ignore")
    def read(cls, tables: Mapping[str, Any], folder: Path = Path()) -> "Case":
        document = read_table(Document, tables, folder=folder)
        kind = _model_type(document.model)
        written = {key: value for key, value in document.model.items() if key != "type"}
        inputs = read_table(kind.table, written, "model", folder)
        methods = _methods(document.analysis.methods, {**METHODS, **kind.methods})
        quantities = kind.quantities(inputs, document.variables)
        variables = Variables.gather(quantities, document.variables, document.correlation)
        model = kind(inputs, variables, document.analysis)
        return cls(document, model, _with_system(model), methods)

    @property
    def warnings(self) -> list[str]:
        return [*self.model.variables.warnings, *self.model.warnings]


def read_cases(tables: Mapping[str, Any], base: Case, folder: Path = Path()) -> dict[str, Case]:
    cases = {}
    for name, changes in base.document.cases.items():
        try:
            cases[name] = Case.read(changed(tables, changes), folder)
        except StudyError as error:
            raise error.within(f"cases.{name}") from None
    return cases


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
    if isinstance(name, str) and name in MODELS:
        return model_named(name)
    cause = "missing" if name is None else f"there is no model {shown(name)}"
    raise StudyError(f"model.type: {cause}; choose from {', '.join(MODELS)}")


def _methods(names: list[str], known: Mapping[str, type[Algorithm]]) -> dict[str, type[Algorithm]]:
    for name in names:
        if name not in known:
            raise StudyError(
                f"analysis.methods: there is no method {name!r}; {suggest(name, known)}"
            )
    return {name: known[name] for name in names}
