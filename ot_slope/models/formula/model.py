"""Limit states from expressions."""

from collections.abc import Mapping
from functools import partial
from itertools import islice

from ot_slope.errors import MAX_SHOWN, StudyError, suggest
from ot_slope.inputs.expression import Expression
from ot_slope.inputs.quantity import Values
from ot_slope.models.capabilities import TakesVariablesByName
from ot_slope.models.formula.inputs import FormulaInputs
from ot_slope.models.model import FailureMode, Model
from ot_slope.probability.response import Response
from ot_slope.probability.variables import Definition


class Formula(Model[FormulaInputs], TakesVariablesByName):
    table = FormulaInputs

    @classmethod
    def check_names(cls, inputs: FormulaInputs, shared: Mapping[str, Definition]) -> None:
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

    def prepare(self) -> None:
        states = self.inputs.limit_states
        used = {name for sides in states.values() for side in sides for name in side.names}
        used.update(self.analysis.model_factor.variables if self.analysis.model_factor else ())
        self.warnings += [
            f"variables.{name} appears in no expression"
            for name in self.variables.random
            if name not in used
        ]

    def failure_modes(self) -> dict[str, FailureMode]:
        return {
            name: FailureMode(partial(_evaluate, sides, self.variables.means))
            for name, sides in self.inputs.limit_states.items()
        }


def _evaluate(sides: tuple[Expression, ...], means: Values, values: Values) -> Response:
    known = {**means, **values}
    return Response(*(side.evaluate(known) for side in sides))


MODEL = Formula
