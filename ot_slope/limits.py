"""How large a study may be. Limits that follow from one algorithm are in its own file."""

from collections.abc import Iterable
from typing import Any

from pydantic import BeforeValidator

STUDY_BYTES = 1_000_000
STUDY_DEPTH = 30  # of TOML tables and lists within one another
SAMPLES = 10**12
SLICES = 2000
VARIABLES = 2000  # their correlation is one dense matrix
CASES = 200
SWEEP_VALUES = 1000
OBSERVATIONS = 50
LAYERS = 200
SURFACES = 500
ENTRIES = 200  # of loads, of anchors, of struts and of stress points
STAGES = 30
LINE_POINTS = 5000
GRID_POINTS = 100_000  # of pore pressure
LIMIT_STATES = 500  # of a formula
EXPRESSION_LENGTH = 100_000
EXPRESSION_DEPTH = 100

_OVER_LIMIT = "the limit is"


def too_many(count: int, things: str, maximum: int) -> str:
    return f"it has {count:,} {things}, and {_OVER_LIMIT} {maximum:,}"


def any_passed(mistakes: Iterable[str]) -> bool:
    return any(_OVER_LIMIT in mistake for mistake in mistakes)


def at_most(maximum: int, things: str) -> BeforeValidator:
    """Annotates a list or TOML table, which is counted before any of its entries is read."""

    def counted(raw: Any) -> Any:
        if isinstance(raw, list | dict) and len(raw) > maximum:
            raise ValueError(too_many(len(raw), things, maximum))
        return raw

    return BeforeValidator(counted)


FewLayers = at_most(LAYERS, "layers")
FewSurfaces = at_most(SURFACES, "surfaces")
FewEntries = at_most(ENTRIES, "entries")
