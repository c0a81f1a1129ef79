"""The entries of `[variables]`, as the inputs that name them see them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ot_slope import limits
from ot_slope.errors import suggest
from ot_slope.inputs.expression import Expression


class Shared:
    """An entry is a parameter (a plain number), a distribution, or an expression of others.
    Mistakes raise ValueError."""

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self.entries = entries
        # Those that `number` has used, each with a key whose unit it shares, if it has one.
        self.parameters: dict[str, str] = {}
        self._expanded: dict[str, Expression] = {}

    @classmethod
    def of(cls, context: Any) -> "Shared":
        """From a validator's context; empty where a table is read outside a study."""
        return (context or {}).get("shared") or cls({})

    def expression(self, text: str) -> Expression:
        """Over parameters and distributions alone. `text` may also be any entry's name."""
        found = self.expanded(Expression((text,)) if text in self.entries else self._parsed(text))
        for name in found.names:
            if name not in self.entries:
                raise ValueError(
                    f"{name!r} is not under [variables]; {suggest(name, self.entries)}"
                )
        return found

    def expanded(self, expression: Expression, within: tuple[str, ...] = ()) -> Expression:
        """With each entry that is an expression written out."""
        steps: list[Any] = []
        for step in expression.steps:
            is_derived = isinstance(step, str) and isinstance(self.entries.get(step), str)
            steps += self._entry(str(step), within).steps if is_derived else [step]
            if len(steps) > limits.EXPRESSION_LENGTH:
                raise ValueError("with its variables written out, the expression is too long")
        return Expression(tuple(steps))

    @np.errstate(all="ignore")
    def number(self, text: str, key: str) -> float:
        """For an input that cannot be random."""
        found = self.expression(text)
        summands = found.summands
        for name in found.names:
            if type(self.entries[name]) not in (int, float):
                raise ValueError(f"{name} is random, and only plain numbers can be used here")
            self.parameters[name] = self.parameters.get(name) or key * (name in summands)
        value = float(
            found.evaluate({name: np.float64(self.entries[name]) for name in found.names})
        )
        if not math.isfinite(value):
            raise ValueError("it has no finite value")
        return value

    def _entry(self, name: str, within: tuple[str, ...]) -> Expression:
        if name in within:
            cycle = " → ".join((*within[within.index(name) :], name))
            raise ValueError(f"the variables are defined in a cycle: {cycle}")
        if len(within) > limits.EXPRESSION_DEPTH:
            raise ValueError(f"the variables are nested more than {limits.EXPRESSION_DEPTH} deep")
        if name not in self._expanded:
            self._expanded[name] = self.expanded(self._parsed(self.entries[name]), (*within, name))
        return self._expanded[name]

    def _parsed(self, text: str) -> Expression:
        found = Expression.parse(text)
        if "pi" in self.entries and np.pi in found.steps:
            raise ValueError("in an expression pi is the constant; rename variables.pi")
        if not found.names and len(found.steps) <= 1 + text.lstrip().startswith(("-", "+")):
            raise ValueError(f"{text!r} is not under [variables]; write a number without quotes")
        return found
