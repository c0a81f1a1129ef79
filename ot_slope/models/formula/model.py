"""Limit states from expressions."""

from collections.abc import Iterable, Mapping
from functools import partial
from itertools import islice

from ot_slope.errors import MAX_SHOWN, StudyError, suggest
from ot_slope.inputs.quantity import Quantity, Values, named_quantities
from ot_slope.models.formula.expression import Expression
from ot_slope.models.formula.inputs import FormulaInputs
from ot_slope.models.model import Model
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.response import Response
from ot_slope.probability.variables import Definition


class Formula(Model[FormulaInputs]):
    table = FormulaInputs

    @classmethod
    def quantities(
        cls, inputs: FormulaInputs, shared: Mapping[str, Definition]
    ) -> Iterable[tuple[str, str, Quantity]]:
        unknown = (
            f"model.limit_states.{state}: {name!r} is not under [variables]; "
            + suggest(name, shared)
            for state, sides in inputs.limit_states.items()
            for side in sides
            for name in side.names
            if name not in shared
        )
        mistakes = list(islice(unknown, 2 * MAX_SHOWN))
        if "pi" in shared:
            mistakes.append("variables.pi: in an expression pi is the constant; rename it")
        if mistakes:
            raise StudyError(*dict.fromkeys(mistakes))
        return named_quantities(shared)

    def kernels(self) -> dict[str, Kernel]:
        states = self.inputs.limit_states
        used = {name for sides in states.values() for side in sides for name in side.names}
        self.warnings += [
            f"variables.{name} appears in no expression"
            for name in self.variables.random
            if name not in used
        ]
        means = self.variables.means
        return {name: partial(_evaluate, sides, means) for name, sides in states.items()}


def _evaluate(sides: tuple[Expression, ...], means: Values, values: Values) -> Response:
    known = {**means, **values}
    return Response(*(side.evaluate(known) for side in sides))


MODEL = Formula
