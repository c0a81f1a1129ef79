"""Events made with OpenTURNS alone, and the block of the paper."""

import openturns as ot
from support.models import BLOCK

from ot_slope import FORM, FOSM, PEM, MonteCarlo, Study

ALL_METHODS = (FOSM, PEM, MonteCarlo, FORM)


def foreign_event(function, distribution, operator=ot.Less, threshold=0.0):
    """`function` is an ot.Function, or a formula in a and b."""
    if isinstance(function, str):
        function = ot.SymbolicFunction(["a", "b"], [function])
    output = ot.CompositeRandomVector(function, ot.RandomVector(distribution))
    return ot.ThresholdEvent(output, operator(), threshold)


def block_state(**inputs):
    return Study.from_dict({"model": BLOCK | inputs}).limit_states["sliding"]
