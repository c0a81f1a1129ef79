"""Arithmetic expressions, read by a grammar of their own so that they can never run as code.

Python's parser would also refuse `lambda` as a variable's name, and bind `^` too loosely.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeAlias

import numpy as np

from ot_slope import limits
from ot_slope.dual import Value
from ot_slope.errors import suggest

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<symbol>\*\*|\S)"
)
_FUNCTIONS = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "abs": np.absolute,
    "min": np.minimum,
    "max": np.maximum,
}
_SUMS = {"+": np.add, "-": np.subtract}
_PRODUCTS = {"*": np.multiply, "/": np.divide}
_KEEP_UNITS = (np.add, np.subtract, np.negative, np.positive, np.minimum, np.maximum)

# In reverse Polish order: a number, a variable's name, or an operation on the values before it.
_Step: TypeAlias = float | str | np.ufunc


@dataclass(frozen=True)
class Expression:
    steps: tuple[_Step, ...]

    @classmethod
    def parse(cls, text: str) -> "Expression":
        """Raises ValueError, saying what is wrong and where."""
        if len(text) > limits.EXPRESSION_LENGTH:
            raise ValueError(limits.too_many(len(text), "characters", limits.EXPRESSION_LENGTH))
        return cls(_Parser(text).parse())

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(step for step in self.steps if isinstance(step, str)))

    @property
    def summands(self) -> list[str]:
        """The names that are only added or subtracted, and so have the unit of the whole."""
        stack: list[list[str]] = []
        for step in self.steps:
            if isinstance(step, np.ufunc):
                kept = [name for own in stack[-step.nin :] for name in own if step in _KEEP_UNITS]
                stack[-step.nin :] = [kept]
            else:
                stack.append([step] if isinstance(step, str) else [])
        return stack[0]

    def evaluate(self, values: Mapping[str, Value]) -> Value:
        stack: list[Value] = []
        for step in self.steps:
            if isinstance(step, np.ufunc):
                stack[-step.nin :] = [step(*stack[-step.nin :])]
            else:
                stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]


class _Parser:
    """Recursive descent: a sum of products of signed powers of atoms."""

    def __init__(self, text: str) -> None:
        self._tokens = list(_TOKEN.finditer(text))
        self._position = self._depth = 0
        self._steps: list[_Step] = []

    def parse(self) -> tuple[_Step, ...]:
        self._sum()
        if self._next():
            self._refuse("an operator")
        return tuple(self._steps)

    def _next(self) -> str:
        return self._tokens[self._position][0] if self._position < len(self._tokens) else ""

    def _take(self, *symbols: str) -> str:
        if (token := self._next()) not in symbols:
            return ""
        self._position += 1
        return token

    def _refuse(self, expected: str) -> NoReturn:
        if not self._next():
            raise ValueError(f"the expression ends where {expected} should follow")
        column = self._tokens[self._position].start() + 1
        raise ValueError(f"expected {expected} at character {column}, not {self._next()!r}")

    def _chain(self, operand: Callable[[], None], operators: dict[str, Any]) -> None:
        operand()
        while symbol := self._take(*operators):
            operand()
            self._steps.append(operators[symbol])

    def _sum(self) -> None:
        self._chain(lambda: self._chain(self._signed_power, _PRODUCTS), _SUMS)

    def _signed_power(self) -> None:
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            raise ValueError(f"the expression is nested more than {limits.EXPRESSION_DEPTH} deep")
        if sign := self._take("+", "-"):
            self._signed_power()
            self._steps.append(np.negative if sign == "-" else np.positive)
        else:
            self._atom()
            if self._take("^", "**"):
                self._signed_power()
                self._steps.append(np.power)
        self._depth -= 1

    def _atom(self) -> None:
        if self._take("("):
            self._sum()
            self._close()
            return
        if not self._next() or (kind := self._tokens[self._position].lastgroup) == "symbol":
            self._refuse("a number or a name")
        word = self._take(self._next())
        if kind == "number":
            self._steps.append(float(word))
        elif self._take("("):
            self._call(word)
        else:
            self._steps.append(np.pi if word == "pi" else word)

    def _call(self, name: str) -> None:
        if name not in _FUNCTIONS:
            raise ValueError(f"{name!r} is not a function; {suggest(name, _FUNCTIONS)}")
        function, arguments = _FUNCTIONS[name], 1
        self._sum()
        while self._take(","):
            self._sum()
            arguments += 1
        self._close()
        if (function.nin == 1) != (arguments == 1):
            needs = "one argument" if function.nin == 1 else "two or more arguments"
            raise ValueError(f"{name} takes {needs}, not {arguments}")
        self._steps += [function] * max(1, arguments - 1)

    def _close(self) -> None:
        if not self._take(")"):
            self._refuse("')'")
