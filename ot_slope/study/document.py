"""The top level of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ot_slope import limits
from ot_slope.inputs.table import Count, DistinctNames, Name, Table, Word
from ot_slope.methods.result import index_of
from ot_slope.methods.settings import Analysis, TargetBeta, TargetPf
from ot_slope.probability.variables import Correlation, Definition

FORMAT = 1
_SD_OF_FAILURE = 0.05


class Sweep(Table):
    vary: Name
    values: Annotated[
        list[float], Field(min_length=1), limits.at_most(limits.SWEEP_VALUES, "values")
    ]


class Design(Table):
    vary: Name
    bounds: Annotated[list[float], Field(min_length=2, max_length=2)]
    target_beta: TargetBeta | None = None
    target_pf: TargetPf | None = None
    target_fs: Annotated[float, Field(gt=0, le=100)] | None = None
    limit_state: str | None = None
    method: Word = "form"

    @property
    def target(self) -> float:
        """As β, unless it is a factor of safety."""
        beta = index_of(self.target_pf) if self.target_pf else self.target_beta or 0.0
        return self.target_fs or beta

    @property
    def measure(self) -> str:
        return "factor of safety" if self.target_fs else "β"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.target_beta, self.target_pf, self.target_fs).count(None) != 2:
            raise ValueError("give either target_beta or target_pf, or else target_fs")
        if self.target_fs and "method" in self.model_fields_set:
            raise ValueError("target_fs is at the mean values, and takes no method")
        if not self.bounds[0] < self.bounds[1]:
            raise ValueError("bounds must be a lower value and then a higher one")
        return self


class Fragility(Table):
    vary: Name
    values: (
        Annotated[list[float], Field(min_length=2), limits.at_most(limits.SWEEP_VALUES, "values")]
        | None
    ) = None


class Observation(Table):
    name: Name
    limit_state: str | None = None
    outcome: Literal["survived", "failed", "measured"]
    set: dict[str, Any] = Field(default={})
    value: float | None = None
    sd: Annotated[float, Field(gt=0)] | None = None
    stage: Annotated[Count, Field(ge=1)] | None = None

    @property
    def reading(self) -> tuple[float, float]:
        """What was measured, and its sd; for a failure, the factor of safety."""
        return 1.0 if self.value is None else self.value, self.sd or _SD_OF_FAILURE

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in ("value", "sd") if getattr(self, key) is not None]
        if self.outcome == "measured" and len(given) < 2:
            raise ValueError('outcome = "measured" needs a value, and the sd of its error')
        if self.outcome != "measured" and given and (self.outcome, given) != ("failed", ["sd"]):
            raise ValueError(f'outcome = "{self.outcome}" takes no {given[0]}')
        return self


class PublishedCase(Table):
    pf_mean: Annotated[float, Field(ge=0, le=1)] | None = None
    pf_cov: Annotated[float, Field(ge=0)] | None = None


class PublishedValues(PublishedCase):
    """A source's figures for the base case, and for other `cases`."""

    source: Name
    cases: dict[Name, PublishedCase] = Field(default={})

    def by_case(self, key: str) -> dict[str, float]:
        found = {name: getattr(own, key) for name, own in {"": self, **self.cases}.items()}
        return {name: value for name, value in found.items() if value is not None}


class Report(Table):
    """Text for the report's title block."""

    project: str = ""
    author: str = ""
    checker: str = ""
    revision: str = ""
    reference_period: str = ""

    @field_validator("revision", mode="before")
    @classmethod
    def _numbered(cls, revision: Any) -> Any:
        return str(revision) if type(revision) is int else revision


class Document(Table):
    format: int = FORMAT
    title: str = ""
    description: str = ""
    variables: Annotated[dict[Name, Definition], limits.at_most(limits.VARIABLES, "variables")] = (
        Field(default={})
    )
    model: dict[str, Any]
    correlation: list[Correlation] = Field(default=[])
    analysis: Analysis = Field(default_factory=Analysis)
    cases: Annotated[dict[Name, dict[str, Any]], limits.at_most(limits.CASES, "cases")] = Field(
        default={}
    )
    sweep: Sweep | None = None
    design: Design | None = None
    fragility: Fragility | None = None
    observations: Annotated[
        list[Observation], limits.at_most(limits.OBSERVATIONS, "observations"), DistinctNames
    ] = Field(default=[])
    published: PublishedValues | None = None
    report: Report | None = None

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number != FORMAT:
            raise ValueError(f"this version of ot-slope reads format {FORMAT}, not {number}")
        return number
