"""The top level of a study file."""

from typing import Any

from pydantic import Field, field_validator

from ot_slope.inputs.table import Name, Table
from ot_slope.methods.settings import Analysis
from ot_slope.probability.variables import Correlation, Definition

FORMAT = 1


class Document(Table):
    format: int = FORMAT
    title: str = ""
    description: str = ""
    variables: dict[Name, Definition] = Field(default={})
    model: dict[str, Any]
    correlation: list[Correlation] = Field(default=[])
    analysis: Analysis = Field(default_factory=Analysis)
    cases: dict[Name, dict[str, Any]] = Field(default={})

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number != FORMAT:
            raise ValueError(f"this version of ot-slope reads format {FORMAT}, not {number}")
        return number
