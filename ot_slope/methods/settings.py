"""The `[analysis]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ot_slope import limits
from ot_slope.inputs.quantity import Measure, Quantity
from ot_slope.inputs.table import Count, Name, Table, Word
from ot_slope.methods.result import index_of
from ot_slope.probability.response import MarginKind

TargetBeta = Annotated[float, Field(ge=-8, le=12)]
TargetPf = Annotated[float, Field(gt=0, lt=1)]


class Analysis(Table):
    methods: list[Word] = Field(default=["fosm", "pem", "mc", "form"])
    samples: Annotated[Count, Field(ge=1, le=limits.SAMPLES)] = 100_000
    seed: Annotated[Count, Field(ge=0)] = 0
    margin: MarginKind = "difference"
    pem_skewness: bool = False
    system: Literal["series"] | None = None
    budget: Annotated[Count, Field(ge=1, le=2000)] = 200  # a surrogate's cost grows as its cube
    whole_slope: bool = True
    average_first: list[Name] = Field(default=[])  # inputs with uncertain means
    # It is listed among the inputs, and so is left out where the settings are.
    model_factor: Annotated[Quantity, Measure(above=0)] | None = Field(default=None, exclude=True)
    target_beta: TargetBeta | None = None
    target_pf: TargetPf | None = None

    @property
    def target(self) -> float | None:
        """As β."""
        return index_of(self.target_pf) if self.target_pf else self.target_beta

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.target_beta is not None and self.target_pf is not None:
            raise ValueError("give target_beta or target_pf, not both")
        return self
