"""The `[analysis]` table."""

from typing import Annotated, Literal

from pydantic import Field

from ot_slope import limits
from ot_slope.inputs.table import Count, Table, Word
from ot_slope.probability.response import MarginKind


class Analysis(Table):
    methods: list[Word] = Field(default=["fosm", "pem", "mc", "form"])
    samples: Annotated[Count, Field(ge=1, le=limits.SAMPLES)] = 100_000
    seed: Annotated[Count, Field(ge=0)] = 0
    margin: MarginKind = "difference"
    pem_skewness: bool = False
    system: Literal["series"] | None = None
