"""A method's result with the getters of OpenTURNS' own, so that its scripts can read ours."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import openturns as ot

from ot_slope.errors import AnalysisError
from ot_slope.methods.result import MethodResult


@dataclass(frozen=True, eq=False, repr=False)
class WithGetters(MethodResult):
    """`native` makes OpenTURNS' result of the same figures, when a getter is first called."""

    native: Callable[[MethodResult], Any] | None = field(default=None, metadata={"key": None})

    def __getattr__(self, name: str) -> Any:
        if not name.startswith(("get", "draw")):
            raise AttributeError(f"a MethodResult has no attribute {name!r}")
        return getattr(self._native, name)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return MethodResult, tuple(getattr(self, each.name) for each in fields(MethodResult))

    @cached_property
    def _native(self) -> Any:
        if self.status != "ok":
            raise AnalysisError(f"there is no result to read: {self.message}")
        return self.native and self.native(self)


class OwnImportance:
    """OpenTURNS' result, but with our importance factors; its own need every sample kept."""

    def __init__(self, native: Any, importance: Mapping[str, float]) -> None:
        self._native, self._importance = native, importance

    def __getattr__(self, name: str) -> Any:
        if self._native is None:
            raise AttributeError(f"OpenTURNS has no like result to give {name}; read beta and pf")
        return getattr(self._native, name)

    def getImportanceFactors(self) -> ot.PointWithDescription:
        return ot.PointWithDescription(
            ot.Point(list(self._importance.values())), ot.Description(list(self._importance))
        )

    def drawImportanceFactors(self) -> ot.Graph:
        factors = self.getImportanceFactors()
        return ot.SobolIndicesAlgorithm.DrawImportanceFactors(factors, "Importance factors")
