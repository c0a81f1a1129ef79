"""What a case assumes: its model's mechanics, and then its probabilities."""

from collections.abc import Iterator

from ot_slope.models import MODELS, Assumptions
from ot_slope.study.case import Case


def assumptions_of(case: Case) -> Assumptions:
    kind = case.document.model["type"]
    folder = MODELS.get(kind.lower()) if isinstance(kind, str) else None
    own = folder.assumptions(case.model.inputs) if folder else None
    own = own or Assumptions([], ["Any way of failing that the limit states leave out."])
    return Assumptions([*own.assumed, *_of_probability(case)], own.unchecked)


def _of_probability(case: Case) -> Iterator[str]:
    variables = case.model.variables
    if not variables.random:
        yield "No input is random."
        return
    if case.document.cases:
        yield "Each case's Pf is given that the case occurs; the cases are not combined."
    if len(variables.random) > 1:
        but = ", but for the correlations listed" * bool(variables.pearson)
        yield f"The random inputs are independent{but}."
    if variables.scales:
        yield "Inputs with scales of fluctuation vary from place to place; the others do not."
    else:
        yield "Each random input takes one value throughout its layer or part."
    yield "The distributions hold as given, far into their tails."
    if case.document.analysis.model_factor:
        yield "The model's own error is that of the model factor."
    else:
        yield "The model itself has no error, as there is no model factor."
