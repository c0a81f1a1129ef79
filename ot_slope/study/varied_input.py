"""Moving one input along a range, for `[sweep]` and `[design]`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openturns as ot

from ot_slope.errors import StudyError, located
from ot_slope.inputs.distribution import Distribution
from ot_slope.study.case import Case
from ot_slope.study.changes import changed

_MARK = object()


@dataclass(frozen=True)
class VariedInput:
    """A random variable moves by its mean, and keeps whichever of `sd` and `cov` was written."""

    name: str
    tables: Mapping[str, Any]
    folder: Path
    base_value: float | None  # in the base case, if it has one there
    unit: str
    variable: Any = None  # the distribution that `name` is, if it is random

    @classmethod
    def of(cls, name: str, tables: Mapping[str, Any], folder: Path, base: Case) -> "VariedInput":
        variables = base.model.variables
        if name.partition(".")[0] in ("sweep", "design") and name not in variables.definitions:
            raise StudyError(f"vary: {name} is not an input of the model")
        if random := variables.derived.get(name):
            raise StudyError(
                f"vary: {name} is an expression, and a value in its place would lose its scatter; "
                f"vary {' or '.join(random)}, or a parameter"
            )
        own = variables.aliases.get(name, name)
        if own in variables.definitions:
            written, unit = variables.definitions[own], variables.units[own]
            if isinstance(written, float):
                return cls(own, tables, folder, written, unit)
            mean = getattr(written, "mean", None)  # the input value, before any truncation
            value = variables.means[own] if mean is None else mean
            return cls(own, tables, folder, value, unit, written)
        owner, _, key = name.rpartition(".")
        owner = variables.aliases.get(owner, owner)
        unit = "" if key.endswith("cov") else variables.units.get(owner, "")
        if isinstance(written := variables.definitions.get(owner), Distribution) and written.spread:
            if key == "sd":
                return cls(name, tables, folder, written.spread, unit)
            if key == "cov" and written.mean:
                return cls(name, tables, folder, written.spread / abs(written.mean), unit)
        return cls(name, tables, folder, _marked(tables, changed(tables, {name: _MARK})), unit)

    def case_at(self, value: float) -> Case:
        with located(f"with {self.name} at {value:g}"):
            return Case.read(changed(self.tables, self._changes(value)), self.folder)

    def _changes(self, value: float) -> dict[str, Any]:
        if self.variable is None or self.base_value is None:
            whole = value.is_integer() and abs(value) < 1e15  # a count takes no float
            return {self.name: int(value) if whole else value}
        if isinstance(self.variable, ot.Distribution):
            return {self.name: self.variable + (value - self.base_value)}
        if self.variable.mean is not None:
            return {f"{self.name}.mean": value}
        moved = self.variable.moved(value - self.base_value)
        return {f"{self.name}.{key}": item for key, item in moved.items()}


def _marked(before: Any, after: Any) -> float | None:
    """The number in `before` at the place of the mark in `after`."""
    if after is _MARK:
        return float(before) if isinstance(before, int | float) else None
    if isinstance(before, list) and isinstance(after, list):
        before, after = dict(enumerate(before)), dict(enumerate(after))
    if not (isinstance(before, Mapping) and isinstance(after, Mapping)):
        return None
    found = (_marked(before.get(key), value) for key, value in after.items())
    return next((number for number in found if number is not None), None)
