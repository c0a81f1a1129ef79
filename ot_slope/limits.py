"""How large a study may be. Limits that follow from one algorithm stand beside it instead."""

from collections.abc import Iterable
from typing import Any

from pydantic import BeforeValidator

STUDY_BYTES = 1_000_000
STUDY_DEPTH = 30  # of tables and lists within one another
SAMPLES = 10**12
SLICES = 2000
VARIABLES = 2000  # their correlation is one dense matrix
CASES = 200
SWEEP_VALUES = 1000
LAYERS = 200
SURFACES = 500
ENTRIES = 200  # of loads, of anchors, of struts and of stress points
STAGES = 30
LINE_POINTS = 5000
LIMIT_STATES = 500  # of a formula
EXPRESSION_LENGTH = 100_000
EXPRESSION_DEPTH = 100

_PAST = "the limit is"


def too_many(count: int, things: str, most: int) -> str:
    return f"it has {count:,} {things}, and {_PAST} {most:,}"


def any_passed(mistakes: Iterable[str]) -> bool:
    return any(_PAST in mistake for mistake in mistakes)


def at_most(most: int, things: str) -> BeforeValidator:
    """Annotates a list or a table, which is counted before any of its entries is read."""

    def counted(written: Any) -> Any:
        if isinstance(written, list | dict) and len(written) > most:
            raise ValueError(too_many(len(written), things, most))
        return written

    return BeforeValidator(counted)
